% 0/1 knapsack by branch and bound, with the best value in a flag.
item(I, item(W, V)) :- W is 20 + (I * I * 31 + I * 7) mod 61, V is W + 10 + I mod 4.
pack([], _, Value, _, Value).
pack([item(W, V)|Items], Room, Value, Left, Total) :-
    flag(best, Best, Best), Value + Left > Best, Rest is Left - V,
    (   W =< Room, Less is Room - W, More is Value + V, pack(Items, Less, More, Rest, Total)
    ;   pack(Items, Room, Value, Rest, Total)
    ).
main :-
    findall(Item, ( between(1, 26, I), item(I, Item) ), Items),
    aggregate_all(sum(V), member(item(_, V), Items), All),
    forall(pack(Items, 600, 0, All, Total), flag(best, Best, max(Best, Total))),
    flag(best, Most, Most), print(Most), nl.
