% The predicates that write terms and characters, and their options.

% Each case prints its own output, then its solutions or its error.
main :-
    forall(case(Goal), show(Goal)).

show(Goal) :-
    catch(findall(Goal, Goal, Outcome), Ball, formal(Ball, Outcome)),
    numbervars(Outcome, 0, _),
    format(" => ~q~n", [Outcome]).

formal(error(Formal, _), Formal) :- !.
formal(Ball, Ball).

portray(secret(_)) :-
    write(hidden).

case(write('A b'+"s")).
case(writeln('$VAR'(1))).
case(writeq(['A'|"s"])).
case(print('A'+'$VAR'(1))).
case(write_canonical([X,_,X,'a b',1-2])).
case(write(user_output, a)).
case(writeln(user_output, a)).
case(writeq(user_output, 'A')).
case(print(user_output, 'A')).
case(write_canonical(user_output, a+b)).
case(write(_, a)).
case(write(1, a)).
case(write(user_input, a)).
case(write(nowhere, a)).

case(write_term([1,2,3,4,5], [max_depth(3)])).
case(write_term('A'+1, [quoted(true),ignore_ops(true)])).
case(write_term('$VAR'(1), [numbervars(true)])).
case(write_term(a, [foo(1)])).
case(write_term(a, [quoted(x)])).
case(write_term(a, foo)).
case(write_term(a, [_])).
case(write_term(a, [fullstop(true)])).
case(write_term(+, [fullstop(true),nl(true)])).
case(write_term(f(a,b), [spacing(next_argument)])).
case(write_term(a, [spacing(foo)])).
case(write_term('A', [quoted=true])).
case(write_term((a:-b), [priority(999)])).
case(write_term(a, [priority(2000)])).
case(write_term(f(X), [variable_names(['Foo'=X])])).
case(write_term(a, [variable_names([a])])).
case(write_term(user_output, [a,b], [dotlists(true)])).
case(write_length(f('A'), _, [quoted(true)])).

case(put_char(a)).
case(put_char(user_output, a)).
case(put_char(ab)).
case(put_char(_)).
case(put_code(233)).
case(put_code(-1)).
case(put_byte(256)).
case(put(97)).
case(nl).
case(nl(user)).
case(tab(-1)).
case(tab(a)).
case(tab(1+1)).
case(tab(user_output, 3)).
case(tab(1.5)).
case(flush_output).
case(flush_output(user_output)).
case(flush_output(user_input)).
case(ttyflush).

case(portray_clause((p(X,_) :- q(X), r))).
case(portray_clause(user_output, 'A')).
case(print_message(silent, a)).
case(print_message_lines(user_output, 'P ', ['a~w'-[b],nl,c])).
case(print(f(secret(1),[secret(2),'A']))).
case(format("~p", [secret(1)])).
case(write_term(g(secret(1)), [portray(true)])).

case(with_output_to(string(_), (write(a), format("~t~w~4|", [b])))).
case(with_output_to(atom(_), member(_, [1,2]))).
case(with_output_to(codes(_), (write(a), fail))).
case(with_output_to(atom(_), (write(a), throw(ball)))).
case(with_output_to(chars(_), (write(a), with_output_to(atom(_), write(b)), write(c)))).
case(with_output_to(atom(_), write(user_output, escaped))).
case(with_output_to(_, true)).
