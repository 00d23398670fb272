% Backtraces as terms: lists of frame(Predicate, File:Line, Goal, Depth), the innermost first.

catch_with_backtrace(Goal, Catcher, Recovery) :-
    catch(Goal, Ball, '$with_backtrace'(Ball, Catcher, Recovery)).

% A catcher that asks for the context as it was thrown gets that.
'$with_backtrace'(Ball, Catcher, Recovery) :-
    (   Ball = error(Formal, Context),
        Catcher = error(Formal, context(prolog_stack(Frames), Message)),
        '$message_of_context'(Context, Formal, Caller, Message),
        '$thrown_frames'(Ball, Caller, Frames)
    ->  call(Recovery)
    ;   Catcher = Ball
    ->  call(Recovery)
    ;   '$rethrow'(Ball)
    ).

'$message_of_context'(Context, _, _, _) :- var(Context), !.
'$message_of_context'(context(Caller, Message), _, Caller, Message) :- \+ subsumes_term(prolog_stack(_), Caller).
'$message_of_context'(Name/Arity, existence_error(procedure, Name/Arity), _, _).

get_prolog_backtrace(Most, Frames) :-
    must_be(nonneg, Most),
    '$running_frames'(Most, Frames).
get_prolog_backtrace(Most, Frames, _) :- get_prolog_backtrace(Most, Frames).

print_prolog_backtrace(Stream, Frames) :- '$frames_text'(Frames, Text), format(Stream, "~w~n", [Text]).
print_prolog_backtrace(Stream, Frames, _) :- print_prolog_backtrace(Stream, Frames).

backtrace(Most) :- get_prolog_backtrace(Most, Frames), print_prolog_backtrace(user_error, Frames).
