% Goals that wait for variables: freeze/2, dif/2 and when/2, and the residual goals that they leave.
%
% Each of the three attributes is a list, newest first. For freeze it holds goals. For dif and when it holds
% waiting(Done, Goal), where Goal posts the constraint afresh. Several variables share such an entry, and the
% first of them to wake binds Done, which retires the entry on the others.

'$attribute_hook'(freeze, Goals, Other) :-
    !,
    (   nonvar(Other)
    ->  '$coroutines_thaw'(Goals)
    ;   get_attr(Other, freeze, Older)
    ->  append(Goals, Older, All),
        put_attr(Other, freeze, All)
    ;   put_attr(Other, freeze, Goals)
    ).
'$attribute_hook'(clpfd, Record, Other) :- !, '$fd_hook'(Record, Other).
'$attribute_hook'('$fd_order', Pair, Other) :- !, '$fd_order_hook'(Pair, Other).
'$attribute_hook'(dif, Entries, _) :- !, '$coroutines_wake'(Entries).
'$attribute_hook'(when, Entries, _) :- !, '$coroutines_wake'(Entries).
'$attribute_hook'(Module, Value, Other) :- call(Module:attr_unify_hook(Value, Other)).

'$coroutines_thaw'([]).
'$coroutines_thaw'([Goal|Older]) :-
    '$coroutines_thaw'(Older),
    call(Goal).

'$coroutines_wake'([]).
'$coroutines_wake'([waiting(Done, Goal)|Older]) :-
    '$coroutines_wake'(Older),
    ( var(Done) -> Done = true, '$coroutines_post'(Goal) ; true ).

'$coroutines_post'(dif(X, Y)) :-
    (   nonvar(X), var(Y)
    ->  '$coroutines_add'(Y, dif, waiting(_, dif(X, Y)))
    ;   dif(X, Y)
    ).
'$coroutines_post'(when(Condition, Goal)) :- '$coroutines_when'(Condition, Goal).

'$coroutines_suspend'([], _, _).
'$coroutines_suspend'([Variable|Variables], Module, Entry) :-
    '$coroutines_add'(Variable, Module, Entry),
    '$coroutines_suspend'(Variables, Module, Entry).

'$coroutines_add'(Variable, Module, Entry) :-
    ( get_attr(Variable, Module, Older) -> true ; Older = [] ),
    put_attr(Variable, Module, [Entry|Older]).

freeze(Variable, Goal) :-
    ( var(Variable) -> '$coroutines_add'(Variable, freeze, Goal) ; call(Goal) ).

dif(X, Y) :-
    X \== Y,
    (   var(X), \+ compound(Y)
    ->  '$coroutines_differ'(X, Y)
    ;   var(Y), atomic(X)
    ->  '$coroutines_differ'(Y, X)
    ;   ( atomic(X) ; atomic(Y) )
    ->  true
    ;   unifiable(X, Y, Unifier)
    ->  '$coroutines_sides'(Unifier, [], Variables, [], Values),
        (   Unifier = [Variable = Value]
        ->  Goal = dif(Variable, Value)
        ;   Left =.. [f|Variables],
            Right =.. [f|Values],
            Goal = dif(Left, Right)
        ),
        term_variables(Goal, Watched),
        '$coroutines_suspend'(Watched, dif, waiting(_, Goal))
    ;   true
    ).

'$coroutines_differ'(Variable, Other) :-
    Entry = waiting(_, dif(Variable, Other)),
    '$coroutines_add'(Variable, dif, Entry),
    ( var(Other) -> '$coroutines_add'(Other, dif, Entry) ; true ).

'$coroutines_sides'([], Variables, Variables, Values, Values).
'$coroutines_sides'([Variable = Value|Unifier], Variables0, Variables, Values0, Values) :-
    '$coroutines_sides'(Unifier, [Variable|Variables0], Variables, [Value|Values0], Values).

when(Condition, Goal) :-
    ( '$coroutines_condition'(Condition) -> true ; domain_error(when_condition, Condition) ),
    '$coroutines_when'(Condition, Goal).

