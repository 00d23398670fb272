% The classes of characters, asked about from either side.

% Each case prints its own output, then its solutions or its error.
main :-
    forall(case(Goal), show(Goal)).

show(Goal) :-
    catch(findall(Goal, Goal, Outcome), Ball, formal(Ball, Outcome)),
    numbervars(Outcome, 0, _),
    format(" => ~q~n", [Outcome]).

formal(error(Formal, _), Formal) :- !.
formal(Ball, Ball).

classes(Char, Types) :-
    findall(Type, char_type(Char, Type), All),
    findall(Type, ( member(Type, [alnum, alpha, csym, csymf, ascii, white, cntrl, digit, space, print, graph,
                                  upper, lower, punct, end_of_line, newline, period, quote, prolog_symbol,
                                  prolog_var_start, prolog_atom_start, prolog_identifier_continue]),
                    memberchk(Type, All) ), Types).

% The ASCII characters of a class, on which char_type/2 and code_type/2 must agree.
members(Type, Codes) :-
    findall(Code, ( between(0, 127, Code), code_type(Code, Type) ), Codes),
    findall(Code, ( between(0, 127, Code), char_code(Char, Code), char_type(Char, Type) ), Codes).

case(classes(a, _)).
case(classes('Z', _)).
case(classes('_', _)).
case(classes('1', _)).
case(classes(é, _)).
case(classes('É', _)).
case(classes(+, _)).
case(classes(' ', _)).
case(classes('\t', _)).
case(classes('\r', _)).
case(classes('(', _)).
case(classes('"', _)).
case(classes('.', _)).
case(classes(中, _)).
case(classes(€, _)).

case(members(digit, _)).
case(members(space, _)).
case(members(white, _)).
case(members(upper, _)).
case(members(lower, _)).
case(members(alpha, _)).
case(members(alnum, _)).
case(members(csym, _)).
case(members(csymf, _)).
case(members(graph, _)).
case(members(punct, _)).

case(char_type(_, to_lower(a))).
case(char_type(_, to_lower('A'))).
case(char_type(_, to_upper(a))).
case(char_type(a, to_lower(a))).
case(char_type('A', to_lower(a))).
case(char_type(a, to_upper('A'))).
case(char_type('A', to_upper(a))).
case(char_type(a, to_lower(_))).
case(char_type('A', to_upper(_))).
case(char_type(_, lower('A'))).
case(char_type(_, upper('A'))).
case(char_type(_, upper(q))).
case(code_type(0'A, upper(_))).
case(code_type(0'a, lower(_))).
case(code_type(a, alpha)).
case(char_type(97, alpha)).
case(char_type(ab, alpha)).
case(char_type(a, foo)).
case(char_type(_, _)).
case(code_type(-1, end_of_file)).
case(code_type(_, end_of_file)).
case(code_type(-1, alpha)).
case(code_type(_, xdigit(10))).
case(code_type(0'F, xdigit(_))).
case(code_type(_, space)).
case(code_type(_, end_of_line)).
case(char_type(_, digit(_))).
case(char_type(_, digit(5))).
case(char_type(_, digit(10))).
case(code_type(0'7, digit(_))).
case(code_type(0'7, digit(6))).
case(once(char_type(_, upper))).
case(char_type('[', paren(_))).
