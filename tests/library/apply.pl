:- include('cases.inc').

add(A, B, C, Sum) :- Sum is A + B + C.
add(A, B, C, D, Sum) :- Sum is A + B + C + D.
add(A, B, C, D, E, Sum) :- Sum is A + B + C + D + E.
half(X, Y) :- X mod 2 =:= 0, Y is X // 2.
bit(0).
bit(1).

case(maplist(bit, [_,_])).
case(maplist(atom, [a,1])).
case(limit(3, maplist(=(x), _))).
case(no_choice(maplist(succ, [1,2], _))).
case(maplist(succ, _, [1,2])).
case(maplist(plus, [1,2], [3,4], _)).
case(maplist(plus, [1], [3,4], _)).
case(maplist(add, [1], [2], [3], _)).
case(maplist(_, [1])).
case(maplist(bit, foo)).
case(no_choice(foldl(plus, [1,2,3], 0, _))).
case(foldl(add, [1,2], [3,4], 0, _)).
case(foldl(add, [1], [2], [3], 4, _)).
case(foldl(add, [1], [2], [3], [4], 5, _)).
case(foldl(select, [_,_], [a,b], _)).
case(scanl(plus, [1,2,3], 0, _)).
case(scanl(add, [1,2], [3,4], 0, _)).
case(scanl(add, [1], [2], [3], 4, _)).
case(scanl(add, [1], [2], [3], [4], 5, _)).
case(include(bit, [0,2,_,1], _)).
case(exclude(bit, [0,2,1,3], _)).
case(no_choice(partition(bit, [0,2,1], _, _))).
case(partition([X,O]>>compare(O, X, 2), [3,1,2,0], _, _, _)).
case(partition(=, [a], _, _, _)).
case(convlist(half, [1,2,3,4], _)).
