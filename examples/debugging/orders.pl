% The totals of some orders, with three mistakes for docs/debugging.md to find.
price(apple, 3).
price(pear, 4).
price(fig, _).

order(o1, [apple-2, pear-1]).
order(o2, [apple-1, fig-3]).
order(o3, [apple-1, plum-2]).

line_total(Item-Count, Total) :- price(Item, Price), Total is Price * Count.

total([], 0).
total([Line|Lines], Total) :-
    line_total(Line, First),
    total(Lines, Rest),
    Total is First + Rest.

order_total(Order, Total) :- order(Order, Lines), total(Lines, Total).

report :- forall(order_total(Order, Total), format("~w: ~w~n", [Order, Total])).

size(Order, Size) :- order(Order, Lines), lenght(Lines, Size).
