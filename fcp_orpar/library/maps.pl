% maplist/2..4 for a pure goal, where compiler/maps.py has found that it may be worth forking.
%
% Batches of items run in a probe. Once a batch has proved costly, the rest become the goals of one
% conjunction. The gaps between the batches grow, so a million cheap items take some fifty probes.

% The sites call it through '$maplist'/2. Inside a forked goal or a probe the work has been divided already.
'$map_site'(Goal, Lists) :-
    (   ( '$getval'('$conjunction', _-_) ; '$coroutining' )
    ->  '$map_lists'(Lists, Goal)
    ;   '$map_from'(Lists, 0, Goal)
    ).

'$map_withdrawn'(Goal, Lists) :- '$map_lists'(Lists, Goal).

% An instance of a pure closure is pure.
'$known_closure'(Closures, Closure) :- member(Known, Closures), subsumes_term(Known, Closure), !.

'$map_from'(Lists, _, Goal) :- Lists = [List|_], List == [], !, '$map_lists'(Lists, Goal).
'$map_from'(Lists, Done, Goal) :-
    '$probe'([], ['$map_some'(Lists, 8, Goal, Rests)], Verdict),
    (   Verdict == done
    ->  Gap is Done // 4,
        '$map_some'(Rests, Gap, Goal, Later),
        Next is Done + 8 + Gap,
        '$map_from'(Later, Next, Goal)
    ;   Verdict \== 0,
        (   '$map_is_costly'(Verdict, Lists, Goal), '$map_jobs'(Goal, Lists, Jobs, Logs)
        ->  '$map_fork'(Jobs, Lists, Goal, Logs)
        ;   '$map_lists'(Lists, Goal)
        )
    ).

% A probe after a choice point would be repeated for each answer, so the last batch is tried at once instead.
% That is only a trial: repeat has it given up, which takes back any random numbers that it drew.
'$map_is_costly'(1, _, _).
'$map_is_costly'(3, Lists, Goal) :-
    '$item_count'(Lists, Count),
    Count > 8,
    Skipped is Count - 8,
    \+ \+ (   '$slices'(Lists, Skipped, _, Ends),
              '$probe'([], ['$map_lists'(Ends, Goal), repeat], Verdict),
              Verdict == 1
          ).

% Every job counts as one that throws, so that none is stopped and each is run to its end after a failure.
'$map_jobs'(Goal, Lists, Jobs, Logs) :-
    '$chunks'(Goal, Lists, Columns, Chunks),
    Chunks = [_, _|_],
    Lists = Columns,
    '$apply_map'(Chunks, Jobs, Logs, '$map_job'(Goal)).

'$map_job'(Goal, Slices-Variables, job([Log|Variables], [], goal([], throws, Chunk, Chunk, Chunk)), Log) :-
    Chunk = '$map_chunk'(Slices, Goal, Log).

% Answers are copies, which may not fit where the originals would.
'$map_fork'(Jobs, Lists, Goal, Logs) :-
    catch('$first_outcomes'(Jobs, 0, Outcomes), error(resource_error(_), _), Outcomes = too_large),
    (   Outcomes == too_large
    ->  '$map_lists'(Lists, Goal)
    ;   '$all_answers'(Outcomes, Jobs),
        '$map_joined'(Logs)
    ).

% proof/sandbox.py replaces these two, to bring each chunk's proof back with its answer.
'$map_chunk'(Slices, Goal, _) :- '$map_lists'(Slices, Goal).
'$map_joined'(_).

% As maplist, but it stops after so many items.
'$map_some'([As], Count, Goal, [Xs]) :- !, '$map_some1'(As, Count, Goal, Xs).
'$map_some'([As, Bs], Count, Goal, [Xs, Ys]) :- !, '$map_some2'(As, Bs, Count, Goal, Xs, Ys).
'$map_some'([As, Bs, Cs], Count, Goal, [Xs, Ys, Zs]) :- '$map_some3'(As, Bs, Cs, Count, Goal, Xs, Ys, Zs).

'$map_some1'(As, 0, _, As) :- !.
'$map_some1'([], _, _, []).
'$map_some1'([A|As], Count, Goal, Xs) :-
    Fewer is Count - 1,
    call(Goal, A),
    '$map_some1'(As, Fewer, Goal, Xs).

'$map_some2'(As, Bs, 0, _, As, Bs) :- !.
'$map_some2'([], [], _, _, [], []).
'$map_some2'([A|As], [B|Bs], Count, Goal, Xs, Ys) :-
    Fewer is Count - 1,
    call(Goal, A, B),
    '$map_some2'(As, Bs, Fewer, Goal, Xs, Ys).

'$map_some3'(As, Bs, Cs, 0, _, As, Bs, Cs) :- !.
'$map_some3'([], [], [], _, _, [], [], []).
'$map_some3'([A|As], [B|Bs], [C|Cs], Count, Goal, Xs, Ys, Zs) :-
    Fewer is Count - 1,
    call(Goal, A, B, C),
    '$map_some3'(As, Bs, Cs, Fewer, Goal, Xs, Ys, Zs).
