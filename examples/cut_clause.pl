% Shapiro's program 6: has either of two lists an element in common with a third?
% The first clause to find one aborts the other, whichever of them is on the left.
%
%   fcp-orpar solve examples/cut_clause.pl -g "intersect(X, [a,b,c], [c,d], [d,c,b])"

intersect(X, L1, _, L3) :- member(X, L1), member(X, L3), cut_clause.
intersect(X, _, L2, L3) :- member(X, L2), member(X, L3), cut_clause.
