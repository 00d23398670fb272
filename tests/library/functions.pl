:- include('cases.inc').
:- arithmetic_function(triple/1).
:- arithmetic_function(answer/0).
:- arithmetic_function(mean/2).
:- arithmetic_function(size/1).
:- arithmetic_function(either/2).
:- arithmetic_function(fact/1).

triple(X, Y) :- Y is 3 * X.
answer(42).
mean(A, B, C) :- C is (A + B) / 2.
size(Term, Size) :- functor(Term, _, Size).
either(A, _, A).
either(_, B, B).
fact(N, F) :- ( N =:= 0 -> F = 1 ; F is N * fact(N - 1) ).

nested(X) :- X is triple(triple(1 + 1)) - answer.
compared(N) :- between(1, 20, N), triple(N) =:= mean(answer, 6).
inside(Xs) :- findall(X, ( member(N, [1, 2]), X is triple(N) ), Xs).
negated(N) :- \+ triple(N) > 5.
chosen(X) :- X is either(1, 2).
unevaluated(X) :- X is size(1 + 2).
bound(Expression, X) :- X is triple(Expression).
late(Expression, X) :- X is Expression.
recursive(X) :- X is fact(5).
grammar(X) --> [N], { X is triple(N) }.

case(nested(_)).
case(compared(_)).
case(inside(_)).
case(negated(1)).
case(negated(2)).
case(chosen(_)).
case(unevaluated(_)).
case(bound(1 + 1, _)).
case(late(triple(1), _)).
case(recursive(_)).
case(phrase(grammar(_), [2])).
case(arithmetic_expression_value(triple(2) + 1, _)).
case(arithmetic_expression_value(1 + 2, _)).
