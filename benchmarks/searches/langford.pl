% Langford pairings, counted in a term that nb_setarg/3 changes.
pair(0, _) :- !.
pair(K, Row) :- length(Gap, K), append([K|Gap], [K|_], Pattern), somewhere(Pattern, Row), J is K - 1, pair(J, Row).
somewhere(Pattern, Pattern).
somewhere(Pattern, [_|Row]) :- somewhere(Pattern, Row).
main :-
    length(Row, 22), Count = count(0),
    (   pair(11, Row), arg(1, Count, N), M is N + 1, nb_setarg(1, Count, M), fail
    ;   print(Count), nl
    ).
