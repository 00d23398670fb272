% Reading from and writing to lists of codes, and tests on one character.

format_to_codes(Template, Arguments, Codes) :- format(codes(Codes), Template, Arguments).
format_to_codes(Template, Arguments, Codes, Tail) :- format(codes(Codes, Tail), Template, Arguments).
write_to_codes(Term, Codes) :- format(codes(Codes), "~w", [Term]).
write_to_codes(Term, Codes, Tail) :- format(codes(Codes, Tail), "~w", [Term]).
write_term_to_codes(Term, Codes, Options) :- format(codes(Codes), "~W", [Term, Options]).
write_term_to_codes(Term, Codes, Tail, Options) :- format(codes(Codes, Tail), "~W", [Term, Options]).
with_output_to_codes(Goal, Codes) :- with_output_to(codes(Codes), Goal).
with_output_to_codes(Goal, Codes, Tail) :- with_output_to(codes(Codes, Tail), Goal).
with_output_to_codes(Goal, Stream, Codes, Tail) :- with_output_to_codes((current_output(Stream), Goal), Codes, Tail).
read_from_codes(Codes, Term) :- read_term_from_codes(Codes, Term, []).
read_term_from_codes(Codes, Term, Options) :- string_codes(Text, Codes), term_string(Term, Text, Options).
open_codes_stream(Codes, Stream) :- open_string(Codes, Stream).

format_to_chars(Template, Arguments, Codes) :- format_to_codes(Template, Arguments, Codes).
format_to_chars(Template, Arguments, Codes, Tail) :- format_to_codes(Template, Arguments, Codes, Tail).
write_to_chars(Term, Codes) :- write_to_codes(Term, Codes).
write_to_chars(Term, Codes, Tail) :- write_to_codes(Term, Codes, Tail).
atom_to_chars(Atom, Codes) :- ( var(Atom) -> atom_codes(Atom, Codes) ; write_to_codes(Atom, Codes) ).
atom_to_chars(Atom, Codes, Tail) :- write_to_codes(Atom, Codes, Tail).
number_to_chars(Number, Codes) :- number_codes(Number, Codes).
number_to_chars(Number, Codes, Tail) :- write_to_codes(Number, Codes, Tail).
with_output_to_chars(Goal, Codes) :- with_output_to_codes(Goal, Codes).
with_output_to_chars(Goal, Codes, Tail) :- with_output_to_codes(Goal, Codes, Tail).
with_output_to_chars(Goal, Stream, Codes, Tail) :- with_output_to_codes(Goal, Stream, Codes, Tail).
read_from_chars(Codes, Term) :- read_from_codes(Codes, Term).
read_term_from_chars(Codes, Term, Options) :- read_term_from_codes(Codes, Term, Options).
open_chars_stream(Codes, Stream) :- open_string(Codes, Stream).

is_alnum(Code) :- code_type(Code, alnum).
is_alpha(Code) :- code_type(Code, alpha).
is_ascii(Code) :- code_type(Code, ascii).
is_cntrl(Code) :- code_type(Code, cntrl).
is_csym(Code) :- code_type(Code, csym).
is_csymf(Code) :- code_type(Code, csymf).
is_digit(Code) :- code_type(Code, digit).
is_graph(Code) :- code_type(Code, graph).
is_lower(Code) :- code_type(Code, lower).
is_upper(Code) :- code_type(Code, upper).
is_period(Code) :- code_type(Code, period).
is_endline(Code) :- code_type(Code, end_of_line).
is_newline(Code) :- code_type(Code, newline).
is_endfile(Code) :- code_type(Code, end_of_file).
is_newpage(0'\f).
is_paren(Open, Close) :- member([Open, Close], [`()`, `[]`, `{}`]).
is_print(Code) :- between(32, 126, Code).
is_digit(Code, Base, Weight) :-
    between(0'0, 0'z, Code),
    code_type(Code, alnum),
    ( Code =< 0'9 -> Weight is Code - 0'0 ; Weight is (Code \/ 32) - 0'a + 10 ),
    Weight < Base.
is_punct(Code) :- code_type(Code, punct).
is_quote(Code) :- code_type(Code, quote).
is_space(Code) :- code_type(Code, space).
is_white(Code) :- code_type(Code, white).

to_lower(Code, Lower) :- char_code(Char, Code), downcase_atom(Char, Changed), char_code(Changed, Lower).
to_upper(Code, Upper) :- char_code(Char, Code), upcase_atom(Char, Changed), char_code(Changed, Upper).

upper_lower(Upper, Lower) :-
    (   nonvar(Upper)
    ->  to_lower(Upper, Lower), Lower \== Upper
    ;   is_lower(Lower), to_upper(Lower, Upper)
    ).
