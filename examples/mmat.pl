% Matrix multiplication, with every row of the product a goal of its own.
%
%     fcp-orpar solve examples/mmat.pl -g 'product_sum(500, Sum)'

% The second matrix is given by its columns.
mmat([], _, []).
mmat([Row|Rows], Columns, [Product|Products]) :-
    row(Columns, Row, Product) & mmat(Rows, Columns, Products).

row([], _, []).
row([Column|Columns], Row, [Entry|Entries]) :-
    dot(Row, Column, 0, Entry),
    row(Columns, Row, Entries).

dot([], [], Sum, Sum).
dot([X|Xs], [Y|Ys], Sum0, Sum) :-
    Sum1 is Sum0 + X * Y,
    dot(Xs, Ys, Sum1, Sum).

% The sum of the entries of the square of the N by N matrix whose entries are I + J.
product_sum(N, Sum) :-
    findall(Row, ( between(1, N, I), Low is I + 1, High is I + N, numlist(Low, High, Row) ), Matrix),
    mmat(Matrix, Matrix, Product),
    maplist(sum_list, Product, Sums),
    sum_list(Sums, Sum).

main :-
    product_sum(50, Sum),
    writeln(Sum).
