:- include('cases.inc').

% The first few hundred texts are read by Python, and the rest by kernels.
case(Goal) :- member(Times, [0, 400]), forall(between(1, Times, _), atom_to_term(a, _, _)), reading(Goal).

reading(atom_to_term('foo(X, [1, 2|_], Y, X, _Z)', _, _)).
reading(atom_to_term("a :- B, \\+ c", _, _)).
reading(atom_to_term('f(X, Y)', f(1, _), _)).
reading(atom_to_term('f(X, X)', f(1, 2), _)).
reading(atom_to_term('f(X)', _, [])).
reading(atom_to_term(_, _, _)).
reading(term_to_atom(_, 'p(X, g(Y, _), X)')).
reading(( term_to_atom(f(g(A), [B|C], D), 'f(g(X), [_|Y], Z)'), term_string(E, "h(X, X)"), E = h(A, _), B \== C, C \== D )).
