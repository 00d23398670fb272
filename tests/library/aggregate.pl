:- include('cases.inc').

age(peter, 7).
age(ann, 11).
age(pat, 8).
age(tom, 5).
age(mike, 11).

class(a, peter).
class(b, ann).
class(a, pat).
class(b, tom).

case(aggregate_all(count, age(_, _), _)).
case(aggregate_all(count, fail, _)).
case(aggregate_all(sum(A*2), age(_, A), _)).
case(aggregate_all(sum(_), fail, _)).
case(aggregate_all(bag(A), age(_, A), _)).
case(aggregate_all(set(A), age(_, A), _)).
case(aggregate_all(max(A), age(_, A), _)).
case(aggregate_all(min(A+1), age(_, A), _)).
case(aggregate_all(max(_), fail, _)).
case(aggregate_all(min(_, _), fail, _)).
case(aggregate_all(max(A, P), age(P, A), _)).
case(aggregate_all(min(A+0, P), age(P, A), _)).
case(aggregate_all(max(P), age(P, _), _)).
case(aggregate_all(min(A-P), age(P, A), _)).
case(aggregate_all(max(P, A), age(P, A), _)).
case(aggregate_all(max(X), member(X, [1+1]), _)).
case(aggregate_all(max(X), member(X, [1,a,2.0]), _)).
case(aggregate_all(max(X), member(X, [1,1.0]), _)).
case(aggregate_all(max(X), member(X, [a]), _)).
case(aggregate_all(max(X, w), member(X, [1+1]), _)).
case(aggregate_all(r(count, max(A), min(A, P), sum(A), bag(P)), age(P, A), _)).
case(aggregate_all(r(count, sum(_)), fail, _)).
case(aggregate_all(r(count, max(_)), fail, _)).
case(aggregate_all(count-max(P), age(P, _), _)).
case(aggregate_all(foo, true, _)).
case(aggregate_all(f(foo), true, _)).
case(aggregate_all(_, true, _)).
case(aggregate_all(sum(a), true, _)).
case(aggregate_all(bag(A), P^age(P, A), _)).
case(aggregate_all(count, A, age(_, A), _)).
case(aggregate_all(sum(A), A, age(_, A), _)).
case(aggregate_all(bag(P), A, age(P, A), _)).
case(aggregate_all(count, _, fail, _)).
case(aggregate_all(max(_), _, fail, _)).
case(aggregate(count, P^class(_, P), _)).
case(aggregate(count, age(_, _), _)).
case(aggregate(count, fail, _)).
case(aggregate(sum(A), P^(class(_, P), age(P, A)), _)).
case(aggregate(max(A, P), (class(_, P), age(P, A)), _)).
case(aggregate(r(min(A), set(P)), age(P, A), _)).
case(aggregate(max(P), A^age(P, A), _)).
case(aggregate(min(A-P), age(P, A), _)).
case(aggregate(max(P, A), age(P, A), _)).
case(aggregate(max(X), member(X, [1+1]), _)).
case(aggregate(min(X, w), member(X, [1+1,3]), _)).
case(aggregate(count, A, P^age(P, A), _)).
case(aggregate(bag(A), P, age(P, A), _)).
case(foreach(member(X, [1,2]), X > 0)).
case(foreach(member(X, [1,2]), X > 1)).
case(foreach(member(X, [1,2]), member(X, [_,_]))).
case(foreach(member(X, [1,2]), _ = X)).
case(foreach(fail, fail)).
case(free_variables(f(X, _, Z^g(Z, _)), X, [], _)).
case(free_variables((a(_), \+ b(_), setof(X, c(X, _), _), findall(Y, d(Y, _), _)), [], [], _)).
case(free_variables(f(X, _), [], [X], _)).
