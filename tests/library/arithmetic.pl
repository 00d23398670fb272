:- include('cases.inc').

case(succ(3, _)).
case(succ(_, 4)).
case(succ(_, 0)).
case(succ(3, 4)).
case(succ(3, 5)).
case(succ(_, _)).
case(succ(a, _)).
case(succ(_, a)).
case(succ(-1, _)).
case(succ(_, -1)).
case(succ(1, a)).
case(succ(1.0, _)).
case(succ(9223372036854775807, _)).
case(plus(1, 2, _)).
case(plus(1, _, 3)).
case(plus(_, 2, 3)).
case(plus(1, 2, 3)).
case(plus(1, 2, 4)).
case(plus(_, _, 3)).
case(plus(1, _, _)).
case(plus(1.5, 2, _)).
case(plus(1, _, 3.5)).
case(plus(a, 2, _)).
case(plus(1+1, 2, _)).
case(divmod(-7, 2, _, _)).
case(divmod(7, -2, _, _)).
case(divmod(1, 0, _, _)).
case(divmod(1.0, 2, _, _)).
case(divmod(_, 2, _, _)).
case((member(N-X, [2-17,3-27,3-26,3-(-28),1-5,2-0,5-1,2-100000000000000000000000000000001]), nth_integer_root_and_remainder(N, X, _, _))).
case(nth_integer_root_and_remainder(2, -4, _, _)).
case(nth_integer_root_and_remainder(0, 4, _, _)).
