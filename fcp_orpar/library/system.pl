% Flags, operators and timing.

%!  current_prolog_flag(?Name, ?Value)
current_prolog_flag(Name, Value) :-
    '$flags'(Name, Pairs),
    member(Name-Value, Pairs).

%!  current_op(?Priority, ?Type, ?Name)
current_op(Priority, Type, Qualified) :-
    strip_module(Qualified, Module, Name),
    (   Name == Qualified
    ->  '$operators'(Priority, Type, Name, Operators)
    ;   '$module_operators'(Module, Priority, Type, Name, Operators)
    ),
    member(op(Priority, Type, Name), Operators).

%!  current_arithmetic_function(?Head)
current_arithmetic_function(Head) :-
    '$evaluables'(Head, Heads),
    member(Head, Heads).

%!  time(:Goal)
%   Reports on each solution, and on a failure or an exception that comes first.
time(Goal) :-
    '$start_timing'(Start),
    (   catch(Goal, Ball, ( '$report_timing'(Start), '$rethrow'(Ball) ))
    *-> '$report_timing'(Start)
    ;   '$report_timing'(Start),
        fail
    ).

% Memory is reclaimed when it runs short, and a program cannot tell the difference.
garbage_collect.
garbage_collect_atoms.
trim_stacks.
set_prolog_stack(_, _).

%!  print_message(+Kind, +Message)
%   A program words its own messages with prolog:message//1, and intercepts any with message_hook/3.
print_message(Kind, Message) :-
    (   '$own_message'(Message, Lines)
    ->  (   '$message_taken'(Message, Kind, Lines)
        ->  true
        ;   with_output_to(string(Text), '$write_lines'(Lines)),
            '$print_message'(Kind, format("~w", [Text]))
        )
    ;   '$defined'(message_hook(_, _, _)),
        message_to_string(Message, Text),
        '$message_taken'(Message, Kind, ['~w'-[Text]])
    ->  true
    ;   '$print_message'(Kind, Message)
    ).

translate_message(Message) --> { message_to_string(Message, Text) }, ['~w'-[Text]].

message_to_string(Message, Text) :-
    (   '$own_message'(Message, Lines)
    ->  with_output_to(string(Text), '$write_lines'(Lines))
    ;   '$message_text'(Message, Text)
    ).

'$own_message'(Message, Lines) :-
    nonvar(Message),
    '$defined'(prolog:message(_, _, _)),
    once(prolog:message(Message, Lines, [])).

'$message_taken'(Message, Kind, Lines) :- '$defined'(message_hook(_, _, _)), message_hook(Message, Kind, Lines).

'$write_lines'(Lines) :-
    with_output_to(string(Text), ( current_output(Stream), print_message_lines(Stream, '', Lines) )),
    sub_string(Text, 0, _, 1, Unended),
    write(Unended).
