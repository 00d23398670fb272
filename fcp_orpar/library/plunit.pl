% Running the tests that `loader/units.py` has recorded. The report goes to standard error.
% A test is `broken` if it could not be run. As in SWI-Prolog, that is reported but run_tests/0 succeeds.

run_tests :- '$run_tests'(all, Counts), '$test_count'(failed, Counts, 0).

run_tests(Spec) :- must_be(nonvar, Spec), '$run_tests'(Spec, Counts), '$test_count'(failed, Counts, 0).

run_tests(Spec, _Options) :- run_tests(Spec).

% For `fcp-orpar test`.
'$all_tests_pass' :-
    '$run_tests'(all, Counts),
    Counts \== [],
    '$test_count'(failed, Counts, 0),
    '$test_count'(broken, Counts, 0).

'$run_tests'(Spec, Counts) :-
    (   Spec == all, \+ current_test_unit(all, _)
    ->  findall(Unit, current_test_unit(Unit, _), Found),
        list_to_set(Found, Specs)
    ;   flatten([Spec], Specs)
    ),
    findall(Outcome, ( member(Each, Specs), '$run_unit'(Each, Outcomes), member(Outcome, Outcomes) ), All),
    msort(All, Sorted),
    clumped(Sorted, Counts),
    '$report_counts'(Counts).

'$test_count'(Kind, Counts, Count) :- ( memberchk(Kind-Found, Counts) -> Count = Found ; Count = 0 ).

'$run_unit'(Spec, Outcomes) :-
    ( Spec = Unit:Chosen -> flatten([Chosen], Names) ; Unit = Spec, Names = [_] ),
    ( '$stored'('$unit'(Unit, Module, Place, Options)) -> true ; existence_error(unit_test, Unit) ),
    Tests = ( '$stored'('$unit_test'(Unit, Name, Where, Own, Goal)),
              \+ \+ memberchk(Name, Names),
              '$run_test'(test(Where, Unit:Name), Module, Own, Goal, Outcome) ),
    '$prepared'(test(Place, Unit), Module, Options, findall(Outcome, Tests, Outcomes), Outcomes),
    '$report_unit'(Unit, Outcomes).

% Goal gives the outcomes, unless the options keep it from running.
'$prepared'(Test, _, Options, _, [blocked]) :-
    memberchk(blocked(Reason), Options),
    !,
    '$tell'(Test, "is blocked: ~w", [Reason]).
'$prepared'(Test, Module, Options, Goal, Outcomes) :-
    '$option_ending'(condition, Module, Options, Condition),
    (   Condition == false
    ->  Outcomes = [skipped]
    ;   Condition \== true
    ->  '$broken'(Test, condition, Condition), Outcomes = [broken]
    ;   '$option_ending'(setup, Module, Options, Setup),
        (   Setup == true
        ->  call(Goal),
            '$option_ending'(cleanup, Module, Options, Cleanup),
            ( Cleanup == true -> true ; '$broken'(Test, cleanup, Cleanup) )
        ;   '$broken'(Test, setup, Setup), Outcomes = [broken]
        )
    ).

'$option_ending'(Name, Module, Options, Ending) :-
    Option =.. [Name, Goal],
    ( memberchk(Option, Options) -> '$test_ending'(Module:Goal, Ending) ; Ending = true ).

'$test_ending'(Goal, Ending) :-
    (   catch(Goal, Ball, true)
    ->  ( var(Ball) -> Ending = true ; Ball == '$aborted' -> throw(Ball) ; Ending = threw(Ball) )
    ;   Ending = false
    ).

'$broken'(Test, Part, false) :- '$tell'(Test, "has a ~w goal that failed", [Part]).
'$broken'(Test, Part, threw(Ball)) :-
    '$ball_text'(Ball, Text),
    '$tell'(Test, "has a ~w goal that raised: ~w", [Part, Text]).

'$run_test'(Test, _, Options, _, broken) :-
    member(Option, Options),
    \+ ( nonvar(Option), ( '$expectation'(Option, _) ; '$test_option'(Option) ) ),
    !,
    '$tell'(Test, "has the unknown option ~p", [Option]).
