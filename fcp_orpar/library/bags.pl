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
        '$bags_chunk'(Count, Item, Copy, List, Tail)
    ;   First =:= 0
    ->  List = Tail
    ;   domain_error(not_less_than_zero, First)
    ).

% The last chunk leaves no choice point if the goal leaves none.
'$bags_chunk'(Count, Item, Goal, List, Tail) :-
    Buffer = buffer(0, []),
    (   '$choice'(Before),
        call(Goal),
        '$choice'(After),
        '$sequences_push'(Buffer, Item, Length),
        ( After == Before -> ! ; arg(1, Count, Size), Length >= Size )
    ;   true
    ),
    '$sequences_take'(Buffer, List, Tail).
