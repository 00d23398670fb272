% The functions that are not linear.
%
% Some have no value for some arguments. A plain constraint rules those arguments out. A reified one is false
% for them, so it gets a flag for each such function, and the function a harmless argument while that is 0.

%!  '$fd_function'(?Function, -Arguments, -Template)
%   Template is the function of new variables, and Arguments pairs each with the expression that it stands for.
'$fd_function'(A * B, [A-X, B-Y], X * Y).
'$fd_function'(A // B, [A-X, B-Y], X // Y).
'$fd_function'(A div B, [A-X, B-Y], X div Y).
'$fd_function'(A rdiv B, [A-X, B-Y], X rdiv Y).
'$fd_function'(A mod B, [A-X, B-Y], X mod Y).
'$fd_function'(A rem B, [A-X, B-Y], X rem Y).
'$fd_function'(A ^ B, [A-X, B-Y], X ^ Y).
'$fd_function'(min(A, B), [A-X, B-Y], min(X, Y)).
'$fd_function'(max(A, B), [A-X, B-Y], max(X, Y)).
'$fd_function'(A /\ B, [A-X, B-Y], X /\ Y).
'$fd_function'(A \/ B, [A-X, B-Y], X \/ Y).
'$fd_function'(A xor B, [A-X, B-Y], X xor Y).
'$fd_function'(A << B, [A-X, B-Y], X << Y).
'$fd_function'(A >> B, [A-X, B-Y], X >> Y).
'$fd_function'(abs(A), [A-X], abs(X)).
'$fd_function'(\ A, [A-X], \ X).
'$fd_function'(msb(A), [A-X], msb(X)).
'$fd_function'(lsb(A), [A-X], lsb(X)).
'$fd_function'(popcount(A), [A-X], popcount(X)).

'$fd_define_all'(Definitions) :- '$fd_define_all'(Definitions, plain, _, _).

'$fd_define_all'([], _, Flags, Flags).
'$fd_define_all'([Z = Expression|Definitions], Mode, Flags0, Flags) :-
    '$fd_function'(Expression, Arguments, Function0),
    '$fd_arguments'(Arguments, Mode, Flags0, Flags1),
    (   Mode == reified, '$fd_partial'(Function0, Defined, Given, Harmless, Used, Function)
    ->  '$fd_reify'(Defined, Flag),
        '$fd_either'(Flag, Given, Harmless, Used),
        Flags1 = [Flag|Flags2]
    ;   Function = Function0,
        Flags1 = Flags2
    ),
    '$fd_apply'(Function, Z),
    '$fd_define_all'(Definitions, Mode, Flags2, Flags).

'$fd_arguments'([], _, Flags, Flags).
'$fd_arguments'([Expression-X|Arguments], Mode, Flags0, Flags) :-
    (   ( var(Expression) ; integer(Expression) )
    ->  X = Expression,
        Flags0 = Flags1
    ;   '$fd_difference_of'(Expression, X, 0, Terms, Total, Definitions),
        '$fd_define_all'(Definitions, Mode, Flags0, Flags1),
        '$fd_linear'(=, Terms, Total)
    ),
    '$fd_arguments'(Arguments, Mode, Flags1, Flags).

'$fd_partial'(X // Y, Y #\= 0, Y, 1, Used, X // Used).
'$fd_partial'(X div Y, Y #\= 0, Y, 1, Used, X div Used).
'$fd_partial'(X mod Y, Y #\= 0, Y, 1, Used, X mod Used).
'$fd_partial'(X rem Y, Y #\= 0, Y, 1, Used, X rem Used).
'$fd_partial'(X rdiv Y, X mod Y #= 0, Y, 1, Used, X rdiv Used).
'$fd_partial'(X ^ Y, Y #>= 0 #\/ X in -1..1, Y, 0, Used, X ^ Used) :- \+ ( integer(Y), Y >= 0 ).
'$fd_partial'(msb(X), X #> 0, X, 1, Used, msb(Used)).
'$fd_partial'(lsb(X), X #> 0, X, 1, Used, lsb(Used)).
'$fd_partial'(popcount(X), X #>= 0, X, 0, Used, popcount(Used)).

'$fd_either'(Flag, IfTrue, IfFalse, X) :-
    (   Flag == 1
    ->  X = IfTrue
    ;   Index #= Flag + 1,
        element(Index, [IfFalse, IfTrue], X)
    ).

'$fd_apply'(Function, Z) :-
    (   ground(Function), '$fd_is_defined'(Function)
    ->  Z is Function
    ;   '$fd_propagator'(Function, Z, goal(Function #= Z))
    ).

'$fd_is_defined'(Function) :-
    (   Function = _ ^ Y
    ->  Y >= 0
    ;   Function =.. [Name, _, Y], memberchk(Name, [//, div, mod, rem])
    ->  Y =\= 0
    ;   Function \= _ rdiv _
    ).

'$fd_propagator'(X * Y, Z, Shown) :-
    (   X == Y
    ->  '$fd_apply'(X ^ 2, Z)
    ;   '$fd_post'(product, [X, Y, Z], Shown, [])
    ).
'$fd_propagator'(X // Y, Z, Shown) :- '$fd_divide'(quotient, X, Y, Z, Shown, 0).
'$fd_propagator'(X div Y, Z, Shown) :- '$fd_divide'(quotient, X, Y, Z, Shown, 1).
'$fd_propagator'(X rem Y, Z, Shown) :- '$fd_divide'(remainder, X, Y, Z, Shown, 0).
'$fd_propagator'(X mod Y, Z, Shown) :- '$fd_divide'(remainder, X, Y, Z, Shown, 1).
'$fd_propagator'(X rdiv Y, Z, _) :- '$fd_tell'(Y, \, 0), Z * Y #= X.
'$fd_propagator'(X ^ Y, Z, Shown) :- '$fd_post'(power, [X, Y, Z], Shown, []).
'$fd_propagator'(min(X, Y), Z, _) :- '$fd_post'(extreme, [X, Y, Z], goal(Z #= min(X, Y)), [-1]).
'$fd_propagator'(max(X, Y), Z, _) :- '$fd_post'(extreme, [X, Y, Z], goal(Z #= max(X, Y)), [1]).
'$fd_propagator'(abs(X), Z, _) :- '$fd_post'(absolute, [X, Z], goal(Z #= abs(X)), []).
'$fd_propagator'(\ X, Z, _) :- Z #= -1 - X.
'$fd_propagator'(X /\ Y, Z, _) :- '$fd_when_known'(X /\ Y, X, Y, Z).
'$fd_propagator'(X \/ Y, Z, _) :- '$fd_when_known'(X \/ Y, X, Y, Z).
'$fd_propagator'(X << Y, Z, _) :- ( '$fd_shift'(Y, Power) -> Z #= X * Power ; '$fd_when_known'(X << Y, X, Y, Z) ).
'$fd_propagator'(X >> Y, Z, _) :-
    ( '$fd_shift'(Y, Power) -> '$fd_apply'(X div Power, Z) ; '$fd_when_known'(X >> Y, X, Y, Z) ).
'$fd_propagator'(X xor Y, Z, _) :-
    '$fd_when_known'(X xor Y, X, Y, Z),
    '$fd_post'(function, [X, Z, Y], [], [X xor Z]),
    '$fd_post'(function, [Y, Z, X], [], [Y xor Z]).
'$fd_propagator'(msb(X), Z, _) :- '$fd_when_known'(msb(X), X, X, Z).
'$fd_propagator'(lsb(X), Z, _) :- '$fd_when_known'(lsb(X), X, X, Z).
'$fd_propagator'(popcount(X), Z, _) :- '$fd_when_known'(popcount(X), X, X, Z).

'$fd_divide'(Kind, X, Y, Z, Shown, Floored) :- '$fd_tell'(Y, \, 0), '$fd_post'(Kind, [X, Y, Z], Shown, [Floored]).

'$fd_shift'(Places, Power) :- integer(Places), between(0, 4096, Places), Power is 1 << Places.

'$fd_when_known'(Function, X, Y, Z) :- '$fd_post'(function, [X, Y, Z], goal(Z #= Function), [Function]).
