% Sets of integers. Inside the library one is a list of runs Low-High, ascending and with gaps between them.
% The first may start at inf and the last may end at sup. Programs get it wrapped as fdset(Runs).

'$fd_runs'(Domain, Runs) :-
    (   '$fd_pieces'(Domain, Pieces, [])
    ->  '$fd_join'(Pieces, Runs)
    ;   domain_error(clpfd_domain, Domain)
    ).

'$fd_pieces'(Domain, _, _) :- var(Domain), !, instantiation_error(Domain).
'$fd_pieces'(Low..High, Pieces, Tail) :-
    !,
    '$fd_is_bound'(Low, inf),
    '$fd_is_bound'(High, sup),
    ( '$fd_below'(High, Low) -> Pieces = Tail ; Pieces = [Low-High|Tail] ).
'$fd_pieces'(A \/ B, Pieces, Tail) :- !, '$fd_pieces'(A, Pieces, Middle), '$fd_pieces'(B, Middle, Tail).
'$fd_pieces'(\ Domain, Pieces, Tail) :-
    !,
    '$fd_pieces'(Domain, Inside, []),
    '$fd_join'(Inside, Runs),
    '$fd_complement'(Runs, Outside),
    append(Outside, Tail, Pieces).
'$fd_pieces'(N, [N-N|Tail], Tail) :- integer(N).

'$fd_is_bound'(Bound, Infinity) :-
    ( var(Bound) -> instantiation_error(Bound) ; integer(Bound) -> true ; Bound == Infinity ).

'$fd_below'(A, B) :- ( integer(A), integer(B) -> A < B ; A \== B, ( A == inf -> true ; B == sup ) ).

% From runs in any order, which may overlap.
'$fd_join'(Pieces, Runs) :-
    (   Pieces = [_, _|_]
    ->  '$fd_keyed'(Pieces, Keyed),
        keysort(Keyed, [_-(Low-High)|Sorted]),
        '$fd_join'(Sorted, Low, High, Runs)
    ;   Runs = Pieces
    ).

'$fd_keyed'([], []).
'$fd_keyed'([Low-High|Pieces], [Key-(Low-High)|Keyed]) :-
    ( Low == inf -> Key = Low ; Key = from(Low) ),
    '$fd_keyed'(Pieces, Keyed).

'$fd_join'([], Low, High, [Low-High]).
'$fd_join'([_-(From-To)|Sorted], Low, High, Runs) :-
    (   integer(High), integer(From), High + 1 < From
    ->  Runs = [Low-High|More],
        '$fd_join'(Sorted, From, To, More)
    ;   '$fd_below'(High, To)
    ->  '$fd_join'(Sorted, Low, To, Runs)
    ;   '$fd_join'(Sorted, Low, High, Runs)
    ).

'$fd_complement'(Runs, Others) :- '$fd_gaps'(Runs, inf, Others).

'$fd_gaps'([], From, [From-sup]).
'$fd_gaps'([Low-High|Runs], From, Gaps) :-
    ( Low == inf -> Gaps = More ; To is Low - 1, Gaps = [From-To|More] ),
    ( High == sup -> More = [] ; Next is High + 1, '$fd_gaps'(Runs, Next, More) ).

'$fd_union'(A, B, Runs) :- append(A, B, Pieces), '$fd_join'(Pieces, Runs).

'$fd_difference'(A, B, Runs) :-
    '$fd_complement'(A, NotA),
    '$fd_union'(NotA, B, Others),
    '$fd_complement'(Others, Runs).

'$fd_intersection'(A, B, Runs) :- '$fd_complement'(B, NotB), '$fd_difference'(A, NotB, Runs).

'$fd_runs_of_integers'(Integers, Runs) :- pairs_keys_values(Pieces, Integers, Integers), '$fd_join'(Pieces, Runs).

'$fd_domain'([], 1..0).
'$fd_domain'([Run|Runs], Domain) :- '$fd_range'(Run, First), foldl('$fd_with_range', Runs, First, Domain).

'$fd_with_range'(Run, Before, Before \/ Range) :- '$fd_range'(Run, Range).

