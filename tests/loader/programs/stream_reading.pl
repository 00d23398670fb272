% Reading characters, lines and terms from a stream, which each case calls `in`.

% Each case prints its own output, then its solutions or its error.
main :-
    forall(case(Goal), show(Goal)).

show(Goal) :-
    catch(findall(Goal, Goal, Outcome), Ball, formal(Ball, Outcome)),
    numbervars(Outcome, 0, _),
    format(" => ~q~n", [Outcome]).

formal(error(Formal, _), Formal) :- !.
formal(Ball, Ball).

unreadable(Stream) :-
    catch(( read(Stream, _), fail ), error(syntax_error(_), _), true).

from(Text, Goal) :-
    open_string(Text, Stream),
    set_stream(Stream, alias(in)),
    (   catch(Goal, Ball, ( close(in), throw(Ball) ))
    ->  close(in)
    ;   close(in),
        fail
    ).

case(from("aé", (peek_char(in, _), get_char(in, _), peek_code(in, _), get_code(in, _), get_char(in, _),
          get_code(in, _)))).
case(from(" a", (get(in, _), get(in, _)))).
case(from("abc", (skip(in, b), get0(in, _), at_end_of_stream(in)))).
case(from("a", at_end_of_stream(in))).
case(from("abc", (peek_string(in, 2, _), read_string(in, 2, _), read_string(in, _, _),
          read_string(in, 2, _)))).
case(from("  a , b", (read_string(in, ",", " ", _, _), read_string(in, ",", " ", _, _)))).
case(from("a\r\n\nb", (read_line_to_string(in, _), read_line_to_string(in, _), read_line_to_string(in, _),
          read_line_to_string(in, _)))).
case(from("a\r\nb\r", (read_line_to_codes(in, _), read_line_to_codes(in, _), read_line_to_codes(in, _)))).
case(from("a\nb", (read_line_to_codes(in, _, _), read_line_to_codes(in, _, _)))).
case(from("a\nbé", (read_string(in, _, _), line_count(in, _), line_position(in, _), character_count(in, _)))).

case(from("a. b.\nc.% x\n", (read(in, _), peek_code(in, _), read(in, _), peek_code(in, _), read(in, _),
          peek_code(in, _), read(in, _)))).
case(from("f(X, _Y, Z, Z).", read_term(in, _, [variable_names(_), variables(_), singletons(_)]))).
case(from("\n a.", read_term(in, _, [term_position(_)]))).
case(from("\"a\".", read_term(in, _, [double_quotes(codes)]))).
case(from("a b. c.", (unreadable(in), read(in, _)))).
case(from("a b.", read_term(in, _, [syntax_errors(quiet)]))).
case(from("a", read(in, _))).
case(from("", read_term(in, _, [variable_names(_)]))).
case(from("p :- q.", read_clause(in, _, []))).
case(from("xy z. ", (set_input(in), get_char(_), peek_char(_), get_code(_), read(_), current_input(in)))).
case(get_char(user_output, _)).
case(get_char(_, _)).
case(read(nowhere, _)).
case(set_input(user_output)).
case(set_output(user_input)).
case(prompt(P, P)).
