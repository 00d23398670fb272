% Input and output that needs control, or has several solutions.

%!  format(+Output, +Template, +Arguments)
%   Formatting into a term has no side effect, so it is a different built-in and any worker can run it.
format(Output, Template, Arguments) :-
    (   compound(Output)
    ->  '$format_sink'(Output, Template, Arguments)
    ;   '$format_stream'(Output, Template, Arguments)
    ).

%!  with_output_to(+Sink, :Goal)
%   A goal that only writes one term needs no stream.
with_output_to(Sink, Goal) :-
    compound(Sink), nonvar(Goal), '$only_writes'(Goal, Template, Term), '$is_text_sink'(Sink),
    !,
    '$format_sink'(Sink, Template, [Term]).
with_output_to(Stream, Goal) :-
    nonvar(Stream), \+ '$plain_sink'(Stream, "", _), is_stream(Stream),
    !,
    current_output(Before),
    setup_call_cleanup(set_output(Stream), once(Goal), set_output(Before)).
with_output_to(Sink, Goal) :-
    '$begin_capture'(Sink),
    (   catch(Goal, Ball, ( '$end_capture'(_), '$rethrow'(Ball) ))
    ->  '$end_capture'(Text),
        ( '$plain_sink'(Sink, Text, Filled) -> Sink = Filled ; '$fill_sink'(Sink, Text) )
    ;   '$end_capture'(_),
        fail
    ).

'$only_writes'(write(Term), '~w', Term).
'$only_writes'(writeq(Term), '~q', Term).

'$is_text_sink'(string(_)).
'$is_text_sink'(atom(_)).
'$is_text_sink'(codes(_)).
'$is_text_sink'(chars(_)).

'$plain_sink'(string(_), Text, string(Text)).
'$plain_sink'(atom(_), Text, atom(Atom)) :- atom_string(Atom, Text).
'$plain_sink'(codes(_), Text, codes(Codes)) :- string_codes(Text, Codes).

%!  format_predicate(+Character, :Head)
%   Only for a character that format/2 does not know.
format_predicate(Character, Qualified) :-
    ( integer(Character) -> char_code(Letter, Character) ; must_be(char, Character), Letter = Character ),
    ( sub_atom('acdDeEfgGiIknNpqrRstwW@|+~', _, _, _, Letter) -> permission_error(modify, format_character, Letter) ; true ),
    strip_module(Qualified, Module, Head),
    functor(Head, Name, Arity),
    ( Arity > 0 -> Taken is Arity - 1 ; domain_error(format_predicate, Head) ),
    asserta('$format_predicate'(Letter, Module:Name, Taken)).

'$format_directive'(Letter, Closure, Taken) :- '$stored'('$format_predicate'(Letter, Closure, Taken)).

writef(Template) :-
    writef(Template, []).

%!  stream_property(?Stream, ?Property)
stream_property(Stream, Property) :-
    '$stream_properties'(Stream, Property, Pairs),
    member(Stream-Property, Pairs).

%!  stream_position_data(?Field, +Position, ?Value)
stream_position_data(char_count, '$stream_position'(Count, _, _, _), Count).
stream_position_data(line_count, '$stream_position'(_, Count, _, _), Count).
stream_position_data(line_position, '$stream_position'(_, _, Count, _), Count).
stream_position_data(byte_count, '$stream_position'(_, _, _, Count), Count).

%!  tmp_file_stream(+Encoding, -File, -Stream)
%!  tmp_file_stream(-File, -Stream, +Options)
tmp_file_stream(Encoding, File, Stream) :-
    atom(Encoding),
    !,
    (   Encoding == binary
    ->  tmp_file_stream(File, Stream, [type(binary)])
    ;   tmp_file_stream(File, Stream, [encoding(Encoding)])
    ).
tmp_file_stream(File, Stream, Options) :-
    tmp_file(stream, Base),
    (   memberchk(extension(Extension), Options)
    ->  file_name_extension(Base, Extension, File)
    ;   File = Base
    ),
    open(File, write, Stream, Options).

%!  copy_stream_data(+From, +To)
copy_stream_data(From, To) :-
    '$pending_text'(From, 65536, Text),
    ( Text == "" -> true ; write(To, Text), copy_stream_data(From, To) ).

read_pending_codes(Stream, Codes, Tail) :- '$pio_block'(Stream, Codes, Tail).

current_stream(File, Mode, Stream) :- stream_property(Stream, file_name(File)), stream_property(Stream, mode(Mode)).