'$fd_range'(Low-High, Range) :- ( Low == High -> Range = Low ; Range = Low..High ).

'$fd_member'(up, Runs, Value) :- member(Low-High, Runs), between(Low, High, Value).
'$fd_member'(down, Runs, Value) :-
    reverse(Runs, Descending),
    member(Low-High, Descending),
    between(Low, High, Rising),
    Value is High + Low - Rising.

'$fd_set'(Set, Runs) :- ( var(Set) -> instantiation_error(Set) ; Set = fdset(Runs) ).

is_fdset(Set) :-
    nonvar(Set),
    Set = fdset(Runs),
    ground(Runs),
    is_list(Runs),
    forall(member(Run, Runs), ( Run = Low-High, '$fd_pieces'(Low..High, [_], []) )),
    '$fd_join'(Runs, Runs).

empty_fdset(fdset([])).

empty_interval(Low, High) :- '$fd_below'(High, Low).

fdset_parts(Set, Low, High, Rest) :-
    (   nonvar(Set)
    ->  Set = fdset([Low-High|Runs]),
        Rest = fdset(Runs)
    ;   '$fd_runs'(Low..High, [Run]),
        '$fd_set'(Rest, Runs),
        Set = fdset([Run|Runs]),
        is_fdset(Set)
    ).

fdset_interval(Set, Low, High) :- fdset_parts(Set, Low, High, fdset([])).

fdset_singleton(Set, Element) :- fdset_interval(Set, Element, Element).

fdset_min(Set, Min) :- '$fd_set'(Set, [Min-_|_]).

fdset_max(Set, Max) :- '$fd_set'(Set, Runs), last(Runs, _-Max).

fdset_size(Set, Size) :- '$fd_set'(Set, Runs), foldl('$fd_add_size', Runs, 0, Size).

'$fd_add_size'(Low-High, Size0, Size) :-
    ( integer(Size0), integer(Low), integer(High) -> Size is Size0 + High - Low + 1 ; Size = sup ).

list_to_fdset(List, fdset(Runs)) :- must_be(list(integer), List), '$fd_runs_of_integers'(List, Runs).

fdset_to_list(Set, List) :- findall(Element, fdset_member(Element, Set), List).

range_to_fdset(Domain, Set) :- '$fd_runs'(Domain, Runs), Set = fdset(Runs).

fdset_to_range(Set, Domain) :- '$fd_set'(Set, Runs), '$fd_domain'(Runs, Domain).

fdset_add_element(Set0, Element, Set) :- list_to_fdset([Element], One), fdset_union(Set0, One, Set).

fdset_del_element(Set0, Element, Set) :- list_to_fdset([Element], One), fdset_subtract(Set0, One, Set).

fdset_disjoint(A, B) :- fdset_intersection(A, B, fdset([])).

fdset_intersect(A, B) :- \+ fdset_disjoint(A, B).

fdset_intersection(A, B, Set) :- '$fd_combine'('$fd_intersection', A, B, Set).

fdset_subtract(A, B, Set) :- '$fd_combine'('$fd_difference', A, B, Set).

fdset_union(A, B, Set) :- '$fd_combine'('$fd_union', A, B, Set).

fdset_union(Sets, Set) :- must_be(list, Sets), foldl(fdset_union, Sets, fdset([]), Set).

'$fd_combine'(Operation, A, B, Set) :-
    '$fd_set'(A, RunsA),
    '$fd_set'(B, RunsB),
    call(Operation, RunsA, RunsB, Runs),
    Set = fdset(Runs).

fdset_complement(Set, Others) :- fdset_subtract(fdset([inf-sup]), Set, Others).

fdset_eq(A, B) :- '$fd_set'(A, Runs), '$fd_set'(B, Runs).

fdset_subset(A, B) :- fdset_subtract(A, B, fdset([])).

fdset_member(Element, Set) :-
    '$fd_set'(Set, Runs),
    (   var(Element)
    ->  ( fdset_size(Set, sup) -> instantiation_error(Set) ; '$fd_member'(up, Runs, Element) )
    ;   must_be(integer, Element),
        '$fd_intersection'(Runs, [Element-Element], [_])
    ).
