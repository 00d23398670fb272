% Tabling. `machine/tabling` has the scheme and `engine/database/tabling.py` the wrappers, which are
%
%     p(X) :- Goal = '$tabled p'(X), '$call_table'(Spec, Goal, Step), '$tabled'(Step, Goal).
%
% An evaluation ends by calling '$tabled'/2 again at the depth of that first call, so no path shows it.

'$tabled'(true, _).
'$tabled'(answers(First, Last, Template), Goal) :-
    '$range'(First, Last, Place),
    '$take_answer'(Place, Template, Goal).
'$tabled'(evaluate(Spec, Template, Depth), Goal) :-
    '$forever'(0, 1152921504606846975, _),
    '$evaluate_table'(evaluate(Spec, Template, Depth), Goal, Step),
    '$tabled'(Step, Goal).
'$tabled'(clauses(Table, Goal, Template), _) :-
    call(Goal),
    '$add_answer'(Table, Template, 0, Step),
    '$tabled'(Step, []).
'$tabled'(merge(Table, Merge, Template), _) :-
    call(Merge),
    !,
    '$add_answer'(Table, Template, 1, Step),
    '$tabled'(Step, []).
'$tabled'(wait(Table, Template, Negated), Goal) :-
    '$forever'(0, 1, _),
    '$suspend_consumer'(Table, Template, Negated, Step),
    '$tabled'(Step, Goal).
% This clause returns into the consumer's continuation, in place of its own.
'$tabled'(feed(Consumer, Continuation), _) :-
    '$forever'(0, 1152921504606846975, _),
    '$feed_consumer'(Consumer, Continuation).
'$tabled'(refuse(Why, Culprit), Goal) :-
    ( '$table_goal'(Goal, Shown) -> true ; Culprit =.. [_|Shown] ),
    '$refuse_table'(Why, Shown).

'$refuse_table'(-1, Culprit) :- throw(error(type_error(free_of_attvar, Culprit), _)).
'$refuse_table'(-2, Culprit) :- throw(error(type_error(acyclic_term, Culprit), _)).
'$refuse_table'(-4, Culprit) :-
    Why = 'findall/3 and its kin cannot collect the answers of a table that depends on their result',
    throw(error(permission_error(collect, incomplete_table, Culprit), context(_, Why))).

% A program with tabled predicates gets a fact for each, of its head, its Spec and its goal.
'$tabled_heads'(_, _, _) :- fail.

'$tabled_head'(Head, Spec, Goal) :- '$look_up_heads'('$tabled_heads'(Head, Spec, Goal)).

'$look_up_heads'(Fact) :- call(Fact).

% The goal of a table, as the program would write it.
'$table_goal'('$tabled_call'(Goal), tabled_call(Goal)) :- !.
'$table_goal'(Goal, Shown) :-
    '$tabled_head'(Head, _, Goal),
    !,
    '$source_head'(Head, Module, Plain),
    ( Module == user -> Shown = Plain ; Shown = Module:Plain ).

'$source_head'(Head, Module, Plain) :-
    '$symbol'(Head, _, Module),
    '$about'(Head, Name, _),
    Head =.. [_|Arguments],
    Plain =.. [Name|Arguments].

'$table_of'(Qualified, Where, Spec, Goal) :-
    strip_module(Qualified, _, Plain),
    ( callable(Plain) -> true ; '$wrong_type'(callable, Plain, Where) ),
    '$symbol'(Qualified, Head, _),
    '$tabled_head'(Head, Spec, Goal),
    !.

table(Specs) :- '$declare'((table), Specs).
untable(Specs) :- '$declare'(untable, Specs).

%!  tnot(:Goal)
%   Negation under the well-founded semantics.
tnot(Qualified) :-
    (   '$table_of'(Qualified, tnot/1, Spec, Goal)
    ->  '$negate_table'(Spec, Goal)
    ;   strip_module(Qualified, _, Plain),
        functor(Plain, Name, Arity),
        '$error'(permission_error(tnot, non_tabled_procedure, Name/Arity), tnot/1)
    ).

