% Place N queens on a chessboard so that none attacks another. Qs holds each column's row.
%
%     fcp-orpar solve examples/queens.pl -g 'queens(8, Qs)'
%     fcp-orpar solve examples/queens.pl -g 'queens(12, Qs)' --count

queens(N, Qs) :-
    numlist(1, N, Rows),
    place(Rows, [], Qs).

place([], Qs, Qs).
place(Rows, Placed, Qs) :-
    select(Row, Rows, Unused),
    safe(Placed, Row, 1),
    place(Unused, [Row|Placed], Qs).

safe([], _, _).
safe([Other|Others], Row, Distance) :-
    abs(Row - Other) =\= Distance,
    Further is Distance + 1,
    safe(Others, Row, Further).

main :-
    queens(8, Qs),
    writeln(Qs).
