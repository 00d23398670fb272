% The cheapest assignment of jobs, with the bound retracted and asserted inside the search.
:- dynamic cheapest/1.
cost(Worker, Job, Cost) :- Cost is 10 + (Worker * Worker * 17 + Job * 29 + Worker * Job * Job * 7) mod 53.
assign(_, [], Total) :- retract(cheapest(_)), asserta(cheapest(Total)), fail.
assign(Worker, Jobs, Sum) :-
    select(Job, Jobs, Rest), cost(Worker, Job, Cost), More is Sum + Cost,
    length(Rest, Left), cheapest(Bound), More + 10 * Left < Bound,
    Next is Worker + 1, assign(Next, Rest, More).
main :- numlist(1, 16, Jobs), assertz(cheapest(10000)), \+ assign(1, Jobs, 0), cheapest(Total), print(Total), nl.
