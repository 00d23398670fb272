:- include('cases.inc').

letters([]) --> [].
letters([X|Xs]) --> [X], letters(Xs).

parsed(Text, Grammar) :-
    tmp_file(pio, File),
    setup_call_cleanup(open(File, write, Stream), write(Stream, Text), close(Stream)),
    call_cleanup(phrase_from_file(Grammar, File), delete_file(File)).

streamed(Text, Grammar) :- open_string(Text, Stream), phrase_from_stream(Grammar, Stream).

case(parsed("ab", (letters(_), letters(_)))).
case(parsed("ab", "a")).
case(parsed("", letters(_))).
case(parsed("ab", ("a", syntax_error(oops)))).
case(streamed("xy", letters(_))).
case(phrase_from_file([], 'no such file', [])).
