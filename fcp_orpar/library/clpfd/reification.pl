% The truth values of constraints, and the connectives between them.

P #<==> Q :- '$fd_assert'(P #<==> Q).
P #==> Q :- '$fd_assert'(P #==> Q).
P #<== Q :- '$fd_assert'(Q #==> P).
P #\/ Q :- '$fd_assert'(P #\/ Q).
P #/\ Q :- '$fd_assert'(P #/\ Q).
P #\ Q :- '$fd_assert'(P #\ Q).
#\ P :- '$fd_assert'(#\ P).

'$fd_assert'(Formula) :- '$fd_check_formula'(Formula), '$fd_reify'(Formula, 1).

'$fd_check_formula'(Formula) :-
    (   ( var(Formula) ; Formula == 0 ; Formula == 1 ; '$fd_comparison'(Formula, _, _, _, _) )
    ->  true
    ;   '$fd_connective'(Formula, P, Q, _, _, _, _)
    ->  '$fd_check_formula'(P),
        '$fd_check_formula'(Q)
    ;   Formula = (#\ P)
    ->  '$fd_check_formula'(P)
    ;   ( Formula = #(X) ; Formula = ?(X) ; Formula = (X in _) ; Formula = (X in_set _) )
    ->  '$fd_check'(X)
    ;   Formula = tuples_in(_, _)
    ->  true
    ;   domain_error(clpfd_reifiable_expression, Formula)
    ).

% The table has bit 2P + Q set where the formula is true. The last three are the same formula of two variables.
'$fd_connective'(P #/\ Q, P, Q, 0b1000, X #/\ Y, X, Y).
'$fd_connective'(P #\/ Q, P, Q, 0b1110, X #\/ Y, X, Y).
'$fd_connective'(P #\ Q, P, Q, 0b0110, X #\ Y, X, Y).
'$fd_connective'(P #==> Q, P, Q, 0b1011, X #==> Y, X, Y).
'$fd_connective'(P #<== Q, Q, P, 0b1011, X #==> Y, X, Y).
'$fd_connective'(P #<==> Q, P, Q, 0b1001, X #<==> Y, X, Y).

%!  '$fd_reify'(+Formula, ?Truth)
'$fd_reify'(Formula, Truth) :-
    (   ( var(Formula) ; integer(Formula) )
    ->  Truth = Formula,
        '$fd_boolean'(Truth)
    ;   '$fd_comparison'(Formula, Left, Right, Relation, Margin)
    ->  (   Truth == 1
        ->  '$fd_relate'(Left, Right, Relation, Margin)
        ;   '$fd_reify_comparison'(Left, Right, Relation, Margin, Truth)
        )
    ;   '$fd_reify_other'(Formula, Truth)
    ).

'$fd_reify_other'(P #<==> Q, Truth) :-
    Truth == 1,
    !,
    ( var(Q) -> '$fd_reify'(P, Q) ; '$fd_reify'(P, Shared), '$fd_reify'(Q, Shared) ).
'$fd_reify_other'(P #/\ Q, Truth) :- Truth == 1, !, '$fd_reify'(P, 1), '$fd_reify'(Q, 1).
'$fd_reify_other'(#\ P, Truth) :-
    !,
    (   integer(Truth)
    ->  Opposite is 1 - Truth,
        '$fd_reify'(P, Opposite)
    ;   '$fd_reify'(P, X),
        '$fd_boolean'(Truth),
        '$fd_post'(different, [X, Truth], pair(#\ X #<==> Truth), [0])
    ).
'$fd_reify_other'(#(X), Truth) :- !, '$fd_reify'(X, Truth).
'$fd_reify_other'(?(X), Truth) :- !, '$fd_reify'(X, Truth).
'$fd_reify_other'(X in Domain, Truth) :- !, '$fd_runs'(Domain, Runs), '$fd_reify_runs'(X, Runs, Truth).
'$fd_reify_other'(X in_set Set, Truth) :- !, '$fd_set'(Set, Runs), '$fd_reify_runs'(X, Runs, Truth).
'$fd_reify_other'(tuples_in(Tuples, Relation), Truth) :-
    !,
    '$fd_check_table'(Tuples, Relation),
    foldl('$fd_and_tuple'(Relation), Tuples, 1, Formula),
    '$fd_reify'(Formula, Truth).
'$fd_reify_other'(Formula, Truth) :-
    '$fd_connective'(Formula, P, Q, Table, Plain, X, Y),
    '$fd_reify'(P, X),
    '$fd_reify'(Q, Y),
    '$fd_boolean'(Truth),
    '$fd_post'(connective, [Truth, X, Y], connective(Plain, Truth), [Table]).

'$fd_and_tuple'(Relation, Tuple, Before, Before #/\ Formula) :- foldl('$fd_or_row'(Tuple), Relation, 0, Formula).

'$fd_or_row'(Tuple, Row, Before, Before #\/ Formula) :-
    ( foldl('$fd_and_equal', Tuple, Row, 1, Formula) -> true ; Formula = 0 ).

'$fd_and_equal'(X, Value, Before, Before #/\ X #= Value).

'$fd_reify_runs'(X, Runs, Truth) :-
    '$fd_boolean'(Truth),
    '$fd_complement'(Runs, Others),
    '$fd_domain'(Runs, Domain),
    '$fd_post'(if_within, [Truth, X], goal(X in Domain #<==> Truth), [Runs, Others]).

'$fd_reify_comparison'(Left, Right, Relation, Margin, Truth) :-
    '$fd_difference_of'(Left, Right, Margin, Terms, Total, Definitions),
    '$fd_define_all'(Definitions, reified, Flags0, []),
    exclude(==(1), Flags0, Flags),
    '$fd_boolean'(Truth),
    (   Flags == []
    ->  '$fd_reify_linear'(Relation, Terms, Total, Truth)
    ;   '$fd_boolean'(Holds),
        '$fd_reify_linear'(Relation, Terms, Total, Holds),
        foldl('$fd_and', Flags, Holds, Formula),
        '$fd_reify'(Formula, Truth)
    ).

'$fd_and'(P, Q, P #/\ Q).

'$fd_reify_linear'(Relation, Terms0, Total0, Truth) :-
    '$fd_simplify'(Terms0, Total0, Terms, Total),
    Shown = truth(Relation, Terms, Total, Truth),
    (   Terms == []
    ->  ( '$fd_holds'(Relation, Total) -> Truth = 1 ; Truth = 0 )
    ;   Terms = [X-Factor]
    ->  '$fd_reify_single'(Relation, X, Factor, Total, Truth, Shown)
    ;   '$fd_opposites'(Terms, X, Y)
    ->  (   '$fd_truth_if_equal'(Relation, IfEqual)
        ->  '$fd_post'(if_equal, [Truth, X, Y], Shown, [Total, IfEqual])
        ;   '$fd_post'(if_at_most, [Truth, X, Y], Shown, [Total])
        )
    ;   append(Terms, [Sum - -1], Named),
        '$fd_linear'(=, Named, 0),
        '$fd_reify_linear'(Relation, [Sum-1], Total, Truth)
    ).

'$fd_truth_if_equal'(=, 1).
'$fd_truth_if_equal'(\=, 0).

'$fd_reify_single'(Relation, X, Factor, Total, Truth, Shown) :-
    (   '$fd_truth_if_equal'(Relation, IfEqual)
    ->  (   Total mod Factor =:= 0
        ->  Value is Total // Factor,
            '$fd_post'(if_value, [Truth, X], Shown, [Value, IfEqual])
        ;   Truth is 1 - IfEqual
        )
    ;   Bound is Total div abs(Factor),
        ( Factor > 0 -> Sides = [X, 0] ; Sides = [0, X] ),
        '$fd_post'(if_at_most, [Truth|Sides], Shown, [Bound])
    ).

% An unbound order shares an attribute with an integer variable, the sign of X - Y. The attribute is that pair.
zcompare(Order, X, Y) :-
    '$fd_check'(X),
    '$fd_check'(Y),
    (   integer(X), integer(Y)
    ->  compare(Found, X, Y),
        Order = Found
    ;   nonvar(Order)
    ->  '$fd_ordered'(Order, X, Y)
    ;   (   get_attr(Order, '$fd_order', _-Sign)
        ->  true
        ;   Sign in -1..1,
            put_attr(Order, '$fd_order', Order-Sign),
            put_attr(Sign, '$fd_order', Order-Sign)
        ),
        '$fd_post'(ordering, [Sign, X, Y], goal(zcompare(Order, X, Y)), [])
    ).

'$fd_ordered'(<, X, Y) :- X #< Y.
'$fd_ordered'(=, X, Y) :- X #= Y.
'$fd_ordered'(>, X, Y) :- X #> Y.

'$fd_order_hook'(Order-Sign, Other) :-
    (   nonvar(Other)
    ->  once('$fd_sign'(Order, Sign))
    ;   get_attr(Other, '$fd_order', Pair)
    ->  Pair = Order-Sign
    ;   put_attr(Other, '$fd_order', Order-Sign)
    ).

'$fd_sign'(<, -1).
'$fd_sign'(=, 0).
'$fd_sign'(>, 1).
