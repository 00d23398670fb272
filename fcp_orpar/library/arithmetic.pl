% Relations on integers.

succ(X, Y) :-
    (   integer(X), X >= 0, var(Y)
    ->  Y is X + 1
    ;   var(X), var(Y)
    ->  '$error_in'(succ/2, instantiation_error)
    ;   '$arithmetic_natural'(X),
        '$arithmetic_natural'(Y),
        Y > 0,
        X is Y - 1
    ).

'$arithmetic_natural'(X) :-
    (   var(X)
    ->  true
    ;   \+ integer(X)
    ->  '$error_in'(succ/2, type_error(integer, X))
    ;   X < 0
    ->  '$error_in'(succ/2, domain_error(not_less_than_zero, X))
    ;   true
    ).

succ_or_zero(X, Y) :- ( X == 0 -> Y = 0 ; succ(Y, X) ).

plus(X, Y, Z) :-
    (   integer(X), integer(Y), var(Z)
    ->  Z is X + Y
    ;   '$arithmetic_addend'(X),
        '$arithmetic_addend'(Y),
        '$arithmetic_addend'(Z),
        '$arithmetic_plus'(X, Y, Z)
    ).

'$arithmetic_addend'(X) :-
    ( nonvar(X), \+ integer(X) -> '$error_in'(plus/3, type_error(integer, X)) ; true ).

'$arithmetic_plus'(X, Y, Z) :-
    (   nonvar(X), nonvar(Z)
    ->  Y is Z - X
    ;   nonvar(Y), nonvar(Z)
    ->  X is Z - Y
    ;   '$error_in'(plus/3, instantiation_error)
    ).

truncate(X, Integer) :- Integer is truncate(X).

divmod(Dividend, Divisor, Quotient, Remainder) :-
    must_be(integer, Dividend),
    must_be(integer, Divisor),
    Quotient is Dividend div Divisor,
    Remainder is Dividend mod Divisor.

nth_integer_root_and_remainder(N, X, Root, Remainder) :-
    must_be(integer, N),
    must_be(integer, X),
    (   N < 1
    ->  domain_error(not_less_than_one, N)
    ;   X < 0, N mod 2 =:= 0
    ->  '$error_in'(nth_integer_root_and_remainder/4, evaluation_error(undefined))
    ;   X =:= 0
    ->  Root = 0
    ;   Size is abs(X),
        '$arithmetic_above'(N, Size, Above),
        '$arithmetic_root'(N, Size, Above, Floor),
        Root is sign(X) * Floor
    ),
    Remainder is X - Root ^ N.

% The root of the leading half gives half of the digits.
'$arithmetic_above'(N, X, Above) :-
    Bits is msb(X) // N + 1,
    (   Bits < 64
    ->  Above is 1 << Bits
    ;   Half is Bits // 2,
        Leading is X >> (Half * N),
        '$arithmetic_above'(N, Leading, Guess),
        '$arithmetic_root'(N, Leading, Guess, Root),
        Above is (Root + 1) << Half
    ).

% Newton's iteration falls towards the root from above, and stops falling at its floor.
'$arithmetic_root'(N, X, Guess, Root) :-
    Next is ((N - 1) * Guess + X // Guess ^ (N - 1)) // N,
    ( Next < Guess -> '$arithmetic_root'(N, X, Next, Root) ; Root = Guess ).
