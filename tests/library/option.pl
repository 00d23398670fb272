:- include('cases.inc').

is_meta(goal).

case(option(a(_), [b(1),a(2),a(3)])).
case(option(a(3), [a(2),a(3)])).
case(option(a(_), [a=1])).
case(option(a(_), [a=1,a(2)])).
case(option(a(_), [])).
case(option(a(_), [], 7)).
case(option(a(1), [a(2)], 1)).
case(option(a(_), [a=4], 7)).
case(option(flag, [flag])).
case(option(a(_, _), [a(1,2)])).
case(option(_, [a(1)])).
case(select_option(a(_), [b(1),a(2),c(3)], _)).
case(select_option(a(_), [a=1], _)).
case(select_option(a(_), [b(1)], _)).
case(select_option(a(_), [b(1)], _, 7)).
case(select_option(a(_), [a(1),b(1)], _, 7)).
case(merge_options([c(1),a=2], [a(3),b(4)], _)).
case(merge_options([], [b(1),a=2], _)).
case(merge_options([b(1),a=2], [], _)).
case(meta_options(is_meta, user:[goal(g),size(1),goal=h], _)).
