% Solutions grouped by the bindings of free variables, or taken a chunk at a time.

_^Goal :- call(Goal).

setof(Template, Goal, Set) :-
    bagof(Template, Goal, Bag),
    sort(Bag, Set).

bagof(Template, Quantified, Bag) :-
    '$bags_strip'(Quantified, Goal, Template, Bound),
    '$bags_free'(Goal, Bound, Free),
    (   Free == []
    ->  findall(Template, Goal, Found),
        Found \== [],
        Bag = Found
    ;   findall(Free-Template, Goal, Pairs),
        '$bags_align'(Pairs, _),
        keysort(Pairs, Sorted),
        group_pairs_by_key(Sorted, Groups),
        member(Free-Bag, Groups)
    ).

% Goal is Term without its leading V^, and Bound holds those V as well as Bound0.
'$bags_strip'(Term, Goal, Bound0, Bound) :-
    (   nonvar(Term), Term = Variables^Inner
    ->  '$bags_strip'(Inner, Goal, Variables-Bound0, Bound)
    ;   nonvar(Term), Term = Module:Inner
    ->  Goal = Module:Plain,
        '$bags_strip'(Inner, Plain, Bound0, Bound)
    ;   Goal = Term,
        Bound = Bound0
    ).

% Free lists the variables of Term that are not in Bound, in order of appearance.
'$bags_free'(Term, Bound, Free) :-
    term_variables(Bound, Known),
    term_variables(Known-Term, All),
    append(Known, Free, All).

% Every witness draws its variables from one shared list, so variants become identical.
'$bags_align'([], _).
'$bags_align'([Witness-_|Pairs], Shared) :-
    term_variables(Witness, Variables),
    append(Variables, _, Shared),
    '$bags_align'(Pairs, Shared).

findnsols(Size, Template, Goal, List) :- findnsols(Size, Template, Goal, List, []).

% The caller may change the argument of count(N) between chunks.
findnsols(Size, Template, Goal, List, Tail) :-
    ( nonvar(Size), Size = count(_) -> Count = Size ; Count = count(Size) ),
    arg(1, Count, First),
    must_be(integer, First),
    (   First > 0
    ->  copy_term(Template-Goal, Item-Copy),
        '$bags_chunk'(Count, Item, Copy, Chunk),
        append(Chunk, Tail, List)
    ;   First =:= 0
    ->  List = Tail
    ;   domain_error(not_less_than_zero, First)
    ).

'$bags_chunk'(Count, Item, Goal, Chunk) :-
    duplicate_term(buffer(0, slots(empty)), Buffer),
    (   call_cleanup(Goal, Finished = true),
        '$bags_push'(Buffer, Item, Used),
        ( Finished == true -> ! ; arg(1, Count, Size), Used >= Size )
    ;   true
    ),
    Buffer = buffer(Length, Slots),
    '$bags_items'(Length, Slots, [], Chunk),
    nb_setarg(1, Buffer, 0).

% The buffer survives backtracking, and doubles when it is full.
'$bags_push'(Buffer, Item, Used) :-
    Buffer = buffer(Before, Old),
    Used is Before + 1,
    (   functor(Old, _, Before)
    ->  Old =.. [slots|Items],
        findall(empty, between(1, Before, _), Spare),
        append(Items, Spare, All),
        Larger =.. [slots|All],
        nb_setarg(2, Buffer, Larger)
    ;   true
    ),
    arg(2, Buffer, Slots),
    nb_setarg(Used, Slots, item(Item)),
    nb_setarg(1, Buffer, Used).

'$bags_items'(Index, Slots, Later, Items) :-
    (   Index =:= 0
    ->  Items = Later
    ;   arg(Index, Slots, item(Item)),
        Previous is Index - 1,
        '$bags_items'(Previous, Slots, [Item|Later], Items)
    ).
