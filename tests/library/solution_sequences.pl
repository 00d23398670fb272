:- include('cases.inc').

row(b, 2).
row(a, 3).
row(b, 1).
row(a, 3).

case(limit(2, row(_, _))).
case(limit(0, row(_, _))).
case(limit(-1, true)).
case(limit(infinite, row(a, _))).
case(limit(inf, row(a, _))).
case(limit(a, true)).
case(limit(_, true)).
case(no_choice(limit(1, repeat))).
case(offset(2, row(_, _))).
case(offset(0, row(a, _))).
case(offset(-1, true)).
case(offset(a, true)).
case(limit(2, offset(3, between(1, inf, _)))).
case(call_nth(row(_, _), _)).
case(call_nth(row(_, _), 3)).
case(call_nth(row(_, _), 9)).
case(call_nth(true, 0)).
case(call_nth(true, -1)).
case(call_nth(true, a)).
case(distinct(row(_, _))).
case(distinct(K, row(K, _))).
case(distinct(X, member(X, [f(_),f(_),1,1.0]))).
case(limit(3, distinct(X, (between(1, inf, I), X is I // 2)))).
case(reduced(row(_, _))).
case(reduced(K, row(K, _), [size_limit(10)])).
case(order_by([asc(K)], row(K, _))).
case(order_by([desc(K), asc(V)], row(K, V))).
case(order_by([desc(V)], row(_, V))).
case(order_by([], true)).
case(order_by([up(_)], true)).
case(order_by(foo, true)).
case(group_by(K, V, row(K, V), _)).
case(group_by(x, K, row(K, _), _)).
