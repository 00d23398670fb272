:- include('cases.inc').
:- use_module(library(csv)).

saved(Text, Name, Goal) :-
    tmp_file(csv, Base), file_name_extension(Base, Name, File),
    setup_call_cleanup(open(File, write, Out, [encoding(utf8)]), write(Out, Text), close(Out)),
    call_cleanup(call(Goal, File), delete_file(File)).

whole(Options, Rows, File) :- csv_read_file(File, Rows, Options).
by_row(Options, Row, File) :- csv_read_file_row(File, Row, Options).
rewritten(Rows, Back, File) :- csv_write_file(File, Rows), csv_read_file(File, Back).

written(Rows, Options, Text) :- phrase(csv(Rows, Options), Codes), string_codes(Text, Codes).

case(saved("\uFEFFname,n\r\n\"a\r\nb\",1\r\n\"say \"\"hi\"\", ok\",2.5\r\n", csv, whole([], _))).
case(saved("a,b\n\nc,d\n", csv, whole([], _))).
case(saved("a,b\n\nc,d\n\n", csv, whole([match_arity(false)], _))).
case(saved("a,b\rc,\r,d", csv, whole([], _))).
case(saved("", csv, whole([], _))).
case(saved("a\"b, \"c\"\n", csv, whole([], _))).
case(saved(" 1,\"3\",0x1A,1e3,+5,-5,1.,.5,007,- 1,2024-01-02,12 Main St\n", csv, whole([], _))).
case(saved(" 1,3,0x1A,1e3,+5,-5,1.,.5,007,- 1,2024-01-02,12 Main St,,é\n", csv, by_row([], _))).
case(saved(" a ,\" 1\",\t2\n", csv, whole([strip(true)], _))).
case(saved("\"a\",b\n", csv, whole([ignore_quotes(true)], _))).
case(saved("#x\nA,b\n#z,1\n", csv, whole([skip_header(#), case(down)], _))).
case(saved("a;1\n", csv, whole([separator(0';), convert(false), functor(r)], _))).
case(saved("a,b\n", csv, whole([arity(3)], _))).
case(saved("a\tb,c\n", tsv, whole([], _))).
case(saved("a,b\r\n\"c\r\n\r\nd\",\"\"\r\ne,1", csv, by_row([line(_)], _))).
case(saved("", csv, rewritten([row('a,b', 'q"', 1.5), row('x\ny', '', -1)], _))).
case(phrase(csv(_), `a,1\nb,2\n`)).
case(written([row(a, 'b c', 'd,e', 'f"g', "s", 1.5, '', 'a\nb')], [], _)).
case(written([row('a;b', 'c,d')], [separator(0';)], _)).
case(written([row(f(x))], [], _)).
case(csv_read_file('no such file', _)).
