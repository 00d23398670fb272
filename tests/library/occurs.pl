:- include('cases.inc').

case(sub_term(_, f(a, g(b), [c]))).
case(sub_term(g(_), f(g(1), g(2)))).
case(sub_var(X, f(g(X), X))).
case(sub_var(_, f(_))).
case(contains_term(g(_), f(g(1), g(2)))).
case(contains_var(a, f(_))).
case(contains_var(a, f(a))).
case(free_of_term(a, f(_))).
case(free_of_term(a, f(b))).
case(free_of_var(_, f(_))).
case(occurrences_of_term(g(_), f(g(1), _, h), _)).
case(occurrences_of_var(X, f(X, _, g(X)), _)).
case((S = g(X, _), sub_term_shared_variables(S, f(S, X), _))).
