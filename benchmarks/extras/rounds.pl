% Each program defines round/0, which checks its own result. The double negation frees the
% round's terms in a Prolog that has no collector.

rounds(0) :- !.
rounds(N) :-
    \+ \+ round,
    Left is N - 1,
    rounds(Left).
