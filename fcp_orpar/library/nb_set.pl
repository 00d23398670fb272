% Sets, up to variance, whose additions survive backtracking: nb_set(Root, Size).
% Root is empty or node(Hash, element(X), Lower, Higher). Ordering by hash keeps the tree shallow without
% rotations, so an addition changes one argument and copies only the new element.

empty_nb_set(Set) :-
    ( var(Set) -> duplicate_term(nb_set(empty, 0), Set) ; Set = nb_set(empty, 0) ).

size_nb_set(nb_set(_, Size), Size).

add_nb_set(X, Set) :- add_nb_set(X, Set, _).

add_nb_set(X, Set, New) :-
    '$terms_hash'(X, Hash),
    (   '$nb_set_vacancy'(Set, 1, Hash, X, Parent, Position)
    ->  New = true,
        nb_setarg(Position, Parent, node(Hash, element(X), empty, empty)),
        arg(2, Set, Before),
        Size is Before + 1,
        nb_setarg(2, Set, Size)
    ;   New = false
    ).

% Fails if X is there already.
'$nb_set_vacancy'(Term, Index, Hash, X, Parent, Position) :-
    arg(Index, Term, Node),
    (   Node = node(Here, element(Y), _, _)
    ->  (   Hash < Here
        ->  Next = 3
        ;   \+ ( Hash =:= Here, X =@= Y ),
            Next = 4
        ),
        '$nb_set_vacancy'(Node, Next, Hash, X, Parent, Position)
    ;   Parent = Term,
        Position = Index
    ).

nb_set_to_list(nb_set(Root, _), List) :-
    ( var(Root) -> instantiation_error(Root) ; true ),
    '$nb_set_elements'(Root, Elements, []),
    sort(Elements, List).

'$nb_set_elements'(empty, Tail, Tail).
'$nb_set_elements'(node(_, element(X), Lower, Higher), [X|Elements], Tail) :-
    '$nb_set_elements'(Lower, Elements, Middle),
    '$nb_set_elements'(Higher, Middle, Tail).

gen_nb_set(Set, X) :-
    nb_set_to_list(Set, List),
    member(X, List).