'$coroutines_condition'(Condition) :-
    must_be(nonvar, Condition),
    (   ( Condition = (A, B) ; Condition = (A ; B) )
    ->  '$coroutines_condition'(A),
        '$coroutines_condition'(B)
    ;   memberchk(Condition, [nonvar(_), ground(_), ?=(_, _)])
    ).

'$coroutines_when'(Condition, Goal) :-
    '$coroutines_unmet'(Condition, Unmet, Triggers),
    (   Unmet == true
    ->  call(Goal)
    ;   term_variables(Triggers, Watched),
        '$coroutines_suspend'(Watched, when, waiting(_, when(Unmet, Goal)))
    ).

% Unmet is what remains of the condition, which cannot hold before a variable of Triggers is bound.
'$coroutines_unmet'(nonvar(X), Unmet, X) :- ( nonvar(X) -> Unmet = true ; Unmet = nonvar(X) ).
'$coroutines_unmet'(ground(X), Unmet, First) :- ( nonground(X, First) -> Unmet = ground(X) ; Unmet = true ).
'$coroutines_unmet'(?=(X, Y), Unmet, Unifier) :-
    ( unifiable(X, Y, Unifier), Unifier \== [] -> Unmet = ?=(X, Y) ; Unmet = true ).
'$coroutines_unmet'((A, B), Unmet, Triggers) :-
    '$coroutines_unmet'(A, UnmetA, TriggersA),
    (   UnmetA == true
    ->  '$coroutines_unmet'(B, Unmet, Triggers)
    ;   Unmet = (UnmetA, B),
        Triggers = TriggersA
    ).
'$coroutines_unmet'((A ; B), Unmet, TriggersA-TriggersB) :-
    '$coroutines_unmet'(A, UnmetA, TriggersA),
    '$coroutines_unmet'(B, UnmetB, TriggersB),
    ( ( UnmetA == true ; UnmetB == true ) -> Unmet = true ; Unmet = (UnmetA ; UnmetB) ).

term_attvars(Term, Attributed) :-
    term_variables(Term, Variables),
    '$coroutines_reach'(Variables, Variables, Attributed).

% Each round adds the variables that the last round's attributes mention for the first time.
'$coroutines_reach'(New, Seen, Attributed) :-
    '$coroutines_attributed'(New, Found),
    (   Found == []
    ->  Attributed = []
    ;   append(Found, Rest, Attributed),
        '$coroutines_attributes'(Found, Attributes),
        '$graph_variables'(Seen-Attributes, All),
        append(Seen, Next, All),
        '$coroutines_reach'(Next, All, Rest)
    ).

'$coroutines_attributed'([], []).
'$coroutines_attributed'([X|Xs], Attributed) :-
    ( attvar(X) -> Attributed = [X|Rest] ; Attributed = Rest ),
    '$coroutines_attributed'(Xs, Rest).

'$coroutines_attributes'([], []).
'$coroutines_attributes'([Variable|Variables], [Attributes|Rest]) :-
    get_attrs(Variable, Attributes),
    '$coroutines_attributes'(Variables, Rest).

del_attrs(Variable) :-
    ( get_attrs(Variable, att(Module, _, _)) -> del_attr(Variable, Module), del_attrs(Variable) ; true ).

put_attrs(Variable, Attributes) :-
    del_attrs(Variable),
    '$coroutines_put_all'(Attributes, Variable).

'$coroutines_put_all'([], _).
'$coroutines_put_all'(att(Module, Value, More), Variable) :-
    put_attr(Variable, Module, Value),
    '$coroutines_put_all'(More, Variable).

% Listing an entry retires it, so that it is listed once. findall/3 undoes that.
copy_term(Term, Copy, Goals) :-
    term_attvars(Term, Variables),
    (   Variables == []
    ->  copy_term(Term, Copy),
        Goals = []
    ;   findall(Plain,
                once(( '$coroutines_residue'(Variables, Found, []), copy_term_nat(Term-Found, Plain) )),
                [Copy-Goals])
    ).

