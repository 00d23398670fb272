% Find the shortest program that turns each example's input into its output.
%
%     fcp-orpar run examples/synthesis.pl
%     fcp-orpar solve examples/synthesis.pl -g 'synthesise([[1,2,3]-[12], [4,1]-[10]], Steps)' -n 1
%
% A program is a list of steps, each from a list of integers to another. The search deepens one step at a
% time. A step is run on all the examples as soon as it is chosen, so programs share their common starts.

synthesise(Examples, Steps) :-
    pairs_keys_values(Examples, Inputs, Outputs),
    between(0, 7, Length),
    length(Steps, Length),
    reach(Steps, Inputs, Outputs).

reach([], Outputs, Outputs).
reach([Step|Steps], Lists0, Outputs) :-
    step(Step),
    run_each(Lists0, Step, Lists),
    Lists \== Lists0,               % a step that changes nothing is in no shortest program
    reach(Steps, Lists, Outputs).

run_each([], _, []).
run_each([List0|Lists0], Step, [List|Lists]) :-
    run(Step, List0, List),
    run_each(Lists0, Step, Lists).

step(sort).
step(reverse).
step(sum).
step(running_sum).
step(take(N)) :- between(1, 3, N).
step(drop(N)) :- between(1, 2, N).
step(map(Function)) :- member(Function, [double, square, increment, negate]).
step(keep(Test)) :- member(Test, [even, odd, positive]).

run(sort, List, Sorted) :- msort(List, Sorted).
run(reverse, List, Reversed) :- reverse(List, Reversed).
run(sum, List, [Sum]) :- sum_list(List, Sum).
run(running_sum, List, Sums) :- scanl(plus, List, 0, [_|Sums]).
run(take(N), List, Front) :- length(Front, N), append(Front, _, List).
run(drop(N), List, Rest) :- length(Front, N), append(Front, Rest, List).
run(map(Function), List, Mapped) :- maplist(Function, List, Mapped).
run(keep(Test), List, Kept) :- include(Test, List, Kept).

double(X, Y) :- Y is 2 * X.
square(X, Y) :- Y is X * X.
increment(X, Y) :- Y is X + 1.
negate(X, Y) :- Y is -X.

even(X) :- X mod 2 =:= 0.
odd(X) :- X mod 2 =:= 1.
positive(X) :- X > 0.

% The sum of the squares of the two largest.
task([[3, 1, 4, 1, 5]-[41], [2, 7, 1, 8]-[113], [-6, 2, 1]-[5], [9, 0, -3, 9]-[162]]).

main :-
    task(Examples),
    once(synthesise(Examples, Steps)),
    print(Steps), nl.
