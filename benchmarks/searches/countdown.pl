% The thousandth way to make a number from seven others, with call_nth/2.
make([Value-Sum|_], Value, Sum).
make(Numbers, Target, Sum) :-
    select(A-X, Numbers, Some), select(B-Y, Some, Rest), A >= B,
    step(A, B, X, Y, C), make([C|Rest], Target, Sum).
step(A, B, X, Y, C-(X+Y)) :- C is A + B.
step(A, B, X, Y, C-(X-Y)) :- A > B, C is A - B.
step(A, B, X, Y, C-(X*Y)) :- B > 1, C is A * B.
step(A, B, X, Y, C-(X/Y)) :- B > 1, A mod B =:= 0, C is A // B.
main :- call_nth(make([1-1, 3-3, 7-7, 10-10, 25-25, 50-50, 75-75], 831, Sum), 1000), print(Sum), nl.
