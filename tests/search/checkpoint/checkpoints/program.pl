% The checkpoints beside this file hold a hash of its text, so it must not change.
:- dynamic step/1.
step(2).

square(N, X) :- between(1, N, I), write(I), nl, X is I * I.
even(N, X) :- step(Step), between(1, N, X), X mod Step =:= 0.
