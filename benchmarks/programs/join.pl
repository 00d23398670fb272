% Joins over facts, by first and by later arguments. Each of 100 departments has 10 people in
% each of 2 cities, and everybody has 3 orders.

:- dynamic(person/3).
:- dynamic(order/3).
:- dynamic(department/2).

round :-
    ( person(_, _, _) -> true ; fill ),
    findall(Order, (department(D, _), person(A, D, City), person(B, D, City), A < B, order(Order, B, _)), Orders),
    length(Orders, Count),
    Count =:= 100 * 2 * 45 * 3.

fill :-
    forall(between(0, 99, D), (Floor is D mod 7, assertz(department(D, Floor)))),
    forall(between(0, 1999, P), (D is P mod 100, City is P // 1000, assertz(person(P, D, City)))),
    forall(between(0, 5999, O), (P is O mod 2000, Amount is O mod 97, assertz(order(O, P, Amount)))).
