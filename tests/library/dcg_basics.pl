:- include('cases.inc').

:- use_module(library(dcg/basics)).

reads(Grammar, Text, Rest) :- atom_codes(Text, Codes), phrase(Grammar, Codes, Left), atom_codes(Rest, Left).
writes(Grammar, Text) :- once(phrase(Grammar, Codes)), atom_codes(Text, Codes).

case(reads(string(_), ab, _)).
case(reads(string_without(",;", _), 'ab;c', _)).
case(reads(string_without([0'b], _), ab, _)).
case(reads(eos, '', _)).
case(reads(eos, a, _)).
case(reads(remainder(_), ab, _)).
case((member(T, ['\na','\r\na','',a]), reads(eol, T, _))).
case(reads(white, ' a', _)).
case(reads(white, '\n', _)).
case(reads(whites, ' \t\na', _)).
case(reads(blank, '\na', _)).
case(reads(blanks, ' \n\ta', _)).
case((member(T, [' \n a','  ',' a']), reads(blanks_to_nl, T, _))).
case(reads(nonblank(_), 'a b', _)).
case(reads(nonblanks(_), 'ab c', _)).
case((member(T, ['Ab',b,'1','_','-']), reads(alpha_to_lower(_), T, _))).
case(reads(digit(_), '12', _)).
case(reads(digits(_), '12a', _)).
case(reads(digits(_), a, _)).
case(reads(digits([_]), '12', _)).
case((member(T, ['12a','-3','+4','- 3',a,'1.5','007']), reads(integer(_), T, _))).
case(reads(integer(1), '12', _)).
case((member(T, ['1','-1.5x','1.e','2e3','2.5E-1','3e','.5','+2.0']), reads(number(_), T, _))).
case((member(T, ['1','1.5e1']), reads(float(_), T, _))).
case(reads(xdigit(_), f, _)).
case(reads(xdigits(_), '1Fg', _)).
case(reads(xinteger(_), '1Fg', _)).
case(reads(xinteger(_), g, _)).
case((member(T, ['Ab_1 c','_',a]), reads(prolog_var_name(_), T, _))).
case(writes(integer(-12), _)).
case(writes(float(1.5), _)).
case(writes(number(3), _)).
case(writes(atom(abc), _)).
case(writes(xinteger(255), _)).
case(writes((blanks, whites, digits([0'1]), string([0'a])), _)).
case(reads(atom(_), abc, _)).
case(reads(atom(ab), abc, _)).
case(writes(integer(a), _)).
