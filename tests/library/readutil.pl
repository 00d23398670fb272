:- include('cases.inc').

from_text(Text, Stream, Goal) :- \+ \+ (open_string(Text, Stream), Goal, close(Stream), arg(2, Goal, Read), show(Read)).

from_file(Text, Reader, Options, Result) :-
    tmp_file(readutil, File),
    setup_call_cleanup(open(File, write, Stream), write(Stream, Text), close(Stream)),
    call_cleanup(call(Reader, File, Result, Options), delete_file(File)).

case(from_text("ab\ncd", S, read_line_to_codes(S, _, _))).
case(from_text("ab", S, read_line_to_codes(S, _, _))).
case(from_text("", S, read_line_to_codes(S, _, _))).
case(from_text("a\nb", S, read_stream_to_codes(S, _))).
case(from_text("a", S, read_stream_to_codes(S, _, _))).
case(from_file("a\nb", read_file_to_string, [], _)).
case(from_file("ab", read_file_to_codes, [encoding(utf8)], _)).
case(from_file("ab", read_file_to_codes, [tail(_)], _)).
case(from_file("a. f(X, X).", read_file_to_terms, [], _)).
case(from_file("a.", read_file_to_terms, [tail(_)], _)).
case(read_file_to_string('no such file', _, [])).
