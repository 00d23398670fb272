:- include('cases.inc').

case((flag(f(a), _, 3), get_flag(f(b), _), get_flag(f, _), get_flag(f(a, b), _))).
case((nb_setval(k, global), flag(k, _, 1), nb_getval(k, _), get_flag(k, _))).
case((set_flag(only_a_flag, 1), nb_current(only_a_flag, _))).
case((flag(7, _, 1.5), flag(7, _, abc), flag(-7, _, 2 + 3), get_flag(7, _), get_flag(-7, _))).
case((( set_flag(kept, 2.5), fail ; numlist(1, 5, _), get_flag(kept, _) ))).
case((set_flag([], 1), set_flag([a], 2), get_flag([], _), get_flag([b, c], _))).
case((set_flag(g(1), 1), current_flag(g(other)), \+ current_flag(g))).
case((forall(between(1, 3000, N), flag(N, _, N)), aggregate_all(sum(V), (between(1, 3000, N), get_flag(N, V)), _))).
case(flag(fresh, 1, 2)).
case(flag(_, _, 1)).
case(flag(1.5, _, 1)).
case(flag("text", _, 1)).
case(set_flag(k, f(x))).
case(set_flag(k, "text")).
case(set_flag(k, _)).
case(nb_getval(7, _)).
