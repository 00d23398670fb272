:- include('cases.inc').

numbered(Term, Start, End, Options) :- \+ \+ (numbervars(Term, Start, End, Options), write_canonical(Term-End), nl).

case(numbervars(f(X, _, X), 3, _)).
case(numbervars(f(_, _))).
case(numbervars(a, 0, _)).
case(numbervars(_, a, _)).
case(numbervars(_, _, _)).
case((put_attr(X, mark, 1), catch(numbervars(f(X), 0, _), error(type_error(Type, _), _), throw(Type)))).
case(numbered(f(X, _, X), 0, _, [singletons(true)])).
case(numbered(f(_), 0, _, [functor_name(v)])).
case((freeze(X, fail), numbervars(f(X, _), 0, _, [attvar(skip)]))).
case((varnumbers(f('$VAR'(0), '$VAR'(1), '$VAR'(0)), T), T = f(a, _, _))).
case((varnumbers(f('$VAR'(3), '$VAR'(4)), 3, T), T = f(a, _))).
case(varnumbers_names(f('$VAR'('Y'), '$VAR'('X'), '$VAR'('Y')), _, _)).
case(max_var_number(f('$VAR'(7), _, '$VAR'(2)), 0, _)).
case(max_var_number(a, -1, _)).