'$run_test'(test(Place, Name), Module, Options, Goal, Outcome) :-
    (   memberchk(forall(Generator), Options), \+ memberchk(blocked(_), Options)
    ->  term_variables(Generator, Values),
        catch(Module:Generator, Ball, true),
        Test = test(Place, Name, Values)
    ;   Test = test(Place, Name)
    ),
    (   nonvar(Ball)
    ->  '$broken'(test(Place, Name), forall, threw(Ball)), Outcome = broken
    ;   '$prepared'(Test, Module, Options, '$judge'(Test, Module, Options, Goal, Outcomes), Outcomes),
        Outcomes = [Outcome]
    ).

'$test_option'(Option) :-
    memberchk(Option, [ blocked(_), fixme(_), condition(_), setup(_), cleanup(_), forall(_), nondet, sto(_),
                        occurs_check(_), timeout(_) ]).

'$expectation'(true, true(true)).
'$expectation'(true(Check), true(Check)).
'$expectation'(fail, fail).
'$expectation'(false, fail).
'$expectation'(throws(Ball), throws(Ball)).
'$expectation'(exception(Ball), throws(Ball)).
'$expectation'(error(Formal), throws(error(Formal, _))).
'$expectation'(error(Formal, Context), throws(error(Formal, Context))).
'$expectation'(all(Check), all(Check)).
'$expectation'(set(Check), set(Check)).
'$expectation'(Check, true(Check)) :- '$comparison'(Check, _, _, _).

'$comparison'(Check, Name, Got, Expected) :-
    compound(Check),
    Check =.. [Name, Got, Expected],
    memberchk(Name, [=, ==, =:=, =@=]).

'$judge'(Test, Module, Options, Goal, [Outcome]) :-
    convlist('$expectation', Options, Expected),
    ( memberchk(timeout(Seconds), Options) -> Call = call_with_time_limit(Seconds, Module:Goal) ; Call = Module:Goal ),
    nb_setval('$test_assertions', []),
    '$verdict'(Expected, Module, Call, Verdict),
    nb_getval('$test_assertions', Assertions),
    nb_delete('$test_assertions'),
    (   memberchk(fixme(Reason), Options)
    ->  Outcome = fixme,
        ( Verdict \= wrong(_, _), Assertions == [] -> '$tell'(Test, "passes, but is marked fixme: ~w", [Reason]) ; true )
    ;   Assertions \== []
    ->  Outcome = failed,
        forall(member(Assertion, Assertions), '$tell'(Test, "failed the assertion ~p", [Assertion]))
    ;   Verdict = wrong(Format, Arguments)
    ->  Outcome = failed,
        '$tell'(Test, Format, Arguments)
    ;   Outcome = passed,
        ( Verdict == open, \+ memberchk(nondet, Options) -> '$tell'(Test, "passed, but left a choice point", []) ; true )
    ).

% In a test, assertion/1 goes on after a goal that does not hold.
'$noted_by_test'(Goal) :-
    nb_current('$test_assertions', Earlier),
    append(Earlier, [Goal], All),
    nb_setval('$test_assertions', All).

%!  '$verdict'(+Expectations, +Module, :Goal, -Verdict)
%   Verdict is `right`, `open` if a choice point was left, or wrong(Format, Arguments).
'$verdict'(Expected, Module, Goal, Verdict) :-
    member(Expectation, Expected),
    Expectation =.. [Kind, Check],
    memberchk(Kind, [all, set]),
    !,
    Check =.. [Name, Template, Wanted],
    '$test_ending'(findall(Template, Goal, Found), Ending),
    (   Ending \== true
    ->  '$unexpected'(Ending, Verdict)
    ;   ( Kind == set -> sort(Found, Got), sort(Wanted, Want) ; Got = Found, Want = Wanted ),
        (   '$test_ending'(maplist(Module:Name, Got, Want), true)
        ->  Verdict = right
        ;   Verdict = wrong("gave the wrong answers~n    expected: ~p~n    got:      ~p", [Want, Got])
        )
    ).
