% Writing and reading a file of N records, and churning through clauses and atoms.
:- use_module(library(csv)).
:- use_module(library(http/json)).
:- dynamic seen/1.

record(N, row(I, Name, 'in, quotes', Price)) :- between(1, N, I), atom_concat(item, I, Name), Price is I / 4.0.

writes(Kind, File, N) :- setup_call_cleanup(open(File, write, Out), write_all(Kind, N, Out), close(Out)).

write_all(lines, N, Out) :- forall(between(1, N, I), format(Out, "line ~d of the file~n", [I])).
write_all(terms, N, Out) :- forall(record(N, Row), format(Out, "~q.~n", [Row])).
write_all(csv, N, Out) :- findall(Row, record(N, Row), Rows), csv_write_stream(Out, Rows, []).
write_all(json, N, Out) :-
    findall(_{id: I, name: Name, price: Price}, record(N, row(I, Name, _, Price)), Items),
    json_write_dict(Out, Items, [width(0)]).

reads(Kind, File, N) :- setup_call_cleanup(open(File, read, In), read_all(Kind, In, Count), close(In)), Count == N.

read_all(lines, In, N) :- count(read_line_to_string(In), 0, N).
read_all(terms, In, N) :- count(read(In), 0, N).
read_all(csv, In, N) :- csv_read_stream(In, Rows, []), length(Rows, N).
read_all(csv_rows, In, N) :- csv_options(Options, []), count(next_row(In, Options), 0, N).
read_all(json, In, N) :- json_read_dict(In, Items), length(Items, N).
read_all(characters, In, N) :- newlines(In, 0, N).
read_all(grammar, In, N) :- phrase_from_stream(lines(0, N), In).

next_row(In, Options, Row) :- csv_read_row(In, Row, Options).

count(Read, N0, N) :- call(Read, Item), ( Item == end_of_file -> N = N0 ; N1 is N0 + 1, count(Read, N1, N) ).

newlines(In, N0, N) :-
    get_char(In, Char),
    ( Char == end_of_file -> N = N0 ; Char == '\n' -> N1 is N0 + 1, newlines(In, N1, N) ; newlines(In, N0, N) ).

lines(N0, N) --> [Code], !, { Code =:= 10 -> N1 is N0 + 1 ; N1 = N0 }, lines(N1, N).
lines(N, N) --> [].

asserts(N) :-
    Rounds is N // 10000,
    forall(between(1, Rounds, _), ( forall(between(1, 10000, I), assertz(seen(I))), retractall(seen(_)) )).

atoms(N) :- forall(between(1, N, I), atom_concat(passing, I, _)).
