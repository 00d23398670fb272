:- include('cases.inc').
:- use_module(library(http/json)).

values(Text, Values) :- open_string(Text, In), findall(V, (between(1, 3, _), json_read_dict(In, V, [end_of_file(end)])), Values).

shown(Term, Options) :- nl, json_write(current_output, Term, Options), nl.
shown_dict(Dict) :- nl, json_write_dict(current_output, Dict), nl.

wide(Count) :- numlist(1, Count, Ns), shown(json([a = json([b = [json([c = Ns]), []]]), d = "x"]), []).

case(atom_json_dict('{"a":1,"b":[true,null,"x",1.5e3,-0,{}]}', _, [])).
case(atom_json_term('{"b":[true,null,"x\\n\\u00e9"],"a":{}}', _, [])).
case(atom_json_term('["a",null]', _, [null(n)])).
case(atom_json_dict('{"t":"p","x":"s"}', _, [tag(t), value_string_as(atom)])).
case(atom_json_dict('[1,{"a":",]",},]', _, [default_tag(d)])).
case(atom_json_dict('[1 2]', _, [])).
case(atom_json_dict('{"a":1 "b":2}', _, [])).
case(atom_json_dict('{a:1}', _, [])).
case(atom_json_dict('"abc', _, [])).
case(atom_json_dict('"\\q"', _, [])).
case(atom_json_dict('NaN', _, [])).
case(atom_json_dict('', _, [])).
case(atom_json_dict('{"a":1,"a":2}', _, [])).
case(atom_json_dict(_, t{a: [1, "x"], b: null}, [as(string)])).
case(values("{\"a\":1}\n[2] ", _)).
case(shown(json([a = 1, b = "x", c = [1, 2, 3], d = json([]), e = [], f = @(null), g = true, h = null]), [])).
case(shown([json([a = 1]), json([a-2, b(3)]), [1, []]], [])).
case(shown(json([a = 1, b = [1, 2]]), [width(0)])).
case(shown("a\"\\/</b>\n\t\x1\é", [])).
case(shown(f(x), [])).
case(shown_dict(t{a: true, b: foo, c: t{d: 1.5}})).
case(wide(5)).
case(wide(25)).
case(is_json_term(json([a = [1, b]]))).
case(is_json_term(f(x))).
