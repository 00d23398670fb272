% A grammar in two layers: characters to tokens, and tokens to a tree, which is then evaluated.

round :-
    atom_codes('(12 + 345) * two - 6 * (78 - ten * (3 + 4)) + ', Piece),
    phrase(copies(300, Piece), Codes, [0'1]),
    phrase(tokens(Tokens), Codes),
    phrase(sum(Tree), Tokens),
    !,
    worth(Tree, Value),
    Value =:= 300 * 666 + 1.

copies(0, _) --> !.
copies(N, Piece) --> literal(Piece), { M is N - 1 }, copies(M, Piece).

literal([]) --> [].
literal([C|Cs]) --> [C], literal(Cs).

tokens(Tokens) --> [32], !, tokens(Tokens).
tokens([Token|Tokens]) --> token(Token), !, tokens(Tokens).
tokens([]) --> [].

token(number(N)) --> decimal(D), decimals(D, N).
token(name(Name)) --> letter(C), letters(Cs), { atom_codes(Name, [C|Cs]) }.
token(open) --> [0'(].
token(close) --> [0')].
token(plus) --> [0'+].
token(minus) --> [0'-].
token(times) --> [0'*].

decimal(D) --> [C], { C >= 0'0, C =< 0'9, D is C - 0'0 }.

decimals(N0, N) --> decimal(D), !, { N1 is 10 * N0 + D }, decimals(N1, N).
decimals(N, N) --> [].

letter(C) --> [C], { C >= 0'a, C =< 0'z }.

letters([C|Cs]) --> letter(C), !, letters(Cs).
letters([]) --> [].

sum(Tree) --> product(Left), summands(Left, Tree).

summands(Left, Tree) --> [plus], product(Right), summands(Left + Right, Tree).
summands(Left, Tree) --> [minus], product(Right), summands(Left - Right, Tree).
summands(Tree, Tree) --> [].

product(Left * Right) --> factor(Left), [times], product(Right).
product(Tree) --> factor(Tree).

factor(number(N)) --> [number(N)].
factor(name(Name)) --> [name(Name)].
factor(Tree) --> [open], sum(Tree), [close].

worth(number(N), N).
worth(name(two), 2).
worth(name(ten), 10).
worth(A + B, V) :- worth(A, X), worth(B, Y), V is X + Y.
worth(A - B, V) :- worth(A, X), worth(B, Y), V is X - Y.
worth(A * B, V) :- worth(A, X), worth(B, Y), V is X * Y.
