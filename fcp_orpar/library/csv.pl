% Comma-separated values. `builtins/csv.py` has the syntax of a record.

csv_read_file(File, Rows) :- csv_read_file(File, Rows, []).

csv_read_file(File, Rows, Options) :-
    '$csv_for_file'(File, Options, Own),
    setup_call_cleanup('$readutil_open'(File, Options, Stream), csv_read_stream(Stream, Rows, Own), close(Stream)).

'$csv_for_file'(File, Options, Own) :-
    (   \+ option(separator(_), Options), atomic(File), file_name_extension(_, Extension, File),
        downcase_atom(Extension, tsv)
    ->  Own = [separator(0'\t)|Options]
    ;   Own = Options
    ).

csv_read_stream(Stream, Rows, Options) :-
    csv_options(Settings, Options),
    arg(9, Settings, Header),
    '$csv_skip'(Stream, Header),
    '$csv_rows'(Stream, Settings, Read),
    Rows = Read.

'$csv_skip'(Stream, Header) :-
    (   text_to_string(Header, Mark), string_length(Mark, Length), Length > 0, peek_string(Stream, Length, Mark)
    ->  read_line_to_string(Stream, _),
        '$csv_skip'(Stream, Header)
    ;   true
    ).

'$csv_rows'(Stream, Settings, Rows) :-
    '$csv_row'(Stream, Settings, true, Row),
    ( Row == end_of_file -> Rows = [] ; Rows = [Row|Rest], '$csv_rows'(Stream, Settings, Rest) ).

csv(Rows) --> csv(Rows, []).

csv(Rows, Options, Codes, Rest) :-
    (   var(Codes), \+ attvar(Codes)
    ->  with_output_to(codes(Codes, Rest), ( current_output(Stream), csv_write_stream(Stream, Rows, Options) ))
    ;   lazy_list_materialize(Codes),
        setup_call_cleanup(open_string(Codes, Stream), csv_read_stream(Stream, Rows, Options), close(Stream)),
        Rest = []
    ).

csv_options(csv_options(Separator, Strip, Literal, Convert, Case, Name, Arity, Match, Header), Options) :-
    option(separator(Code), Options, 0',),
    must_be(between(1, 0x10ffff), Code),
    char_code(Separator, Code),
    option(strip(Strip), Options, false),
    option(ignore_quotes(Literal), Options, false),
    option(convert(Convert), Options, true),
    option(match_arity(Match), Options, true),
    maplist(must_be(boolean), [Strip, Literal, Convert, Match]),
    option(case(Case), Options, preserve),
    must_be(oneof([preserve, up, down]), Case),
    option(functor(Name), Options, row),
    must_be(atom, Name),
    ignore(option(arity(Arity), Options)),
    option(skip_header(Header), Options, '').

csv_read_file_row(File, Row, Options) :-
    '$csv_for_file'(File, Options, Own),
    csv_options(Settings, Own),
    setup_call_cleanup('$readutil_open'(File, Options, Stream), '$csv_each'(Stream, Settings, Own, Row), close(Stream)).

'$csv_each'(Stream, Settings, Options, Row) :-
    between(1, inf, Number),
    csv_read_row(Stream, Found, Settings),
    (   Found == end_of_file
    ->  !, fail
    ;   ignore(option(line(Number), Options)),
        Row = Found
    ).

csv_read_row(Stream, Row, Settings) :-
    (   nonvar(Settings), Settings = csv_options(Separator, _, _, _, Case, _, _, _, _), is_of_type(char, Separator),
        memberchk(Case, [preserve, up, down])
    ->  '$csv_row'(Stream, Settings, false, Row)
    ;   '$wrong_type'(csv_options, Settings, csv_read_row/3)
    ).

% Row by row, a CRLF between quotes is read as a newline.
'$csv_row'(Stream, Settings, KeepsReturns, Row) :-
    '$csv_record'(Stream, Settings, KeepsReturns, Values),
    (   Values == end_of_file
    ->  Row = Values
    ;   Settings = csv_options(_, _, _, _, _, Name, Arity, Match, _),
        Found =.. [Name|Values],
        functor(Found, _, Count),
        ( ( Arity = Count ; Match == false ) -> Row = Found ; '$csv_ragged'(Stream, Arity, Count) )
    ).

csv_write_file(File, Rows) :- csv_write_file(File, Rows, []).

% The rows are checked first, so that a bad one leaves the file as it was.
csv_write_file(File, Rows, Options) :-
    '$csv_for_file'(File, Options, Own),
    '$csv_writable'(Rows, Own, Separator),
    '$readutil_only'(Options, [bom(_), encoding(_)], OpenOptions),
    setup_call_cleanup(open(File, write, Stream, OpenOptions), '$csv_write'(Stream, Rows, Separator), close(Stream)).

csv_write_stream(Stream, Rows, Options) :-
    '$csv_writable'(Rows, Options, Separator),
    '$csv_write'(Stream, Rows, Separator).

'$csv_writable'(Rows, Options, Separator) :-
    ( Options == [] -> Separator = (',') ; csv_options(Settings, Options), arg(1, Settings, Separator) ),
    must_be(list, Rows),
    maplist('$csv_checked', Rows).

'$csv_checked'(Row) :-
    ( compound(Row) -> Row =.. [_|Fields], '$csv_atomic'(Fields) ; '$wrong_type'(compound, Row, csv/3) ).

'$csv_atomic'([]).
'$csv_atomic'([Field|Fields]) :- ( atomic(Field) -> '$csv_atomic'(Fields) ; '$wrong_type'(number, Field, csv/3) ).

'$csv_write'(Stream, Rows, Separator) :-
    string_concat("\"\r\n", Separator, Special),
    '$csv_lines'(Rows, Stream, Separator, Special).

'$csv_lines'([], _, _, _).
'$csv_lines'([Row|Rows], Stream, Separator, Special) :-
    Row =.. [_|Fields],
    '$csv_fields'(Fields, '', Stream, Separator, Special),
    '$csv_lines'(Rows, Stream, Separator, Special).

'$csv_fields'([], _, Stream, _, _) :- write(Stream, '\r\n').
'$csv_fields'([Field|Fields], Before, Stream, Separator, Special) :-
    (   \+ number(Field), split_string(Field, Special, "", [_, _|_])
    ->  split_string(Field, "\"", "", Parts),
        write(Stream, Before),
        '$csv_quoted'(Parts, Stream)
    ;   format(Stream, '~a~w', [Before, Field])
    ),
    '$csv_fields'(Fields, Separator, Stream, Separator, Special).

% Each part gets its own quotes, which doubles those that were between them.
'$csv_quoted'([], _).
'$csv_quoted'([Part|Parts], Stream) :- format(Stream, '"~a"', [Part]), '$csv_quoted'(Parts, Stream).
