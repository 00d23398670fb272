% Reading whole lines, streams and files.

% Unlike read_line_to_codes/2, this keeps the newline, and closes the list only at the end of the stream.
read_line_to_codes(Stream, Codes, Tail) :-
    get_code(Stream, Code),
    (   Code =:= -1
    ->  Codes = [],
        Tail = []
    ;   Code =:= 0'\n
    ->  Codes = [Code|Tail]
    ;   Codes = [Code|Rest],
        read_line_to_codes(Stream, Rest, Tail)
    ).

read_stream_to_codes(Stream, Codes) :- read_stream_to_codes(Stream, Codes, []).

read_stream_to_codes(Stream, Codes, Tail) :-
    read_string(Stream, _, Text),
    string_codes(Text, Read),
    append(Read, Tail, Codes).

read_file_to_string(File, Text, Options) :-
    '$readutil_open'(File, Options, Stream),
    call_cleanup(read_string(Stream, _, Read), close(Stream)),
    Text = Read.

read_file_to_codes(File, Codes, Options) :-
    read_file_to_string(File, Text, Options),
    string_codes(Text, Read),
    option(tail(Tail), Options, []),
    append(Read, Tail, Codes).

read_file_to_terms(File, Terms, Options) :-
    '$readutil_open'(File, Options, Stream),
    '$readutil_only'(Options, [double_quotes(_), syntax_errors(_)], ReadOptions),
    call_cleanup('$readutil_terms'(Stream, ReadOptions, Read), close(Stream)),
    option(tail(Tail), Options, []),
    append(Read, Tail, Terms).

'$readutil_terms'(Stream, Options, Terms) :-
    read_term(Stream, Term, Options),
    (   Term == end_of_file
    ->  Terms = []
    ;   Terms = [Term|Rest],
        '$readutil_terms'(Stream, Options, Rest)
    ).

'$readutil_open'(File, Options, Stream) :-
    '$readutil_only'(Options, [bom(_), encoding(_), type(_)], OpenOptions),
    open(File, read, Stream, OpenOptions).

'$readutil_only'(Options, Wanted, Kept) :-
    must_be(list, Options),
    findall(Option, ( member(Option, Wanted), option(Option, Options) ), Kept).
