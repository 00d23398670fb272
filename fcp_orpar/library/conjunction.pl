% Independent and-parallelism. The goals of a conjunction are the branches of one findall/3, so they are
% shared like any other alternatives. Each branch finds its goal's first answer.
%
% A goal is goal(Inputs, Risk, Forking, Plain, Again): the terms that it is given, what it can raise, and
% three ways to call it: with forks, with none, and with none in the recursion that it is in. Risk is
% `quiet` for nothing, `raises` for a built-in's error, and `throws` for any ball.
% A job is job(Variables, Ground, Goal), where Ground lists the inputs known to have no variables.

%!  &(:A, :B)
%   For goals that are only known at run time.
A & B :- ( '$described'(A & B, Goals, []) -> '$fork'(Goals) ; '$commas'(A & B, Body), call(Body) ).

'$commas'(Goal, (A, B)) :- nonvar(Goal), Goal = (A0 & B0), !, '$commas'(A0, A), '$commas'(B0, B).
'$commas'(Goal, Goal).

'$described'(Goal, _, _) :- var(Goal), !, fail.
'$described'(A & B, Goals, Tail) :- !, '$described'(A, Goals, Rest), '$described'(B, Rest, Tail).
'$described'(Goal, [goal([Goal], Risk, Goal, Plain, Goal)|Tail], Tail) :- '$pure_goal'(Goal, Plain, Risk).

'$pure_goal'(Goal, Plain, Risk) :-
    callable(Goal),
    Goal =.. [Name|Arguments],
    (   Arguments = [A, B], memberchk(Name, [',', ;, ->])
    ->  '$pure_goal'(A, PlainA, First),
        '$pure_goal'(B, PlainB, Second),
        Plain =.. [Name, PlainA, PlainB],
        ( ( First == throws ; Second == quiet ) -> Risk = First ; Risk = Second )
    ;   length(Arguments, Arity),
        once(call('$pure_predicate', Name, Arity, Twin, Risk)),
        Plain =.. [Twin|Arguments]
    ).

% A program that mentions & gets a table in place of this.
'$pure_predicate'(_, _, _, _) :- fail.

%!  '$try_inline'(+Goals, -Verdict)
%   An outermost conjunction first runs as a plain one. Verdict is `done` if that ends within the grain.
'$try_inline'(_, no) :- '$getval'('$conjunction', _-_), !.
'$try_inline'(_, no) :- '$coroutining', !.
'$try_inline'(Goals, Verdict) :- '$probe'([], Goals, Verdict), Verdict \== 0.

% It is traced like a catch, whose first argument says that it catches nothing.
% Verdict is `done`, or 0 for failure, 1 for unfinished, 2 for an exception and 3 for choice points left.
% Its goals have no share to divide, so none of them begins another probe.
'$probe'(_, Goals, Verdict) :-
    '$choice'(Own),
    b_setval('$conjunction', 1-[]),
    '$begin_probe', '$call_each'(Goals), '$end_probe'(Own),
    !,
    b_setval('$conjunction', []),
    Verdict = done.
'$probe'(_, _, Verdict) :- '$probe_verdict'(Verdict).

'$call_each'([]).
'$call_each'([Goal|Goals]) :- call(Goal), '$call_each'(Goals).

% Share is into how many more goals this one may be divided.
'$fork_context'(Share, Ground) :-
    ( '$getval'('$conjunction', Share-Ground) -> true ; Share = 128, Ground = [] ).

'$fork'(Goals) :-
    '$fork_context'(Share, Ground),
    (   Share > 1,
        '$jobs'(Goals, Ground, [], _, Jobs, []),
        '$independent'(Jobs)
    ->  '$run_jobs'(Jobs, Share)
    ;   '$in_turn'(Goals)
    ).

%!  '$fork_along'(+Goals, +Last, +Step)
%   Last is a recursive call, which Step unfolds into more goals. The variables of each goal are listed
%   before the next step, so a step that binds one of them makes the jobs dependent.
'$fork_along'(Goals, Last, Step) :-
    '$fork_context'(Share, Ground),
    (   Share > 1,
        catch('$unfold'(Goals, next(Last, Step), 20000, Ground, [], Jobs), error(_, _), fail),
        '$independent'(Jobs)
    ->  '$run_jobs'(Jobs, Share)
    ;   append(Goals, [Last], All),
        '$in_turn'(All)
    ).

