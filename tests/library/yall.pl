:- include('cases.inc').

twice(Goal, X, Z) :- call(Goal, X, Y), call(Goal, Y, Z).

case(maplist([X,Y]>>(Y is X * 2), [1,2], _)).
case(foldl([X,A,B]>>(B is A + X), [1,2], 0, _)).
case(maplist([X]>>(X = _), [1,2])).
case(maplist([X,Y]>>(Y = X-_), [1,2], _)).
case(maplist({Z}/[X,Y]>>(Y = X-Z), [1,2], _)).
case(maplist(Z/[X]>>(X = Z), [1,1])).
case(call([]>>true)).
case(call([X]>>atom_length(X), abc, _)).
case(catch(call([_,_]>>true, 1), error(domain_error(Domain, _), _), throw(Domain))).
case(call(foo>>true, 1)).
case(call(_>>true, 1)).
case(call([_]>>_, 1)).
case(call([X]>>member(X, [a,b]), _)).
case(twice([X,f(X)]>>true, a, _)).
case(call([A,B,C,D,E,F,G]>>(G = [A,B,C,D,E,F]), 1, 2, 3, 4, 5, 6, _)).
case(call([A,B,C,D]>>(D = A+B+C), 1, 2, 3, _)).
case(call([A,B]>>plus(A, B), 1, 2, _)).
case(call([_,_,_,_]>>(=), 1, 2, 3, 4, a, _)).
case(call([_,_,_,A]>>(=(A)), 1, 2, 3, 4, _)).
case(call({X}/member(X-_, [1-a]))).
case(call({}/succ, 1, _)).
case(call({X}/(=(X)), 1)).
case(call(foo/true)).
case(call(_/true)).
case(call({}/plus, 1, 2, _)).
case(is_lambda([X]>>foo(X))).
case(is_lambda({_}/[_]>>true)).
case(is_lambda(foo)).
case(is_lambda(a>>b)).
case(is_lambda({}/foo)).
case(lambda_calls([X]>>foo(X), 2, _)).
case(lambda_calls([X]>>foo(X), [a,b], _)).
case(lambda_calls([X]>>foo(X), _)).
case(lambda_calls({}/foo, [a], _)).
