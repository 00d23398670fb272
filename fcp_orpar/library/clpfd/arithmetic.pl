% Arithmetic constraints.
%
% Each becomes a linear one: Terms, a list of Variable-Coefficient, stand in a relation to an integer Total,
% and the relation is one of =, \= and =<. A part that is not linear is replaced by a new variable, which gets
% a definition Variable = Function. compiler/constraints.py has a shorter way for integers.

X #= Y :- '$fd_relate'(X, Y, =, 0).
X #\= Y :- '$fd_relate'(X, Y, \=, 0).
X #=< Y :- '$fd_relate'(X, Y, =<, 0).
X #< Y :- '$fd_relate'(X, Y, =<, -1).
X #>= Y :- '$fd_relate'(Y, X, =<, 0).
X #> Y :- '$fd_relate'(Y, X, =<, -1).

% Goal holds if Left - Right stands in the relation to Margin.
'$fd_comparison'(X #= Y, X, Y, =, 0).
'$fd_comparison'(X #\= Y, X, Y, \=, 0).
'$fd_comparison'(X #=< Y, X, Y, =<, 0).
'$fd_comparison'(X #< Y, X, Y, =<, -1).
'$fd_comparison'(X #>= Y, Y, X, =<, 0).
'$fd_comparison'(X #> Y, Y, X, =<, -1).

'$fd_relate'(Left, Right, Relation, Margin) :-
    '$fd_difference_of'(Left, Right, Margin, Terms, Total, Definitions),
    (   Definitions == []
    ->  '$fd_linear'(Relation, Terms, Total)
    ;   '$fd_distance'(Relation, Terms, Total, Definitions, Goal)
    ->  call(Goal)
    ;   Relation == (=), Total == 0, '$fd_opposites'(Terms, X, Y)
    ->  X = Y,
        '$fd_define_all'(Definitions)
    ;   '$fd_define_all'(Definitions),
        '$fd_linear'(Relation, Terms, Total)
    ).

'$fd_difference_of'(Left, Right, Margin, Terms, Total, Definitions) :-
    '$fd_terms'(Left, 1, Terms, More, Margin, Total0, Definitions, Others),
    '$fd_terms'(Right, -1, More, [], Total0, Total, Others, []).

% Constants are taken from the total.
'$fd_terms'(X, Factor, Terms, Tail, Total0, Total, Definitions, Rest) :-
    (   var(X)
    ->  Terms = [X-Factor|Tail], Total = Total0, Definitions = Rest
    ;   integer(X)
    ->  Terms = Tail, Total is Total0 - Factor * X, Definitions = Rest
    ;   '$fd_compound'(X, Factor, Terms, Tail, Total0, Total, Definitions, Rest)
    ).

'$fd_compound'(A + B, Factor, Terms, Tail, Total0, Total, Definitions, Rest) :-
    !,
    '$fd_terms'(A, Factor, Terms, More, Total0, Total1, Definitions, Others),
    '$fd_terms'(B, Factor, More, Tail, Total1, Total, Others, Rest).
'$fd_compound'(A - B, Factor, Terms, Tail, Total0, Total, Definitions, Rest) :-
    !,
    Negated is -Factor,
    '$fd_terms'(A, Factor, Terms, More, Total0, Total1, Definitions, Others),
    '$fd_terms'(B, Negated, More, Tail, Total1, Total, Others, Rest).
'$fd_compound'(Expression, Factor, Terms, Tail, Total0, Total, Definitions, Rest) :-
    (   '$fd_multiple'(Expression, Times, Part)
    ->  Product is Factor * Times,
        '$fd_terms'(Part, Product, Terms, Tail, Total0, Total, Definitions, Rest)
    ;   '$fd_function'(Expression, _, _)
    ->  Terms = [Z-Factor|Tail], Total = Total0, Definitions = [Z = Expression|Rest]
    ;   domain_error(clpfd_expression, Expression)
    ).

'$fd_multiple'(-A, -1, A).
'$fd_multiple'(A * B, Times, Part) :- ( integer(A) -> Times = A, Part = B ; integer(B), Times = B, Part = A ).
'$fd_multiple'(#(X), 1, X) :- '$fd_check'(X).
'$fd_multiple'(?(X), 1, X) :- '$fd_check'(X).

%!  '$fd_simplify'(+Terms0, +Total0, -Terms, -Total)
%   Leave each unbound variable once, with a coefficient that is not zero.
'$fd_simplify'(Terms0, Total0, Terms, Total) :-
    '$fd_unbound'(Terms0, Terms1, Total0, Total),
    (   '$fd_has_repeats'(Terms1)
    ->  keysort(Terms1, Sorted),
        '$fd_gather'(Sorted, Terms)
    ;   Terms = Terms1
    ).

'$fd_unbound'([], [], Total, Total).
'$fd_unbound'([X-Factor|Terms0], Terms, Total0, Total) :-
    (   Factor == 0
    ->  Terms = More, Total1 = Total0
    ;   var(X)
    ->  Terms = [X-Factor|More], Total1 = Total0
    ;   Terms = More, Total1 is Total0 - Factor * X
    ),
    '$fd_unbound'(Terms0, More, Total1, Total).

'$fd_has_repeats'([X-_, Y-_|More]) :-
    (   More == []
    ->  X == Y
    ;   term_variables([X, Y|More], Variables),
        \+ same_length(Variables, [X, Y|More])
    ).

'$fd_gather'([], []).
'$fd_gather'([X-A|Sorted], Terms) :-
    (   Sorted = [Y-B|More], X == Y
    ->  Sum is A + B,
        '$fd_gather'([X-Sum|More], Terms)
    ;   ( A == 0 -> Terms = Rest ; Terms = [X-A|Rest] ),
        '$fd_gather'(Sorted, Rest)
    ).

% The terms are X - Y.
'$fd_opposites'([P-A, Q-B], X, Y) :- ( A == 1 -> B == -1, X = P, Y = Q ; A == -1, B == 1, X = Q, Y = P ).

% They add up to 0 just if Y = Factor * X.
'$fd_scaled'([P-A, Q-B], X, Factor, Y) :-
    ( abs(B) =:= 1 -> X = P, Y = Q ; abs(A) =:= 1, X = Q, Y = P ),
    Factor is -A * B.

'$fd_linear'(Relation, Terms0, Total0) :-
    '$fd_simplify'(Terms0, Total0, Terms, Total),
    (   Terms == []
    ->  '$fd_holds'(Relation, Total)
    ;   Terms = [X-Factor]
    ->  '$fd_single'(Relation, X, Factor, Total)
    ;   '$fd_opposites'(Terms, X, Y), ( Relation \== (=) ; Total == 0 )
    ->  '$fd_binary'(Relation, X, Y, Total, linear(Relation, Terms, Total))
    ;   Relation == (=), Total == 0, '$fd_scaled'(Terms, X, Factor, Y)
    ->  '$fd_post'(product, [X, Factor, Y], linear(=, Terms, 0), [])
    ;   '$fd_sum'(Relation, Terms, Total, linear(Relation, Terms, Total))
    ).

'$fd_holds'(=, Total) :- Total =:= 0.
'$fd_holds'(\=, Total) :- Total =\= 0.
'$fd_holds'(=<, Total) :- Total >= 0.

'$fd_single'(=, X, Factor, Total) :- Total mod Factor =:= 0, X is Total // Factor.
'$fd_single'(\=, X, Factor, Total) :-
    ( Total mod Factor =:= 0 -> Value is Total // Factor, '$fd_tell'(X, \, Value) ; '$fd_in'([inf-sup], X) ).
'$fd_single'(=<, X, Factor, Total) :-
    (   Factor > 0
    ->  Bound is Total div Factor, '$fd_tell'(X, <, Bound)
    ;   Bound is (Total + 1) div Factor, '$fd_tell'(X, >, Bound)
    ).

'$fd_binary'(=, X, X, _, _) :- '$fd_in'([inf-sup], X).
'$fd_binary'(\=, X, Y, Total, Shown) :- '$fd_post'(different, [X, Y], Shown, [Total]).
'$fd_binary'(=<, X, Y, Total, Shown) :- '$fd_post'(at_most, [X, Y], Shown, [Total]).

'$fd_sum'(Relation, Terms, Total, Shown) :-
    '$fd_columns'(Terms, Variables, Data, [Total], 0, Divisor),
    (   Relation == (=)
    ->  Total mod Divisor =:= 0,
        '$fd_post'(sum_equal, Variables, Shown, Data)
    ;   Relation == (=<)
    ->  '$fd_post'(sum_at_most, Variables, Shown, Data)
    ;   '$fd_post'(sum_different, Variables, Shown, Data)
    ).

'$fd_columns'([], [], Tail, Tail, Divisor, Divisor).
'$fd_columns'([X-Factor|Terms], [X|Xs], [Factor|Factors], Tail, Divisor0, Divisor) :-
    Divisor1 is gcd(Divisor0, Factor),
    '$fd_columns'(Terms, Xs, Factors, Tail, Divisor1, Divisor).

% abs(X - Y) #\= C and abs(X - Y) #>= C have propagators of their own.
'$fd_distance'(Relation, [_-Factor], Total, [_ = abs(Difference)], Goal) :-
    nonvar(Difference),
    Difference = X - Y,
    ( var(X) ; integer(X) ),
    ( var(Y) ; integer(Y) ),
    abs(Factor) =:= 1,
    Gap is Total * Factor,
    Gap > 0,
    (   Relation == (\=)
    ->  Negated is -Gap,
        Goal = ( '$fd_post'(different, [X, Y], pair(abs(X - Y) #\= Gap), [Gap]),
                 '$fd_post'(different, [X, Y], [], [Negated]) )
    ;   Relation == (=<),
        Factor < 0,
        Goal = '$fd_post'(distant, [X, Y], goal(abs(X - Y) #>= Gap), [Gap])
    ).

sum(Variables, Operator, Value) :-
    '$fd_check_list'(Variables),
    '$fd_ones'(Variables, Terms),
    '$fd_weighted'(Terms, Operator, Value).

'$fd_ones'([], []).
'$fd_ones'([X|Xs], [X-1|Terms]) :- '$fd_ones'(Xs, Terms).

scalar_product(Factors, Variables, Operator, Value) :-
    must_be(list(integer), Factors),
    '$fd_check_list'(Variables),
    pairs_keys_values(Terms, Variables, Factors),
    '$fd_weighted'(Terms, Operator, Value).

'$fd_weighted'(Terms0, Operator, Value) :-
    must_be(nonvar, Operator),
    (   atom(Operator), Goal =.. [Operator, 1, -1], '$fd_comparison'(Goal, Side, Other, Relation, Margin)
    ->  '$fd_scale'(Terms0, Side, Terms, More),
        '$fd_terms'(Value, Other, More, [], Margin, Total, Definitions, []),
        '$fd_define_all'(Definitions),
        '$fd_linear'(Relation, Terms, Total)
    ;   domain_error(scalar_product_relation, Operator)
    ).

'$fd_scale'([], _, Tail, Tail).
'$fd_scale'([X-Factor|Terms], Times, [X-Product|Scaled], Tail) :-
    Product is Factor * Times,
    '$fd_scale'(Terms, Times, Scaled, Tail).

chain(Variables, Operator) :-
    '$fd_check_list'(Variables),
    must_be(ground, Operator),
    (   memberchk(Operator, [#=, #<, #=<, #>, #>=])
    ->  ( Variables = [First|Others] -> foldl('$fd_link'(Operator), Others, First, _) ; true )
    ;   domain_error(chain_relation, Operator)
    ).

'$fd_link'(Operator, X, Before, X) :-
    Goal =.. [Operator, Before, X],
    '$fd_comparison'(Goal, Left, Right, Relation, Margin),
    '$fd_relate'(Left, Right, Relation, Margin).
