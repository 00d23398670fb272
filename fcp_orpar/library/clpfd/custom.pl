% Propagators that a program defines with clpfd:run_propagator/2. Each runs when one of its variables is bound.

make_propagator(Constraint, propagator(Constraint, _State)).

init_propagator(X, Propagator) :- ( var(X) -> X in inf..sup, freeze(X, trigger_once(Propagator)) ; true ).

trigger_once(propagator(Constraint, State)) :-
    ( State == dead -> true ; call(clpfd:run_propagator, Constraint, State) ).

kill(dead).
