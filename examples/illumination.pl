% Put a light in each column of a room, at least Gap rows away from the light in the column before.
% Finding out whether a place can hold a light is slow, and is done for all columns side by side.
%
%     fcp-orpar solve examples/illumination.pl -g 'illumination(8, 3, Rows)' -n 1

illumination(Size, Gap, Rows) :-
    numlist(1, Size, Columns),
    lights(Columns, Size, Rows),
    spread(Rows, Gap).

lights([], _, []).
lights([Column|Columns], Size, [Row|Rows]) :-
    light(Column, Size, Row) & lights(Columns, Size, Rows).

light(Column, Size, Row) :-
    between(1, Size, Row),
    pause(20000),
    (Row + 2 * Column) mod 3 =:= 0.

spread([_], _).
spread([Row, Next|Rows], Gap) :-
    abs(Row - Next) >= Gap,
    spread([Next|Rows], Gap).

pause(0) :- !.
pause(N) :- M is N - 1, pause(M).

main :-
    once(illumination(8, 3, Rows)),
    writeln(Rows).
