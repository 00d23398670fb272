% The first numbers that are a sum of two cubes in two ways, from an endless generator.
from(N, N).
from(N, X) :- M is N + 1, from(M, X).
two_ways(A, Sum) :-
    between(1, A, B), Sum is A * A * A + B * B * B, Below is A - 1,
    between(B, Below, C), Rest is Sum - C * C * C, D is round(Rest ** (1 / 3.0)), D =< C, D * D * D =:= Rest.
main :- findnsols(600, Sum, ( from(1, A), two_ways(A, Sum) ), Sums), !, last(Sums, Last), print(Last), nl.
