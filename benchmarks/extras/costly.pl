% Two independent goals with 100 costly answers each.

pairs(Cost, X, Y) :- costly(Cost, X) & costly(Cost, Y).

costly(Cost, X) :- between(1, 100, X), count_down(Cost).

count_down(0) :- !.
count_down(N) :- M is N - 1, count_down(M).
