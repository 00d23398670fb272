:- include('cases.inc').

collected(Goal, X, Size, List, Generated) :-
    empty_nb_set(Set),
    forall(Goal, add_nb_set(X, Set)),
    size_nb_set(Set, Size),
    nb_set_to_list(Set, List),
    findall(Y, gen_nb_set(Set, Y), Generated).

novelties(Xs, Flags) :- empty_nb_set(Set), findall(New, (member(X, Xs), add_nb_set(X, Set, New)), Flags).

case(collected(member(X, [c,a,"s",c,1.5,f(b),[],[1]]), X, _, _, _)).
case(collected(fail, _, _, _, _)).
case(collected((between(1, 200, I), X is I * I mod 17), X, _, _, _)).
case(novelties([a,a,f(_),f(_),g(X,X),g(_,_),_,_], _)).