'$unfold'(Goals, Next, Steps, Ground, Recent0, Jobs) :-
    '$jobs'(Goals, Ground, Recent0, Recent, Jobs, Rest),
    (   Next = next(Last, Step)
    ->  (   Steps > 0, '$only_step'(Step, More, Following)
        ->  Fewer is Steps - 1,
            '$unfold'(More, Following, Fewer, Ground, Recent, Rest)
        ;   '$jobs'([Last], Ground, Recent, _, Rest, [])
        )
    ;   Rest = []
    ).

'$only_step'(Step, Goals, Next) :-
    '$choice'(Before), call(Step, Goals, Next), '$choice'(After), !, Before == After.

'$in_turn'([goal(_, _, _, _, Again)|Goals]) :-
    ( Goals == [] -> call(Again) ; call(Again), '$in_turn'(Goals) ).

% An input that the enclosing goal or the goal before found ground is not walked again.
'$jobs'([], _, Recent, Recent, Jobs, Jobs).
'$jobs'([Goal|Goals], Known, Recent0, Recent, [job(Variables, Ground, Goal)|Jobs], Tail) :-
    Goal = goal(Inputs, _, _, _, _),
    '$sort_inputs'(Inputs, Known, Recent0, Ground, Open),
    term_variables(Open, Variables),
    '$jobs'(Goals, Known, Ground, Recent, Jobs, Tail).

'$sort_inputs'([], _, _, [], []).
'$sort_inputs'([Input|Inputs], Known, Recent, Ground0, Open0) :-
    (   atomic(Input)
    ->  Ground0 = Ground, Open0 = Open
    ;   nonvar(Input), ( '$among'(Known, Input) ; '$among'(Recent, Input) ; ground(Input) )
    ->  Ground0 = [Input|Ground], Open0 = Open
    ;   Ground0 = Ground, Open0 = [Input|Open]
    ),
    '$sort_inputs'(Inputs, Known, Recent, Ground, Open).

'$among'([Term|Terms], Input) :- ( same_term(Term, Input) -> true ; '$among'(Terms, Input) ).

'$independent'(Jobs) :-
    '$job_variables'(Jobs, Variables),
    term_variables(Variables, Distinct),
    Variables == Distinct,
    ( '$coroutining' -> \+ ( member(Variable, Variables), attvar(Variable) ) ; true ).

'$job_variables'([], []).
'$job_variables'([job(Variables, _, _)|Jobs], All) :-
    append(Variables, Rest, All),
    '$job_variables'(Jobs, Rest).

'$run_jobs'(Jobs, Share) :- '$first_outcomes'(Jobs, Share, Outcomes), '$all_answers'(Outcomes, Jobs).

'$first_outcomes'(Jobs, Share0, Outcomes) :-
    '$runs'(Jobs, Runs),
    Table =.. [runs|Runs],
    functor(Table, _, Count),
    length(Jobs, Goals),
    Share is Share0 // Goals,
    findall(Outcome, '$first_answers'(Table, Count, Share, Outcome), Outcomes).

'$all_answers'(Outcomes, Jobs) :- '$settle'(Outcomes, Jobs, Open, Verdict), '$combine'(Verdict, Open).

% A run is some quiet goals and the goal after them, so any of its goals may stop all the others.
'$runs'([], []).
'$runs'([Job|Jobs], [[Job|Run]|Runs]) :-
    (   Job = job(_, _, goal(_, quiet, _, _, _)), Jobs \== []
    ->  '$runs'(Jobs, [Run|Runs])
    ;   Run = [],
        '$runs'(Jobs, Runs)
    ).

% A goal with no answer cuts those to its right, and stops those to its left in its own run.
'$first_answers'(Table, Count, Share, Outcome) :-
    between(1, Count, Index),
    arg(Index, Table, Run),
    (   Run = [Job]
    ->  '$job_outcome'(Job, Share, Outcome),
        ( Outcome == none -> !, fail ; true )
    ;   findall(Each, '$run_outcome'(Run, Share, Each), Outcomes),
        ( same_length(Run, Outcomes) -> Outcome = run(Outcomes) ; !, fail )
    ).

'$run_outcome'(Run, Share, Outcome) :-
    member(Job, Run),
    '$job_outcome'(Job, Share, Outcome),
    ( Outcome == none -> !, '$stop_siblings' ; true ).

'$job_outcome'(job(Variables, Ground, goal(_, _, Forking, Plain, _)), Share, Outcome) :-
    b_setval('$conjunction', Share-Ground),
    ( Share > 1 -> Goal = Forking ; Goal = Plain ),
    '$first_answer'(Goal, Variables, Outcome).

