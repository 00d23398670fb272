% Each case runs twice: as a goal built at run time, and as a clause that the compiler has seen.
% A dot is printed for each solution, which shows when an error is raised.

numbers([]).
numbers([3, 1, 4, 1, 5, 2]).
numbers([1, 1.0, 1]).
numbers([1.0, 1]).
numbers([0.0, -0.0, 0]).
numbers([1.0e16, 1, 1, 1, 1]).
numbers([1, 1, 1, 1, 1.0e16]).
numbers([1152921504606846975, 1, 9223372036854775807, -100000000000000000000, 0.5]).
numbers([9007199254740993, 9007199254740992.0, 9007199254740992]).
numbers([2, 1 + 2, 3]).
numbers([1, a, 2]).
numbers([1, _, 2]).

% SWI-Prolog treats these differently inside a compound template.
awkward([1.0e308, 1.0e308, 1]).
awkward([1, NaN, 2]) :- NaN is nan.
awkward([NaN, 1, 2]) :- NaN is nan.
awkward([-0.0]).
awkward([1 + 2, 2]).
awkward([a, 1]).
awkward([_, 1]).

compiled(sum(X), _-X, R) :- aggregate_all(sum(X), item(_, X), R).
compiled(max(X), _-X, R) :- aggregate_all(max(X), item(_, X), R).
compiled(min(X), _-X, R) :- aggregate_all(min(X), item(_, X), R).
compiled(max(X, I), I-X, R) :- aggregate_all(max(X, I), item(I, X), R).
compiled(min(X, f(I, _)), I-X, R) :- aggregate_all(min(X, f(I, _)), item(I, X), R).
compiled(set(X), _-X, R) :- aggregate_all(set(X), item(_, X), R).
compiled(r(count, sum(I)), I-_, R) :- aggregate_all(r(count, sum(I)), item(I, _), R).
compiled(r(max(X), count, min(X, I), sum(X)), I-X, R) :-
    aggregate_all(r(max(X), count, min(X, I), sum(X)), item(I, X), R).
compiled(r(count, bag(X)), _-X, R) :- aggregate_all(r(count, bag(X)), item(_, X), R).

item(I, X) :- nb_getval(list, List), nth1(I, List, X), write('.').

main :-
    forall(numbers(List), run(List, _)),
    forall(awkward(List), run(List, simple)).

run(List, Kind) :-
    show(List), nl,
    nb_setval(list, List),
    forall(( template(Template, Item), ( Kind == simple -> \+ functor(Template, r, _) ; true ) ),
           report(Template, Item)).

template(sum(X), _-X).
template(max(X), _-X).
template(min(X), _-X).
template(max(X, I), I-X).
template(min(X, f(I, _)), I-X).
template(set(X), _-X).
template(r(count, sum(I)), I-_).
template(r(max(X), count, min(X, I), sum(X)), I-X).
template(r(count, bag(X)), _-X).

report(Template, I-X) :-
    write('    '), show(Template),
    outcome(compiled(Template, I-X, Result), Result),
    outcome(aggregate_all(Template, item(I, X), Other), Other),
    nl.

outcome(Goal, Result) :-
    write(' '),
    \+ \+ ( ( catch(Goal, error(Formal, _), Result = Formal) -> true ; Result = failed ), show(Result) ).

show(Term) :- \+ \+ ( numbervars(Term, 0, _), writeq(Term) ).
