% Qualified goals.

Module:Goal :- '$resolve'(Module:Goal, Plain), call(Plain).

'$resolve'(Term, Plain) :- strip_module(Term, _, Plain), ( nonvar(Plain), Plain = _:_ -> '$error'(instantiation_error, (:)/2) ; true ).

strip_module(Term, Module, Plain) :- '$strip_module'(Term, user, Module, Plain).

'$strip_module'(Term, _, Module, Plain) :-
    nonvar(Term), Term = Inner:Rest, atom(Inner),
    !,
    '$strip_module'(Rest, Inner, Module, Plain).
'$strip_module'(Plain, Module, Module, Plain).
