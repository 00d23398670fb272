:- include('cases.inc').

% Every outcome that 400 draws give. None of the cases has more than six, so missing one is out of the question.
outcomes(X, Goal, Outcomes) :- findall(X, (between(1, 400, _), Goal), All), sort(All, Outcomes).

verdict(Goal, Verdict) :- ( Goal -> Verdict = yes ; Verdict = no ).

repeatable :- getrand(State), random(X), setrand(State), random(Y), X == Y.

case(outcomes(X, random_between(1, 3, X), _)).
case(random_between(2, 1, _)).
case(random_between(a, 1, _)).
case(random_between(_, 1, _)).
case(outcomes(X, random(1, 3, X), _)).
case(random(a, 1, _)).
case(outcomes(V, verdict((random(X), X > 0, X < 1), V), _)).
case(outcomes(V, verdict((random(1.0, 2, X), float(X), X >= 1, X < 2), V), _)).
case(outcomes(V, verdict(maybe, V), _)).
case(outcomes(V, verdict(maybe(0.0), V), _)).
case(outcomes(V, verdict(maybe(0.5), V), _)).
case(outcomes(V, verdict(maybe(2, 2), V), _)).
case(maybe(2)).
case(maybe(3, 2)).
case(outcomes(X-Y, random_perm2(a, b, X, Y), _)).
case(outcomes(X, random_member(X, [a,b,c]), _)).
case(random_member(_, [])).
case(random_member(_, foo)).
case(outcomes(X-R, random_select(X, [a,b,c], R), _)).
case(outcomes(L, random_select(x, L, [a,b]), _)).
case(random_select(_, [], _)).
case(random_select(_, _, _)).
case(outcomes(P, random_permutation([a,b,c], P), _)).
case(outcomes(P, random_permutation(P, [a,b]), _)).
case(random_permutation(_, _)).
case(outcomes(S-R, random_subseq([a,b], S, R), _)).
case(outcomes(L, random_subseq(L, [a,b], [c]), _)).
case(outcomes(S, randset(2, 4, S), _)).
case(outcomes(S, randseq(2, 3, S), _)).
case(randset(3, 2, _)).
case(randset(0, 2, _)).
case(outcomes(L, random_numlist(0.5, 1, 2, L), _)).
case(repeatable).
