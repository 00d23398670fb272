% Shapiro's program 9: one element that two lists have in common.
% The first branch to find one aborts the search for others, to its left as well as to its right.
%
%   fcp-orpar solve examples/cut_goal.pl -g "intersect(X, [a,b,c], [d,c,b])"

intersect(X, L1, L2) :- member(X, L1), member(X, L2), cut_goal.