% It is marked as a bag, though an empty one, so that no worker takes the second clause on a guess and
% cuts away the other goals that it holds.
'$first_answer'(Goal, Variables, Outcome) :-
    '$depth'(Start),
    '$choice'(Before),
    call(Goal),
    '$choice'(After),
    '$route'(Start, Route),
    !,
    ( Before == After -> Outcome = only(Variables) ; Outcome = first(Variables, Route) ).
'$first_answer'(_, _, none) :- '$bag_close'(_, []).

% Goals with one answer are done with. Open lists the others. After a failure, outcomes are missing.
'$settle'([], Jobs, [], Verdict) :- ( Jobs == [] -> Verdict = answered ; Verdict = failed ).
'$settle'([run(Run)|Outcomes], Jobs, Open, Verdict) :-
    !,
    append(Run, Outcomes, All),
    '$settle'(All, Jobs, Open, Verdict).
'$settle'([Outcome|Outcomes], [job(Variables, _, Goal)|Jobs], Open, Verdict) :-
    (   Outcome = first(Answer, Route)
    ->  Open = [open(Variables, Answer, Route, Goal)|Rest]
    ;   Outcome = only(Variables), Open = Rest
    ),
    '$settle'(Outcomes, Jobs, Rest, Verdict).

'$combine'(failed, Open) :- '$exhaust'(Open).
'$combine'(answered, Open) :- ( Open == [] -> true ; '$combinations'(Open) ).

% After a failure, only a ball thrown on the way to a later answer could still be seen. A goal is run to
% its end if it can reach throw/1, or if a built-in raises an error within the grain.
'$exhaust'([_|Open]) :- '$exhaust'(Open).
'$exhaust'([open(_, _, _, goal(_, Risk, _, Plain, Again))|_]) :-
    ( Risk == throws -> true ; Risk == raises, '$probe'([], [Plain, fail], Verdict), Verdict == 2 ),
    call(Again),
    fail.

% It is sequential, so that no worker leaves first answers for later ones that may never be asked for.
'$combinations'(Open) :- '$take_firsts'(Open).
'$combinations'(Open) :- reverse(Open, Reversed), '$later_combinations'(Reversed, []).

'$take_firsts'([]).
'$take_firsts'([open(Answer, Answer, _, _)|Open]) :- '$take_firsts'(Open).

% From right to left, each goal gives its later answers lazily, with the first answers of the goals to its
% left and all those of the goals to its right. By its turn, the second clause knows that the goal ends.
% Other workers take it before that, which is how the goals backtrack side by side.
'$later_combinations'([Open|Left], Memos) :-
    '$take_firsts'(Left),
    '$later_answer'(Open),
    '$recall'(Memos).
'$later_combinations'([open(Variables, _, _, goal(_, _, _, _, Goal))|Left], Memos) :-
    Left \== [],
    catch(( findall(Variables, '$answer_to_keep'(Goal), Answers), Memo = kept(Variables, Answers) ),
          error(resource_error(_), _),
          Memo = too_many(Goal)),
    '$later_combinations'(Left, [Memo|Memos]).

'$answer_to_keep'(Goal) :- call(Goal), '$keep_answer'.
'$keep_answer' :- '$bag_in_doubt'.

% A goal with forks of its own found its first answer by another route. A maplist in it did not fork then,
% and must not now.
'$later_answer'(open(_, _, Route, goal(_, _, Forking, Plain, Again))) :-
    '$depth'(Start),
    '$route'(Start, Here),
    (   Route \== [], Here \== [], Forking == Plain
    ->  ( '$getval'('$conjunction', Outer) -> true ; Outer = [] ),
        b_setval('$conjunction', 1-[]),
        '$answer_off'(Plain, Route),
        b_setval('$conjunction', Outer)
    ;   functor(Seen, seen, 1),
        call(Again),
        ( arg(1, Seen, Flag), Flag == true -> true ; nb_setarg(1, Seen, true), fail )
    ).

% It must reach the goal by as many calls as '$first_answer' does.
'$answer_off'(Goal, Route) :- '$depth'(Start), call(Goal), '$off_route'(Start, Route).

'$recall'([]).
'$recall'([Memo|Memos]) :-
    ( Memo = kept(Variables, Answers) -> member(Variables, Answers) ; Memo = too_many(Goal), call(Goal) ),
    '$recall'(Memos).
