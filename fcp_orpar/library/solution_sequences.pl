% Filtering and reordering the solutions of a goal.

limit(Count, Goal) :-
    (   ( Count == infinite ; Count == inf )
    ->  call(Goal)
    ;   Count > 0,
        '$sequences_numbered'(Goal, Nth),
        ( Nth >= Count -> ! ; true )
    ).

offset(Count, Goal) :-
    (   Count > 0
    ->  '$sequences_numbered'(Goal, Nth),
        Nth > Count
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
    ;   once('$sequences_numbered'(Goal, Nth))
    ).

'$sequences_numbered'(Goal, Nth) :-
    duplicate_term(count(0), Counter),
    call(Goal),
    arg(1, Counter, Before),
    Count is Before + 1,
    nb_setarg(1, Counter, Count),
    Nth = Count.

distinct(Goal) :- distinct(Goal, Goal).

distinct(Witness, Goal) :-
    term_variables(Witness, Variables),
    empty_nb_set(Seen),
    call(Goal),
    add_nb_set(Variables, Seen, true).

reduced(Goal) :- reduced(Goal, Goal, []).

% As distinct/2, but what has been seen is forgotten whenever it outgrows the limit.
reduced(Witness, Goal, Options) :-
    option(size_limit(Limit), Options, 10000),
    term_variables(Witness, Variables),
    empty_nb_set(Empty),
    duplicate_term(seen(Empty), Memory),
    call(Goal),
    arg(1, Memory, Seen),
    add_nb_set(Variables, Seen, true),
    size_nb_set(Seen, Size),
    ( Size > Limit -> nb_setarg(1, Memory, Empty) ; true ).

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
