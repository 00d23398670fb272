:- include('cases.inc').
:- use_module(library(dicts)).

M.scaled(F) := user{x: X} :- X is M.x * F.
M.size() := M.x.

field(D, V) :- V = D.a.
nested(V) :- D = t{a: t{b: [1, 2]}, dynamic: 3}, V = D.a.b-D.dynamic.
each(K, V) :- V = t{a: 1, b: 2}.K.
optional(V, W) :- D = t{a: 1}, ( V = D.get(b) -> true ; V = none ), W = D.get(c, 0).
changed(New) :- New = t{a: 1}.put(b, 2).put([c = 3]).put(a, 0).
deep(V) :- V = t{a: t{}}.put(a/b/c, 1).get(a/b/c).
inside(Vs, Set) :- Ds = [t{a: 2}, t{a: 1}], findall(V, (member(D, Ds), V = D.a), Vs), setof(V, E^(member(E, Ds), V = E.a), Set).
own(V) :- V = user{x: 2}.scaled(3).size().
in_head(D, D.a).
spelled(D) --> [D.a], { D.b > 0 }.
assigned(V) :- D = t{a: 1}, b_set_dict(a, D, 2), ( nb_set_dict(a, D, 3), fail ; V = D.a ).
text(Text, Term) :- catch(term_string(Term, Text), error(syntax_error(What), _), Term = What).

case(_ = t{b: (x :- y), 1: -1, a: f(_), c: "s"}).
case(t{a: 1, b: _} = _{b: 2, a: _}).
case(field(t{a: 1}, _)).
case(field(t{b: 1}, _)).
case(field(foo, _)).
case(field(_, _)).
case(nested(_)).
case(each(_, _)).
case(optional(_, _)).
case(changed(_)).
case(deep(_)).
case(inside(_, _)).
case(own(_)).
case(in_head(t{a: 1}, _)).
case(phrase(spelled(t{a: x, b: 1}), _)).
case(assigned(_)).
case(text("t{a:1,a:2}", _)).
case(text("t{f(x):1}", _)).
case(text("t{a-1}", _)).
case(dict_pairs(_, t, [b-1, a-2, 3-c])).
case(dict_pairs(t{b: 1, a: 2}, _, _)).
case(dict_pairs(_, t, [a-1, a-2])).
case(dict_pairs(_, t, [f(x)-1])).
case(dict_create(_, t, [a = 1, b(2), c-3, d:4])).
case(get_dict(_, t{a: 1, b: 2}, _)).
case(get_dict(a, foo, _)).
case(put_dict(u{a: 1, c: 3}, t{a: 0, b: 2}, _)).
case(del_dict(a, t{a: 1, b: 2}, _, _)).
case(del_dict(c, t{a: 1}, _, _)).
case(_{a: _} :< t{a: 1, b: 2}).
case(_{c: _} :< t{a: 1}).
case(_{a: _, c: 3} >:< t{a: 1, b: 2}).
case(select_dict(_{a: _}, t{a: 1, b: 2}, _)).
case(is_dict(t{}, _)).
case(dict_keys(t{b: 1, a: 2}, _)).
case(dicts_to_same_keys([t{a: 1}, t{b: 2}], dict_fill(null), _)).
case(dicts_join(k, [t{k: 1, a: 1}], [t{k: 1, b: 2}, t{k: 2}], _)).
case(dicts_slice([a], [t{a: 1, b: 2}], _)).
case(dicts_to_compounds([_{a: 1, b: 2}], [a, b, c], dict_fill(n), _)).
case(option(a(_), t{a: 1}, 0)).
case(sort(a, @<, [t{a: 2}, t{a: 1}], _)).
case(must_be(dict, a)).
case(dict_pairs(_, t, [a:1])).
