% Running a grammar over a file or a stream. The text is read whole before the grammar starts.

phrase_from_file(Grammar, File) :- phrase_from_file(Grammar, File, []).

phrase_from_file(Grammar, File, Options) :-
    read_file_to_codes(File, Codes, Options),
    phrase(Grammar, Codes).

phrase_from_stream(Grammar, Stream) :-
    read_stream_to_codes(Stream, Codes),
    phrase(Grammar, Codes).

stream_to_lazy_list(Stream, Codes) :- read_stream_to_codes(Stream, Codes).

% The position is given as the number of codes before the end.
lazy_list_character_count(end_of_file-Left, Codes, Codes) :- '$skip_list'(Left, Codes, _).

lazy_list_location(Location) --> lazy_list_character_count(Location).

syntax_error(Problem) -->
    lazy_list_location(Location),
    { throw(error(syntax_error(Problem), Location)) }.
