:- include('cases.inc').

residue(Term, Copy-Goals) :- copy_term(Term, Copy, Qualified), maplist(unqualified, Qualified, Goals).

unqualified(Goal, Plain) :-
    (   Goal =.. [Name,Condition,Inner], memberchk(Name, [freeze,when])
    ->  strip_module(Inner, _, Bare),
        Plain =.. [Name,Condition,Bare]
    ;   Plain = Goal
    ).

parity:attr_unify_hook(Parity, Other) :- Other mod 2 =:= Parity.

case(dif(a, b)).
case((dif(X, Y), X = f(Z), Y = f(W), member(Z-W, [1-1,1-2]))).
case(dif(a, a)).
case(dif(X, X)).
case((dif(X, a), member(X, [a,b]))).
case((dif(X, Y), X = Y)).
case((dif(X, Y), X = Z, Y = Z)).
case((dif(X, Y), member(X-Y, [1-1,1-2,f(_)-f(_)]))).
case((dif(f(X, Y), f(1, 2)), member(X, [1,2]), member(Y, [1,2]))).
case((dif(X, f(Y)), X = f(Z), Y = Z)).
case((dif(f(X, X), f(Y, 1)), Y = 1, X = 1)).
case((dif(X, a), dif(Y, b), X = Y, member(Y, [a,b,c]))).
case((dif(X, f(X)), X = a)).
case((dif(X, a), residue(X, _))).
case((dif(a, X), dif(X, b), residue(X, _))).
case((dif(X, Y), residue(X-Y, _))).
case((dif(X, Y), X = 1, residue(Y, _))).
case((dif(g(X), g(a)), residue(X, _))).
case((dif([X,Y], [a,b]), residue(X-Y, _))).
case((dif([X,Y], [a,b]), X = a, residue(Y, _))).
case((dif([X,Y], [a,b]), X = c, residue(Y, _))).
case((dif(X, f(Y)), residue(X-Y, _))).
case((dif(X, Y), dif(X, Z), dif(Y, Z), residue([X,Y,Z], _))).
case((freeze(X, show(woken(X))), show(before), X = 1)).
case(freeze(a, show(now))).
case((freeze(X, fail), X = 1)).
case((freeze(X, show(1)), freeze(X, show(2)), X = a)).
case((freeze(X, show(x)), freeze(Y, show(y)), X = Y, show(joined), X = 1)).
case((freeze(X, member(_, [a,b])), X = 1)).
case((freeze(X, show(1)), freeze(X, show(2)), residue(X, _))).
case((freeze(X, show(1)), frozen(X, _))).
case(frozen(_, _)).
case(frozen(a, _)).
case((dif(X, a), freeze(X, true), frozen(f(X), _))).
case((when(nonvar(X), show(X)), X = f(_))).
case((when(ground(X+Y), show(X+Y)), X = 1, show(half), Y = 2)).
case((when((nonvar(X) ; nonvar(Y)), show(once)), X = 1, Y = 2)).
case((when((nonvar(X), nonvar(Y)), show(both)), Y = 1, show(half), X = 2)).
case((when(?=(X, Y), show(decided)), X = Y)).
case((when(?=(X, Y), show(decided)), X = f(A), Y = f(b), show(open), A = c)).
case(when(ground(a), show(now))).
case((when(nonvar(X), show(1)), when(nonvar(X), show(2)), X = a)).
case(when(_, true)).
case(when(foo, true)).
case(when((nonvar(_), foo), true)).
case((when(ground(f(X, Y)), true), residue(X-Y, _))).
case((when((nonvar(X) ; nonvar(Y)), true), residue(X-Y, _))).
case((when(?=(X, Y), true), residue(X-Y, _))).
case((when((nonvar(X), nonvar(Y)), true), X = 1, residue(Y, _))).
case((put_attr(X, parity, 1), member(X, [1,2,3]))).
case((put_attr(X, parity, 1), residue(X, _))).
case(copy_term(f(_), _, _)).
case((freeze(X, show(Y)), freeze(Y, true), term_attvars(f(X, _), _))).
case(term_attvars(f(_), _)).
case(call_residue_vars((freeze(_, true), _ = 1), _)).
case((freeze(X, true), call_residue_vars(X = X, _))).