'$negate_table'(Spec, Goal) :-
    Negated is Spec \/ 2,
    '$call_table'(Negated, Goal, Step),
    '$tabled'(Step, Goal).

% The tables of these two are incremental.
tabled_call(Goal) :- '$call_table'(1, '$tabled_call'(Goal), Step), '$tabled'(Step, '$tabled_call'(Goal)).

not_exists(Goal) :- ( '$tabled_head'(_, _, _) -> '$negate_table'(1, '$tabled_call'(Goal)) ; \+ Goal ).

'$tabled_call'(Goal) :- call(Goal).

undefined :- '$delays'(Delays, [undefined|Delays]).

%!  call_delays(:Goal, -Condition)
%   Condition is `true`, or the conjunction of the undefined goals that the answer relies on.
call_delays(Goal, Condition) :-
    '$delays'(Outer, []),
    call(Goal),
    '$delays'(Inner, Outer),
    (   Inner == []
    ->  Condition = true
    ;   append(Inner, Outer, All),
        '$delays'(_, All),
        maplist('$delayed_goal', Inner, Goals),
        comma_list(Condition, Goals)
    ).

'$delayed_goal'(-(Goal), tnot(Shown)) :- !, '$table_goal'(Goal, Shown).
'$delayed_goal'(Goal, Shown) :- ( '$table_goal'(Goal, Found) -> Shown = Found ; Shown = undefined ).

abolish_all_tables :- '$abolish_tables'([]).

abolish_private_tables :- abolish_all_tables.

abolish_module_tables(Module) :-
    must_be(atom, Module),
    forall(( '$tabled_head'(Head, _, Goal), '$symbol'(Head, _, Module) ), '$abolish_tables_of'(Goal)).

'$abolish_tables_of'(Goal) :- '$abolish_tables'(Goal).

%!  abolish_table_subgoals(:Goal)
%   Those whose call unifies with Goal.
abolish_table_subgoals(Qualified) :-
    '$effect',
    (   '$table_of'(Qualified, abolish_table_subgoals/1, _, Goal),
        '$list_tables'(Goal, Tables),
        member([Goal|Table], Tables),
        '$drop_table'(Table),
        fail
    ;   '$sweep_tables'
    ).

%!  current_table(:Goal, -Handle)
%   With a goal, there is a table for its variant. With a variable, each call that has one.
current_table(Qualified, Handle) :-
    '$effect',
    '$split_module'(Qualified, Module, Plain),
    (   var(Plain)
    ->  findall(Home:Head, '$current_table'(Home, Head), Found),
        '$sort_calls'(Found, Sorted),
        member(Module:Plain, Sorted)
    ;   var(Module)
    ->  '$tabled_head'(Head, Spec, Goal),
        '$source_head'(Head, Module, Plain),
        '$has_table'(Spec, Goal)
    ;   '$table_of'(Module:Plain, current_table/2, Spec, Goal),
        '$has_table'(Spec, Goal)
    ),
    copy_term(Plain, Call),
    Handle = '$table'(Call).

'$current_table'(Module, Plain) :-
    '$tabled_head'(Head, _, Goal),
    '$list_tables'(Goal, Tables),
    member([Goal|_], Tables),
    '$source_head'(Head, Module, Plain).

'$sort_calls'(Calls, Sorted) :-
    findall(Key-Call, ( member(Call, Calls), copy_term(Call, Key), numbervars(Key, 0, _) ), Pairs),
    keysort(Pairs, Ordered),
    pairs_values(Ordered, Sorted).

% For predicate_property/2.
'$table_property'(tabled, _).
'$table_property'(tabled(variant), _).
'$table_property'(tabled(incremental), Spec) :- Spec /\ 1 =:= 1.
'$table_property'(incremental, Spec) :- Spec /\ 1 =:= 1.
