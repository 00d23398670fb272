:- include('cases.inc').

loop :- loop.
:- multifile prolog:message//1.
prolog:message(mine(X)) --> ['mine ~w'-[X], nl, more].
message_hook(mine(X), _, _) :- show(hooked(X)).
count(0) :- !.
count(N) :- M is N - 1, count(M).

case(sublist(atom, [a,1,b], _)).
case(atomic_concat(a, 1, _)).
case(substring("hello", 2, 3, _)).
case(merge([1,3,5], [2,3], _)).
case(sformat(_, "~w-~w", [a,b])).
case((abs(-2, _), floor(2.5, _), sqrt(4, _), pow(2, 3, _))).
case(concurrent_maplist(succ, [1,2], _)).
case(with_mutex(m, member(_, [1,2]))).
case(format_to_codes("~w", [ab], _, _)).
case(read_from_chars(`f(X,Y,X).`, _)).
case(with_output_to_codes(write(a), _)).
case((is_digit(0'1), is_alpha(0'a), \+ is_upper(0'a))).
case(upper_lower(0'A, _)).
case(comma_list((a,(b,c),d), _)).
case(comma_list(_, [a,b,c])).
case(semicolon_list((a;b), _)).
case((mkconj(true, a, _), mkdisj(a, b, _))).
case((pi_head(f/2, _), pi_head(_, g(1)), pi_head(m:f/1, _))).
case(once(extend_goal(m:f(1), [2], _))).
case((is_most_general_term(f(_,_)), \+ is_most_general_term(f(X,X)))).
case((functor(f(a), _, _, _), functor(a, _, _, _), functor(1, _, _, _))).
case(copy_term([X], f(X,_), _, _)).
case((float_class(0.0, _), float_class(1.0e-320, _), float_class(1.5, _))).
case(argv_options([a,'--size=3','-vq','--no-color','--dry-run',b], _, _)).
case(stamp_date_time(1000000000.5, _, 'UTC')).
case(stamp_date_time(0, _, -3600)).
case(date_time_stamp(date(2024,14,31,0,0,0,0,-,-), _)).
case(day_of_the_week(date(2024,2,29), _)).
case(day_of_the_year(date(2024,3,1), _)).
case(date_time_value(month, date(2024,2,29,1,2,3,0,-,-), _)).
case(wildcard_match("*.{pl,py}", "a.py")).
case(wildcard_match("[a-c]?", "dx")).
case(indent_lines("> ", "a\n\nb", _)).
case(dedent_lines("  a\n   b", _, [])).
case(shell('exit 3', _)).
case(call_with_inference_limit(loop, 1000, _)).
case(call_with_inference_limit(count(10), 1000, _)).
case(call_with_inference_limit(member(_, [1,2]), 1000, _)).
case(call_with_inference_limit((repeat, fail), 1000, _)).
case(setup_call_catcher_cleanup(true, true, C, show(C))).
case(setup_call_catcher_cleanup(true, fail, C, show(C))).
case(setup_call_catcher_cleanup(true, throw(x), C, show(C))).
case(\+ \+ once(setup_call_catcher_cleanup(true, member(_, [1,2]), C, show(C)))).
case(print_message(warning, mine(1))).
case(message_to_string(mine(2), _)).
case(format_time(atom(_), '%Y-%m-%d %H:%M', date(2024,2,29,13,5,0,-3600,-,-))).
case(term_size(f(a, g(b)), _)).
case(($(true), not_exists(fail), @(show(x), user))).
case(predicate_property(count(_), number_of_rules(_))).
case(predicate_property(count(_), line_count(_))).
case(\+ \+ (source_file(loop, F), file_base_name(F, 'compatibility.pl'))).
case(\+ \+ (assertz(made(1), R), clause_property(R, fact))).
