% Filtering and reordering the solutions of a goal. `machine/primitives/filters.py` has the filters' state.

limit(Count, Goal) :-
    (   ( Count == infinite ; Count == inf )
    ->  call(Goal)
    ;   Count == 1
    ->  once(Goal)
    ;   Count > 0,
        Counter = count(0),
        call(Goal),
        '$sequences_count'(Counter, Nth),
        ( Nth >= Count -> ! ; true )
    ).

offset(Count, Goal) :-
    (   Count > 0
    ->  Skipped is floor(min(Count, max_tagged_integer)),
        Counter = count(0),
        call(Goal),
        '$sequences_skip'(Counter, Skipped)
    ;   Count =:= 0
    ->  call(Goal)
    ;   domain_error(not_less_than_zero, Count)
    ).

call_nth(Goal, Nth) :-
    (   var(Nth)
    ->  '$sequences_numbered'(Goal, Nth)
    ;   must_be(integer, Nth),
        Nth < 1
    ->  domain_error(not_less_than_one, Nth)
    ;   Nth =:= 1
    ->  once(Goal)
    ;   once('$sequences_numbered'(Goal, Nth))
    ).

'$sequences_numbered'(Goal, Nth) :-
    Counter = count(0),
    call(Goal),
    '$sequences_count'(Counter, Nth).

'$sequences_count'(Counter, Nth) :- '$count_answer'(Counter, Nth).
'$sequences_skip'(Counter, Count) :- '$skip_answer'(Counter, Count).
'$sequences_push'(Buffer, Item, Length) :- '$push_item'(Buffer, Item, Length).
'$sequences_take'(Buffer, Items, Tail) :- '$take_items'(Buffer, Items, Tail).
'$sequences_forget'(Seen) :- '$forget_variants'(Seen).

distinct(Goal) :- distinct(Goal, Goal).

distinct(Witness, Goal) :-
    term_variables(Witness, Variables),
    '$sequences_empty'(Seen),
    call(Goal),
    '$sequences_unseen'(Seen, Variables).

'$sequences_empty'(seen(0, buckets([]), buffer(0, []))).

'$sequences_unseen'(Seen, Term) :-
    '$add_variant'(Seen, Term, Others),
    (   var(Others)
    ->  true
    ;   \+ ( member(Other, Others), Other =@= Term ),
        arg(3, Seen, Buffer),
        '$sequences_push'(Buffer, Term, _)
    ).

reduced(Goal) :- reduced(Goal, Goal, []).

% As distinct/2, but what has been seen is forgotten whenever it outgrows the limit.
reduced(Witness, Goal, Options) :-
    option(size_limit(Limit), Options, 10000),
    term_variables(Witness, Variables),
    '$sequences_empty'(Seen),
    call(Goal),
    '$sequences_not_recent'(Seen, Variables, Limit).

'$sequences_not_recent'(Seen, Term, Limit) :-
    '$effect',
    '$sequences_unseen'(Seen, Term),
    Seen = seen(Hashed, _, buffer(Huge, _)),
    ( Hashed + Huge > Limit -> '$sequences_forget'(Seen) ; true ).

order_by(Specifiers, Goal) :-
    must_be(list, Specifiers),
    ( Specifiers == [] -> domain_error(non_empty_list, Specifiers) ; true ),
    '$sequences_keys'(Specifiers, Keys, Orders),
    term_variables(Goal, Variables),
    Row =.. [row, Variables|Keys],
    findall(Row, Goal, Rows),
    '$sequences_sort'(Orders, 2, Rows, Sorted),
    member(Row, Sorted).

'$sequences_keys'([], [], []).
'$sequences_keys'([Specifier|Specifiers], [Key|Keys], [Order|Orders]) :-
    (   var(Specifier)
    ->  instantiation_error(Specifier)
    ;   Specifier = asc(Key)
    ->  Order = (@=<)
    ;   Specifier = desc(Key)
    ->  Order = (@>=)
    ;   domain_error(order_specifier, Specifier)
    ),
    '$sequences_keys'(Specifiers, Keys, Orders).

% Stable sorts, from the least significant key to the most.
'$sequences_sort'([], _, Rows, Rows).
'$sequences_sort'([Order|Orders], Column, Rows, Sorted) :-
    Next is Column + 1,
    '$sequences_sort'(Orders, Next, Rows, Partly),
    sort(Column, Order, Partly, Sorted).

group_by(By, Template, Goal, Bag) :-
    '$bags_free'(Goal, By-Template, Others),
    bagof(Template, Others^Goal, Bag).
