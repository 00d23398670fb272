:- include('cases.inc').

by_length(Order, A, B) :- atom_length(A, M), atom_length(B, N), compare(Order, M, N).
traced(Order, A, B) :- show(A-B), compare(Order, A, B).
never(_, _, _) :- fail.

case(no_choice(predsort(compare, [c,a,b,a], _))).
case(predsort(by_length, [ccc,a,bb,d,ee,f], _)).
case(predsort(traced, [5,3,1,4,2,7,6], _)).
case(predsort(compare, [], _)).
case(predsort(never, [a,b], _)).
case(predsort(compare, [b,a], [b,a])).
case(locale_sort([b,c,a], _)).
