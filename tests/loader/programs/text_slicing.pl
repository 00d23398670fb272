% Joining texts and taking them apart, in every mode.

% Each case prints its own output, then its solutions or its error.
main :-
    forall(case(Goal), show(Goal)).

show(Goal) :-
    catch(findall(Goal, Goal, Outcome), Ball, formal(Ball, Outcome)),
    numbervars(Outcome, 0, _),
    format(" => ~q~n", [Outcome]).

formal(error(Formal, _), Formal) :- !.
formal(Ball, Ball).

case(atom_concat(a, b, _)).
case(atom_concat(_, _, abc)).
case(atom_concat(X, X, abab)).
case(atom_concat(_, '.pl', 'f.pl')).
case(atom_concat(_, '', ab)).
case(atom_concat(1, _, 12)).
case(atom_concat(1, 2, 12)).
case(atom_concat(a, b, "ab")).
case(atom_concat(f(x), a, _)).
case(atom_concat(_, _, f(x))).
case(atom_concat(_, a, _)).
case(atom_concat(x, _, ab)).
case(string_concat(_, _, "ab")).
case(string_concat(1, 2.5, _)).
case(string_concat("a", _, abc)).
case(string_concat([a], b, _)).

case(sub_atom(ab, _, _, _, _)).
case(sub_atom(banana, _, _, _, ana)).
case(sub_atom(ab, _, _, _, '')).
case(sub_atom(abc, 1, _, _, _)).
case(sub_atom(abc, _, 2, _, _)).
case(sub_atom(abc, _, _, 1, _)).
case(sub_atom(abc, 1, 1, _, _)).
case(sub_atom(abc, 1, _, 0, _)).
case(sub_atom(abc, _, 1, 0, _)).
case(sub_atom(abc, 1, 1, 1, _)).
case(sub_atom(abc, 1, 1, 0, _)).
case(sub_atom(abc, 0, 4, _, _)).
case(sub_atom(abc, 4, _, _, _)).
case(sub_atom(abab, _, _, 0, ab)).
case(sub_atom(abab, 2, _, _, ab)).
case(sub_atom(abab, _, 1, _, ab)).
case(sub_atom(ab, _, _, 0, xab)).
case(sub_atom(123, _, _, _, 2)).
case(sub_atom(abc, -1, _, _, _)).
case(sub_atom(abc, a, _, _, _)).
case(sub_atom(f(a), _, _, _, _)).
case(sub_atom(_, _, _, _, a)).
case(sub_atom(abc, _, _, _, f(x))).
case(sub_string("héllo", 1, 3, _, _)).
case(sub_string(abc, _, _, _, b)).
case(sub_string("ab", _, 1, _, _)).
case(sub_atom_icasechk(aBC, _, bc)).
case(sub_atom_icasechk(abc, _, 'BC')).
case(sub_atom_icasechk(abc, 0, bc)).

case(atomic_list_concat([a,1,"s",2.5], _)).
case(atomic_list_concat([a,f(x)], _)).
case(atomic_list_concat(foo, _)).
case(atomic_list_concat([a|_], _)).
case(atomic_list_concat([a,_], ab)).
case(atomic_list_concat([a,b], ', ', _)).
case(atomic_list_concat(_, '', abc)).
case(atomic_list_concat(_, _, abc)).
case(atomic_list_concat(_, -, 'a--1')).
case(atomic_list_concat(_, -, '')).
case(atomic_list_concat([a|_], -, 'a-b-c')).
case(atomic_list_concat(_, -, _)).
case(atomics_to_string([a,1], _)).
case(concat_atom([a,b], _)).
case(concat_atom([a,b], +, _)).

case(split_string("a,b,,c", ",", "", _)).
case(split_string("//a//b//", "/", "/", _)).
case(split_string(" a b ", "", " ", _)).
case(split_string("a, ,b", ",", " ", _)).
case(split_string("   ", " ", " ", _)).
case(split_string("", ",", "", _)).
case(split_string(" a  b ", " ", "", _)).
case(split_string("a^b]c-d\\e", "^]-\\", "", _)).
case(split_string("a , b ,", ", ", " ", _)).
case(split_string(12, "", "", _)).
case(string_lines(_, ["a",b])).
case(string_lines("a\n\nb\n", _)).
case(string_lines("", _)).
