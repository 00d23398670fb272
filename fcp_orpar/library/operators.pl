% Operators for a while. What undoes them is a list of op/3 terms.

push_operators(Qualified) :- push_operators(Qualified, Undo), asserta('$pushed_operators'(Undo)).

push_operators(Qualified, Undo) :-
    strip_module(Qualified, Module, Operators),
    findall(op(Priority, Type, Module:Name),
            ( member(op(Priority, Type, Names), Operators), ( is_list(Names) -> member(Name, Names) ; Name = Names ) ),
            Single),
    foldl('$push_operator', Single, [], Undo).

'$push_operator'(op(Priority, Type, Name), Earlier, [Undo|Earlier]) :-
    (   current_op(Old, Was, Name), member(Class, [[fx, fy], [xf, yf], [xfx, xfy, yfx]]), subset([Type, Was], Class)
    ->  Undo = op(Old, Was, Name)
    ;   Undo = op(0, Type, Name)
    ),
    op(Priority, Type, Name).

push_op(Priority, Type, Qualified) :-
    strip_module(Qualified, Module, Name),
    push_operators(Module:[op(Priority, Type, Name)], Own),
    ( retract('$pushed_operators'(Earlier)) -> append(Own, Earlier, Undo) ; Undo = Own ),
    asserta('$pushed_operators'(Undo)).

pop_operators :- ( retract('$pushed_operators'(Undo)) -> pop_operators(Undo) ; true ).

pop_operators(Undo) :- maplist(call, Undo).