'$coroutines_residue'([]) --> [].
'$coroutines_residue'([Variable|Variables]) -->
    ( { get_attrs(Variable, Attributes) } -> '$coroutines_describe_all'(Attributes, Variable) ; [] ),
    '$coroutines_residue'(Variables).

'$coroutines_describe_all'([], _) --> [].
'$coroutines_describe_all'(att(Module, Value, More), Variable) -->
    '$coroutines_describe'(Module, Value, Variable),
    '$coroutines_describe_all'(More, Variable).

'$coroutines_describe'(freeze, Goals, Variable) --> !, '$coroutines_frozen'(Goals, Variable).
'$coroutines_describe'(clpfd, _, Variable) --> !, '$fd_residuals'(Variable).
'$coroutines_describe'('$fd_order', _, _) --> !.
'$coroutines_describe'(dif, Entries, _) --> !, '$coroutines_live'(Entries).
'$coroutines_describe'(when, Entries, _) --> !, '$coroutines_live'(Entries).
'$coroutines_describe'(Module, _, Variable) -->
    { current_predicate(Module:attribute_goals/3) },
    call(Module:attribute_goals, Variable),
    !.
'$coroutines_describe'(Module, Value, Variable) --> [put_attr(Variable, Module, Value)].

'$coroutines_frozen'([], _) --> [].
'$coroutines_frozen'([Goal|Older], Variable) --> '$coroutines_frozen'(Older, Variable), [freeze(Variable, Goal)].

'$coroutines_live'([]) --> [].
'$coroutines_live'([waiting(Done, Goal)|Older]) -->
    '$coroutines_live'(Older),
    ( { var(Done) } -> { Done = true }, [Goal] ; [] ).

frozen(Term, Goal) :-
    term_attvars(Term, Attributed),
    '$coroutines_attributes'(Attributed, Attributes),
    '$graph_variables'(Attributed-Attributes, Variables),
    copy_term(Variables, Copies, Goals),
    Copies = Variables,
    '$coroutines_conjoin'(Goals, Goal).

'$coroutines_conjoin'([], true).
'$coroutines_conjoin'([Plain|Goals], Conjunction) :-
    (   Plain =.. [Name, Condition, Inner], memberchk(Name, [freeze, when])
    ->  strip_module(Inner, Module, Bare),
        Goal =.. [Name, Condition, Module:Bare]
    ;   Goal = Plain
    ),
    ( Goals == [] -> Conjunction = Goal ; Conjunction = (Goal, Rest), '$coroutines_conjoin'(Goals, Rest) ).

% Finds only the variables that can be reached from Goal when it succeeds.
call_residue_vars(Goal, Variables) :-
    term_attvars(Goal, Before),
    '$coroutines_attributes'(Before, Attributes),
    '$coroutines_snapshots'(Before, Attributes, Snapshots),
    call(Goal),
    term_attvars(Goal, After),
    '$coroutines_changed'(After, Snapshots, Variables).

'$coroutines_snapshots'([], [], []).
'$coroutines_snapshots'([Variable|Variables], [Attributes|Rest], [Variable-Values|Snapshots]) :-
    '$coroutines_values'(Attributes, Values),
    '$coroutines_snapshots'(Variables, Rest, Snapshots).

% put_attr/3 changes the att/3 chain in place, so a snapshot needs cells of its own.
'$coroutines_values'([], []).
'$coroutines_values'(att(Module, Value, More), [Module-Value|Values]) :- '$coroutines_values'(More, Values).

'$coroutines_changed'([], _, []).
'$coroutines_changed'([Variable|Variables], Snapshots, Changed) :-
    get_attrs(Variable, Attributes),
    '$coroutines_values'(Attributes, Values),
    ( member(Snapshot, Snapshots), Snapshot == Variable-Values -> Changed = Rest ; Changed = [Variable|Rest] ),
    '$coroutines_changed'(Variables, Snapshots, Rest).
