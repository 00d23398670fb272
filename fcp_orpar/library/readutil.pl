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
    '$readable_file'(File, Options, Path),
    open(Path, read, Stream, OpenOptions).

'$readutil_only'(Options, Wanted, Kept) :-
    must_be(list, Options),
    findall(Option, ( member(Option, Wanted), option(Option, Options) ), Kept).

%!  readln(-Words, -Last, +Stops, +Letters, +Case)
%   Reads words and numbers up to a stop. Letters are the codes, besides letters, that a word may have.
readln(Words) :- readln(Words, _).
readln(Words, Last) :- readln(Words, Last, [0'\n], `_0123456789`, uppercase).

readln(Words, Last, Stops, Letters, Case) :-
    ( var(Stops) -> Stops = [0'\n] ; true ),
    ( var(Letters) -> Letters = `_0123456789` ; true ),
    '$readln_codes'(Stops, Read, Last),
    ( Case == lowercase -> maplist(to_lower, Read, Codes) ; Codes = Read ),
    '$readln_words'(Letters, Words, Codes, []).

'$readln_codes'(Stops, Codes, Last) :-
    get_code(Code),
    (   Code =:= -1 -> Codes = [], Last = end_of_file
    ;   memberchk(Code, Stops) -> Codes = [Code], Last = Code
    ;   Codes = [Code|Rest], '$readln_codes'(Stops, Rest, Last)
    ).

'$readln_words'(Letters, Words) -->
    blanks,
    (   digits([D|Ds])
    ->  ( ".", digits([F|Fs]) -> { append([D|Ds], [0'., F|Fs], Codes) } ; { Codes = [D|Ds] } ),
        { number_codes(Word, Codes) }
    ;   '$readln_letters'(Letters, [C|Cs]) -> { atom_codes(Word, [C|Cs]) }
    ;   [C] -> { char_code(Word, C) }
    ),
    !,
    { Words = [Word|Rest] },
    '$readln_words'(Letters, Rest).
'$readln_words'(_, []) --> blanks.

'$readln_letters'(Letters, Codes) -->
    (   [C], { code_type(C, alpha), \+ code_type(C, digit), C =\= 0'_ ; memberchk(C, Letters) }
    ->  { Codes = [C|Rest] }, '$readln_letters'(Letters, Rest)
    ;   { Codes = [] }
    ).
