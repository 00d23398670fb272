:- include('cases.inc').

fact.
chain :- fact.
sum(X) :- X is 1 + 1.
same(X) :- X = 1.
down(0).
down(s(N)) :- down(N).
loop :- loop.
late :- loop.
late.
first(X) :- digit(X), !.
first(none).
digit(1).
digit(2).
branch(X, Y) :- ( digit(X) -> Y = yes ; Y = no ).
absent(X) :- \+ digit(X).
indirect :- call(chain).
all(Xs) :- findall(X, digit(X), Xs).

case(call_with_depth_limit(true, 10, _)).
case(call_with_depth_limit(fail, 10, _)).
case(call_with_depth_limit(fact, 10, _)).
case(call_with_depth_limit(chain, 10, _)).
case(call_with_depth_limit(chain, 2, _)).
case(call_with_depth_limit(chain, 1, _)).
case(call_with_depth_limit(sum(_), 10, _)).
case(call_with_depth_limit(same(_), 10, _)).
case(call_with_depth_limit(down(s(s(0))), 10, _)).
case(call_with_depth_limit(down(_), 3, _)).
case(call_with_depth_limit(loop, 50, _)).
case(call_with_depth_limit(late, 5, _)).
case(call_with_depth_limit(first(_), 5, _)).
case(call_with_depth_limit(digit(_), 5, _)).
case(call_with_depth_limit(branch(_, _), 5, _)).
case(call_with_depth_limit(absent(3), 5, _)).
case(call_with_depth_limit(indirect, 5, _)).
case(call_with_depth_limit((fact, chain), 5, _)).
case(call_with_depth_limit(throw(ball), 5, _)).
case(call_with_depth_limit(_, 5, _)).
case(call_with_depth_limit(true, a, _)).
case(\+ \+ call_with_depth_limit(all([1,2]), 20, _)).
