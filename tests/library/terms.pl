:- include('cases.inc').

double(X, Y) :- integer(X), Y is X * 2.
add(X, Sum0, Sum) :- integer(X), Sum is Sum0 + X.
number_leaf(X, N0, N0, N) :- atom(X), N is N0 + 1.
fill(X, hole) :- var(X).

case(subsumes_term(f(_), f(a))).
case(subsumes_term(f(a), f(_))).
case(subsumes_term(f(X, X), f(_, _))).
case(subsumes_term(f(_, _), f(X, X))).
case(subsumes_term(X, f(X))).
case(subsumes_term(g(X), g(X))).
case(subsumes_chk(_, a)).
case(subsumes(f(_), f(a))).
case(f(X, Y) =@= f(Y, X)).
case(f(X, X) =@= f(_, _)).
case(f(_, _) =@= f(X, X)).
case(a =@= _).
case(1 =@= 1.0).
case(f(_) \=@= f(_)).
case(f(_) \=@= g(_)).
case(variant([_], [_])).
case((freeze(X, true), X =@= _)).
case((freeze(X, true), freeze(Y, true), X =@= Y)).
case(?=(a, b)).
case(?=(X, X)).
case(?=(_, a)).
case(?=(f(_, a), f(_, b))).
case(unifiable(f(_, _), f(a, b), _)).
case(unifiable(a, a, _)).
case(unifiable(a, b, _)).
case(unifiable(_, f(_), _)).
case(unifiable(f(X, X), f(a, b), _)).
case((freeze(X, fail), unifiable(X, 1, _))).
case(unify_with_occurs_check(X, f(X))).
case(unify_with_occurs_check(f(X, Y), f(Y, g(X)))).
case(unify_with_occurs_check(f(_, b), f(a, _))).
case(term_variables(f(X, _, X), _, _)).
case(nonground(f(a, _, _), _)).
case(nonground(a, _)).
case(term_singletons(f(X, _, g(X, _)), _)).
case(term_hash(f(_), _)).
case(\+ \+ (term_hash(f(a), H), term_hash(f(a), H), \+ term_hash(f(b), H), integer(H))).
case(same_functor(f(a), _)).
case(same_functor(_, f(a, b), _)).
case(same_functor(_, _, g, 1)).
case(same_functor(f(a), g(a))).
case(same_functor(a, _)).
case(same_functor(f(a), a)).
case(same_functor(_, _)).
case(mapargs(double, f(1, 2), _)).
case(mapargs(succ, _, f(1, 2))).
case(mapsubterms(double, f(1, [2,a], _), _)).
case(mapsubterms_var(fill, f(_, a), _)).
case(foldsubterms(add, f(1, [2,a], _), 0, _)).
case(foldsubterms(number_leaf, f(a, g(b)), _, 0, _)).
case(term_subsumer(f(a, a, c, d), f(b, b, c, e), _)).
case(unifiable(f(X, Y, g(X)), f(Y, _, g(h(_))), _)).
case(unifiable(f(X, g(Y)), f(g(Y), X), _)).
