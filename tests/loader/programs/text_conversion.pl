% Conversions between atoms, strings, numbers and lists of characters.

% Each case prints its own output, then its solutions or its error.
main :-
    forall(case(Goal), show(Goal)).

show(Goal) :-
    catch(findall(Goal, Goal, Outcome), Ball, formal(Ball, Outcome)),
    numbervars(Outcome, 0, _),
    format(" => ~q~n", [Outcome]).

formal(error(Formal, _), Formal) :- !.
formal(Ball, Ball).

case(atom_length(f(x), _)).
case(atom_length([], _)).
case(atom_length([a], _)).
case(atom_length("ab", -1)).
case(atom_length(1.0e10, _)).
case(atom_length(_, _)).
case(atom_length(abc, a)).
case(atom_length([a|_], _)).
case(string_length("héllo", _)).
case(string_length(f(x), _)).

case(atom_codes([], _)).
case(atom_codes(_, "abc")).
case(atom_codes(_, [a,b])).
case(atom_chars(_, [97])).
case(atom_codes(_, abc)).
case(atom_codes(_, [a,98])).
case(atom_codes(_, [97,b])).
case(atom_codes(_, [-1])).
case(atom_chars(_, [a,f(x)])).
case(atom_chars(_, [a,_])).
case(atom_codes(abc, "abc")).
case(atom_codes(abc, [a,b,c])).
case(atom_chars(123, _)).
case(atom_codes(abc, foo)).
case(atom_codes(_, [])).
case(atom_codes(_, [97|b])).
case(atom_chars('North', ['N'|_])).
case(atom_chars(iso, [i,s])).
case(atom_chars(f(a), _)).
case(atom_chars(_, _)).
case(atom_chars(_, ['1'])).

case(char_code(_, -1)).
case(char_code(_, 0xD800)).
case(char_code(a, _)).
case(char_code(_, 233)).
case(char_code(ab, _)).
case(char_code(a, x)).
case(char_code(_, _)).

case(atom_number(1, _)).
case(atom_number(_, 1)).
case(atom_number(_, _)).
case(atom_number("12", _)).
case(atom_number(' 1', _)).
case(atom_number('0x1A', _)).
case(atom_number(_, a)).
case(atom_number('- 1', _)).
case(atom_number('0''a', _)).
case(atom_number('1e3', _)).
case(atom_number(inf, _)).
case(atom_number('', _)).
case(atom_number('+5', _)).

case(number_codes(_, "1 ")).
case(number_codes(_, " 1")).
case(number_codes(_, "")).
case(number_codes(12, [_,_])).
case(number_codes(1, "01")).
case(number_codes(a, _)).
case(number_codes(_, 4)).
case(number_chars(_, ['4',2])).
case(number_chars(-3.5, _)).
case(number_chars(_, ['\n',' ','3'])).
case(number_chars(_, ['3','_'])).
case(number_string(_, "-42")).
case(number_string(_, "4x")).
case(number_string(1, _)).
case(number_string(_, _)).
case(name(_, "0x1")).
case(name(_, " 1")).
case(name(1.5, _)).
case(name(f(x), _)).
case(name(_, [])).

case(atom_string(_, _)).
case(atom_string(_, 12)).
case(atom_string(42, _)).
case(atom_string(a, a)).
case(atom_string(f(x), _)).
case(string_chars(12, _)).
case(string_chars(_, [a,b])).
case(string_codes("AB", _)).
case(string_codes(_, abc)).
case(string_to_atom(_, abc)).
case(string_to_atom("a b", _)).
case(string_code(0, "a", _)).
case(string_code(1, abc, _)).
case(string_code(-1, "a", _)).
case(get_string_code(3, "a", _)).
case(get_string_code(1, "a", _)).
case(text_to_string(12, _)).
case(text_to_string([h,i], _)).

case(upcase_atom('straße é', _)).
case(downcase_atom('ÉA', _)).
case(upcase_atom(1, _)).
case(upcase_atom(f(x), _)).
case(string_upper(a, 'A')).
case(string_lower("MiXed", _)).
case(normalize_space(atom(_), " a\n\tb ")).
case(normalize_space(codes(_, _), " a ")).

case(term_to_atom(_, 'f(X, Y, X)')).
case(term_to_atom(1+'B'*[c], _)).
case(term_to_atom('$VAR'(1), _)).
case(term_to_atom(_, '')).
case(term_to_atom(_, 'a. b')).
case(term_to_atom(_, 'a b')).
case(term_to_atom(_, 'a % note')).
case(term_to_atom(f(_), "f(a)")).
case(atom_to_term('X+Y', _, _)).
case(atom_to_term(_, _, _)).
case(atom_to_term(12, _, _)).
case(term_string(f('A', "s"), _)).
case(term_string(f('A'), _, [quoted(false)])).
case(term_string(_, "f(X)", [variable_names(_)])).
case(read_term_from_atom('f(X)', _, [])).
