:- include('cases.inc').
:- use_module(library(lazy_lists)).

next(N, M, N) :- M is N + 1, flag(made, Made, Made + 1).

naturals(Front, Made) :-
    flag(made, _, 0), lazy_list(next, 0, List),
    ( List = [_, _, 7|_] -> true ; length(Front, 4), append(Front, _, List) ),
    flag(made, Made, Made).

lines(Text, Options, Lines) :- open_string(Text, In), lazy_list(lazy_read_lines(In, Options), Lines), lazy_list_materialize(Lines).
terms(Text, Count) :- open_string(Text, In), lazy_list(lazy_read_terms(In, [chunk(2)]), Terms), lazy_list_length(Terms, Count).
found(A, B, C) :- lazy_findall(X, between(1, inf, X), List), List = [A, B, C|_].
all(List) :- lazy_findall(2, X, member(X, [a, b, c]), List), lazy_list_materialize(List).
codes(Word) :- open_string("ab cd", In), stream_to_lazy_list(In, Codes), once(append(Word, [0' |_], Codes)).

case(naturals(_, _)).
case(lines("a\nb\nc", [chunk(2), as(atom)], _)).
case(terms("a. b(_). c.", _)).
case(found(_, _, _)).
case(all(_)).
case(codes(_)).
