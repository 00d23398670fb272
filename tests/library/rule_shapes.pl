% Twenty rules of each shape are asserted, so that the later ones run as the shape's code.
:- style_check(-singleton).
:- dynamic p/2, z/0.

q(1). q(2). q(3).

t(Name, I, Rule, Goal) :-
    retractall(p(_, _)),
    forall(between(1, 20, I), assertz(Rule)),
    findall(Goal, catch(Goal, error(Error, _), (print(Error), nl)), Answers),
    \+ \+ ( numbervars(Answers, 0, _), print(Name-Answers) ),
    nl.

main :-
    t(cut, I, (p(I, X) :- q(X), X > 1, !), p(15, _)),
    t(cut_of_clauses, I, (p(X, I) :- I > 17, q(X), !), p(_, _)),
    t(cut_in_condition, I, (p(I, X) :- ( q(X), ! -> true ; fail ) ; X = I), p(19, _)),
    t(cut_in_branch, I, (p(X, I) :- ( I > 12 -> q(X), ! ; fail )), p(_, _)),
    t(soft_cut, I, (p(X, I) :- I > 18, ( q(X) *-> X > 1, ! ; fail )), p(_, _)),
    t(cut_in_negation, I, (p(I, X) :- \+ ( q(X), !, X > I ), X = a), p(12, _)),
    t(cut_in_module, I, (p(X, I) :- I > 12, lists:(member(X, [a, b]), !)), p(_, _)),
    t(cut_in_variable, I, (p(I, G) :- G), p(12, (q(_), !))),
    t(lambda, I, (p(I, X) :- maplist([A, B]>>(B is A * I), [1, 2], X)), p(12, _)),
    t(bag, I, (p(I, X) :- bagof(A-I, (q(A), A < I), X)), p(12, _)),
    t(atom_as_goal, I, (p(I, X) :- aggregate_all(count, q(_), X), nl), p(12, _)),
    t(error, I, (p(I, X) :- X is foo + I), p(12, _)),
    t(float, I, (p(I, X) :- X is pi * I + 0.5), p(12, _)),
    t(string, I, (p(I, X) :- string_concat("ab", I, X)), p(12, _)),
    t(shared_variable, I, (p(X, X) :- X = I, I > 18), p(_, _)),
    t(undefined, I, (p(I, X) :- nope(X)), p(12, _)),
    t(as_data, I, (p(I, X) :- q(X), r), clause(p(12, _), _)),
    t(woken, I, (p(I, I) :- write(body)), (freeze(V, write(woke)), p(12, V))),
    t(cleanup, I, (p(I, X) :- setup_call_cleanup(true, q(X), write(c)), !, write(d)), p(12, _)),
    forall(between(1, 20, I), assertz(m:(w(I, X) :- v(X), !))),
    assertz(m:v(7)), assertz(m:v(8)),
    findall(X, m:w(15, X), Xs), print(Xs), nl,
    forall(between(1, 20, I), assertz((z :- I > 14, !, print(I), nl))),
    findall(x, z, Zs), print(Zs), nl,
    findall(N, ( current_predicate(N/2), sub_atom(N, 0, _, _, '$shape') ), Hidden), print(Hidden), nl.
