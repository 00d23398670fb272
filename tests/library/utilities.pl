:- include('cases.inc').
:- use_module(library(process)).
:- use_module(library(portray_text)).

iso(Text, Stamp) :- parse_time(Text, iso_8601, Stamp).
clock(Template, Stamp, West, Text) :- stamp_date_time(Stamp, Date, West), format_time(atom(Text), Template, Date).

cyclic(Options, Text) :- X = [1, 2|X], Z = h(Z), with_output_to(string(Text), write_term(g(X, Z, Z), Options)).
cyclic_format(Text) :- X = f(X), format(string(Text), "~w ~q", [a, X]).
cyclic_sort(Sorted) :- X = [c, b, a|Y], Y = [d, a|Y], sort(0, @>, X, Sorted).

first(X) :- prolog_current_choice(Choice), member(X, [a, b]), prolog_cut_to(Choice).
timed(Goal, Keys, Result) :- call_time(Goal, Time, Result), dict_keys(Time, Keys).

words(Text, Words, Last) :- open_string(Text, In), current_input(Old), set_input(In), readln(Words, Last), set_input(Old).
comments(Text, Comments) :-
    open_string(Text, In), read_term(In, _, [comments(Found)]),
    findall(Line-Comment, ( member(At-Comment, Found), stream_position_data(line_count, At, Line) ), Comments).

moved(Places, Chars) :-
    tmp_file_stream(utf8, File, Out), write(Out, "abcdef"), seek(Out, 1, bof, _), write(Out, 'X'), close(Out),
    open(File, read, In), get_char(In, _), seek(In, 0, current, A), get_char(In, X), seek(In, -1, eof, B),
    get_char(In, Y), seek(In, -3, current, C), get_char(In, Z), close(In), delete_file(File),
    Places = [A, B, C], Chars = [X, Y, Z].

piped(Text) :-
    tmp_file(piped, File), format(atom(Command), "tr a-z A-Z > ~w", [File]),
    open(pipe(Command), write, Out), write(Out, shout), close(Out),
    read_file_to_string(File, Text, []), delete_file(File).

talked(Reply, Status) :-
    process_create(path(sh), ['-c', 'read x; echo $x$y; exit 3'],
                   [stdin(pipe(To)), stdout(pipe(From)), environment([y = b]), process(Child)]),
    writeln(To, a), close(To), read_line_to_string(From, Reply), close(From), process_wait(Child, Status).

copied(Names) :-
    tmp_file(tree, Top), directory_file_path(Top, 'a/b', Inner), make_directory_path(Inner),
    directory_file_path(Inner, 'x.txt', File), open(File, write, Out), close(Out), copy_file(File, Top),
    findall(Name, ( directory_member(Top, Path, [recursive(true), extensions([txt])]), atom_concat(Top, Name, Path) ), Found),
    msort(Found, Names), delete_directory_and_contents(Top), \+ exists_directory(Top).

portrayed(Term, Text) :- portray_text(true), format(string(Text), "~p", [Term]), portray_text(false).

coloured(Style, Codes) :-
    set_prolog_flag(color_term, true),
    with_output_to(codes(Codes), ( set_stream(current_output, tty(true)), ansi_format(Style, "~w", [x]) )),
    set_prolog_flag(color_term, false).

case(iso('2020-01-02', _)).
case(iso('2020-01-02 03:04:05.5+01:00', _)).
case(iso('2020-W02-3', _)).
case(iso('2020-033', _)).
case(iso('2020-13-01', _)).
case(parse_time('Fri, 08 Dec 2006 15:29:44 GMT', _, _)).
case(clock('%FT%T%:z %z %a %b %e %j %s %%', 1000000000, -19800, _)).
case(clock('%S.%f %2f', 1.25, 0, _)).
case(clock('%Q', 0, 0, _)).
case(date_time_stamp(date(-100, 14, 1, 0, 0, 0, 0, -, -), _)).
case(cyclic([numbervars(true)], _)).
case(cyclic([max_depth(5)], _)).
case(cyclic_format(_)).
case(cyclic_sort(_)).
case(term_factorized(f(g(a), g(a), h(g(a))), _, _)).
case(first(_)).
case(timed(fail, _, _)).
case(words("Hi there, 12 3.5 it's a_b X-1.\nnext", _, _)).
case(comments("% a\n% b\nf('%', /* c */ 0'%). % d\n", _)).
case(moved(_, _)).
case(piped(_)).
case(talked(_, _)).
case(process_create(path('no such program'), [], [])).
case(copied(_)).
case(relative_file_name('/a/b/c', '/a/d/e', _)).
case(portrayed(f(`hello`, `ab`, [1, 2, 3], `0123456789012345678901234567890123`), _)).
case(coloured([bold, fg(red), bg('#ff0080')], _)).
case(coloured(fg(foo), _)).
case(string_code(_, "aba", 0'a)).
case(sort([2, 1], @>=, [n(a, c(1)), n(b, c(2))], _)).
case(term_to_atom(_, 'f(0o17 7, 2\'10 1)')).
case(is_digit(0'b, 16, _)).
case(bounded_number(_, _, 2.5)).
case(wildcard_match('A*', ab, [case_sensitive(false)])).
case(dedent_lines("..a\n...b", _, [chars(".")])).
case(is_predicate_indicator(m:a//1)).
