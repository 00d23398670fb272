:- include('cases.inc').
:- use_module(library(record)).
:- record point(x:integer = 0, y:integer = 0), tag(name:atom, note = none, rest).

case(default_point(_)).
case(default_tag(_)).
case(( default_point(P), point_x(P, _), point_data(y, P, _) )).
case(point_data(_, point(1, 2), _)).
case(make_point([y(3)], _)).
case(make_point([z(3)], _)).
case(make_point([z(3), x(1)], _, _)).
case(make_point([x(a)], _)).
case(make_point([x(1), x(2)], _)).
case(make_point([x = 1], _)).
case(set_x_of_point(5, point(1, 2), _)).
case(set_x_of_point(a, point(1, 2), _)).
case(( duplicate_term(point(1, 2), P), set_y_of_point(7, P) )).
case(( duplicate_term(point(1, 2), P), ( nb_set_y_of_point(7, P), fail ; true ) )).
case(set_point_fields([x(4), y(5)], point(1, 2), _)).
case(set_point_fields([x(4), w(5)], point(1, 2), _, _)).
case(set_point_field(y(5), point(1, 2), _)).
case(set_point_field(w(5), point(1, 2), _)).
case(is_point(point(1, 2))).
case(is_point(point(1, a))).
case(is_point(point(1, _))).
case(is_point(_)).
case(is_tag(tag(a, 1, _))).
case(make_tag([name(n), rest([])], _)).
case(current_record(point, _)).
case(setof(N, current_record_predicate(point, set_x_of_point/N), _)).