'$verdict'(Expected, Module, Goal, Verdict) :-
    '$test_ending'('$noting_choices'(Goal, Success), Ending),
    (   memberchk(throws(Wanted), Expected)
    ->  (   Ending = threw(Ball)
        ->  (   subsumes_term(Wanted, Ball)
            ->  Verdict = right
            ;   Verdict = wrong("raised the wrong exception~n    expected: ~p~n    got:      ~p", [Wanted, Ball])
            )
        ;   Verdict = wrong("did not raise ~p", [Wanted])
        )
    ;   memberchk(fail, Expected), Ending \= threw(_)
    ->  ( Ending == false -> Verdict = right ; Verdict = wrong("succeeded, but should fail", []) )
    ;   Ending \== true
    ->  '$unexpected'(Ending, Verdict)
    ;   '$check_answer'(Expected, Module, Success, Verdict)
    ).

'$noting_choices'(Goal, Success) :-
    '$choice'(Before),
    call(Goal),
    '$choice'(After),
    ( After == Before -> Success = right ; Success = open ).

'$check_answer'([], _, Success, Success).
'$check_answer'([true(Check)|Checks], Module, Success, Verdict) :-
    '$test_ending'(Module:Check, Ending),
    (   Ending == true
    ->  '$check_answer'(Checks, Module, Success, Verdict)
    ;   Ending \== false
    ->  '$unexpected'(Ending, Verdict)
    ;   '$comparison'(Check, Name, Got, Wanted)
    ->  Verdict = wrong("gave the wrong answer, by ~w~n    expected: ~p~n    got:      ~p", [Name, Wanted, Got])
    ;   Verdict = wrong("gave an answer for which ~p does not hold", [Check])
    ).

'$unexpected'(false, wrong("failed", [])).
'$unexpected'(threw(Ball), wrong("raised: ~w", [Text])) :- '$ball_text'(Ball, Text).

'$ball_text'(Ball, Text) :- ( Ball = error(_, _) -> message_to_string(Ball, Text) ; format(string(Text), "~p", [Ball]) ).

'$tell'(Test, Format, Arguments) :-
    copy_term_nat(Test-Arguments, Shown-Named),
    ( acyclic_term(Named) -> numbervars(Shown-Named, 0, _) ; true ),
    Shown =.. [_, File:Line, Name|Values],
    ( Name = _:_ -> Kind = test ; Kind = unit ),
    flush_output,
    format(user_error, "~w:~d: ~w ~w ", [File, Line, Kind, Name]),
    forall(member(Each, Values), format(user_error, "for ~p ", [Each])),
    format(user_error, Format, Named),
    nl(user_error).

'$report_unit'(Unit, Outcomes) :-
    msort(Outcomes, Sorted),
    clumped(Sorted, Counts),
    '$counts_text'(Counts, Text),
    flush_output,
    format(user_error, "% ~w: ~w~n", [Unit, Text]).

'$report_counts'(Counts) :-
    (   Counts = [passed-Count]
    ->  ( Count =:= 1 -> format(user_error, "% test passed~n", []) ; format(user_error, "% All ~D tests passed~n", [Count]) )
    ;   Counts == []
    ->  format(user_error, "% No tests to run~n", [])
    ;   '$counts_text'(Counts, Text),
        format(user_error, "% Tests: ~w~n", [Text])
    ).

'$counts_text'([], 'no tests') :- !.
'$counts_text'(Counts, Text) :-
    findall(Part,
            ( member(Kind, [failed, broken, passed, blocked, skipped, fixme]),
              memberchk(Kind-Count, Counts),
              format(atom(Part), "~D ~w", [Count, Kind]) ),
            Parts),
    atomic_list_concat(Parts, ', ', Text).

current_test_unit(Unit, Options) :- '$stored'('$unit'(Unit, _, _, Options)).

current_test(Unit, Name, Line, Module:Goal, Options) :-
    '$stored'('$unit_test'(Unit, Name, _:Line, Options, Goal)),
    once('$stored'('$unit'(Unit, Module, _, _))).

%!  load_test_files(+Options)
%   Loads the .plt file beside each source, into that source's module.
load_test_files(_) :-
    forall(( source_file(File),
             file_name_extension(Base, _, File),
             file_name_extension(Base, plt, Tests),
             exists_file(Tests) ),
           ( ( module_property(Module, file(File)) -> true ; Module = user ),
             load_files(Module:Tests, [if(not_loaded)]) )).

% The options are about when tests are loaded, and how the report looks. Tests are always loaded.
set_test_options(Options) :- must_be(list, Options).
