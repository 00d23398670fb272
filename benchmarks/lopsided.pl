% A lopsided tree. A node of weight W deals it among three children, about as 1 : 3 : 12,
% and a hash of W decides which child gets which share. So no depth tells how big a subtree is.
% Weight is neither made nor lost, so lopsided(W) has exactly W answers.

lopsided(1) :- !.
lopsided(Weight) :- child(Weight, Share), lopsided(Share).

child(Weight, Share) :-
    Small is Weight // 16,
    Middle is max(1, 3 * Weight // 16),
    Large is Weight - Small - Middle,
    Turn is (Weight * 2654435761 >> 13) mod 3,
    share(Turn, Small, Middle, Large, Share),
    Share > 0.

share(0, A, B, C, Share) :- one_of(A, B, C, Share).
share(1, A, B, C, Share) :- one_of(B, C, A, Share).
share(2, A, B, C, Share) :- one_of(C, A, B, Share).

one_of(A, _, _, A).
one_of(_, B, _, B).
one_of(_, _, C, C).
