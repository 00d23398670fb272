% Flags, operators and timing.

%!  current_prolog_flag(?Name, ?Value)
current_prolog_flag(Name, Value) :-
    '$flags'(Name, Pairs),
    member(Name-Value, Pairs).

%!  current_op(?Priority, ?Type, ?Name)
current_op(Priority, Type, Name) :-
    '$operators'(Priority, Type, Name, Operators),
    member(op(Priority, Type, Name), Operators).

%!  current_arithmetic_function(?Head)
current_arithmetic_function(Head) :-
    '$evaluables'(Head, Heads),
    member(Head, Heads).

%!  time(:Goal)
%   Reports on each solution, and on a failure or an exception that comes first.
time(Goal) :-
    '$start_timing'(Start),
    (   catch(Goal, Ball, ( '$report_timing'(Start), throw(Ball) ))
    *-> '$report_timing'(Start)
    ;   '$report_timing'(Start),
        fail
    ).

% Memory is reclaimed when it runs short, and a program cannot tell the difference.
garbage_collect.
garbage_collect_atoms.
trim_stacks.
set_prolog_stack(_, _).
