% Running a grammar over a file or a stream. A short text is read whole, so that it needs no coroutining and its
% search can be shared. A long one, or a pipe, is read as the grammar gets to it.

phrase_from_file(Grammar, File) :- phrase_from_file(Grammar, File, []).

phrase_from_file(Grammar, File, Options) :-
    '$readutil_open'(File, Options, Stream),
    (   '$pio_whole'(Stream, Text)
    ->  close(Stream),
        '$pio_phrase'(Grammar, Text, file(File))
    ;   call_cleanup('$pio_lazily'(Grammar, Stream), close(Stream))
    ).

phrase_from_stream(Grammar, Stream) :-
    ( '$pio_whole'(Stream, Text) -> '$pio_phrase'(Grammar, Text, stream(Stream)) ; '$pio_lazily'(Grammar, Stream) ).

'$pio_whole'(Stream, Text) :- '$is_short_input'(Stream, 1000000), read_string(Stream, _, Text).

'$pio_phrase'(Grammar, Text, Origin) :-
    b_setval('$pio', whole(Origin, Text)),
    string_codes(Text, Codes),
    phrase(Grammar, Codes).

% The grammar is found only after coroutining has been turned on, and so runs as the code for that.
'$pio_lazily'(Grammar, Stream) :-
    b_setval('$pio', Stream),
    stream_to_lazy_list(Stream, Codes),
    Parse = phrase(Grammar),
    call(Parse, Codes).

stream_to_lazy_list(Stream, Codes) :- lazy_list('$pio_block'(Stream), Codes).

'$pio_block'(Stream, Codes, Tail) :- '$pending_text'(Stream, 16384, Text), '$lazy_codes'(Text, Codes, Tail).

% Outside these, the place is given as the number of codes before the end.
lazy_list_location(Location, Codes, Codes) :-
    '$pio_left'(Codes, 0, Left),
    ( nb_current('$pio', Source), '$pio_place'(Source, Left, Place) -> Location = Place ; Location = end_of_file-Left ).

% After backtracking, the stream is ahead by the blocks that were kept.
'$pio_left'(Codes, Before, Left) :-
    '$skip_list'(Known, Codes, Tail),
    Seen is Before + Known,
    ( '$lazy_kept'(Tail, More) -> '$pio_left'(More, Seen, Left) ; Left = Seen ).

'$pio_place'(Source, Left, Place) :-
    (   Source = whole(Origin, Text)
    ->  sub_string(Text, 0, Offset, Left, Front),
        split_string(Front, "\n", "", Lines),
        length(Lines, Line),
        last(Lines, Last),
        string_length(Last, Column),
        Origin =.. [Kind, Name],
        Place =.. [Kind, Name, Line, Column, Offset]
    ;   '$place_before'(Source, Left, Place)
    ).

lazy_list_character_count(Count) -->
    lazy_list_location(Location),
    { arg(4, Location, Offset) -> Count = Offset ; Count = Location }.

syntax_error(Problem) -->
    lazy_list_location(Location),
    { throw(error(syntax_error(Problem), Location)) }.
