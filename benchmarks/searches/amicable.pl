% A check of Goldbach's conjecture with concurrent_forall/2, then amicable numbers with concurrent_and/2.
divisor_sum(N, Sum) :- divisor_sum(N, 2, 1, Sum).
divisor_sum(N, D, Sum0, Sum) :-
    (   D * D > N -> Sum = Sum0
    ;   ( N mod D =\= 0 -> Sum1 = Sum0 ; D * D =:= N -> Sum1 is Sum0 + D ; Sum1 is Sum0 + D + N // D ),
        E is D + 1, divisor_sum(N, E, Sum1, Sum)
    ).
goldbach(N) :- between(2, N, P), divisor_sum(P, 1), Q is N - P, divisor_sum(Q, 1), !.
main :-
    concurrent_forall(( between(2, 15000, Half), N is 2 * Half ), goldbach(N)),
    findall(A, concurrent_and(between(2, 100000, A), ( divisor_sum(A, B), B > A, divisor_sum(B, A) )), As),
    msort(As, Sorted), print(Sorted), nl.
