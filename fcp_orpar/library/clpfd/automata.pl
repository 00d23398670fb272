% automaton/3,8. One with few states and no counters has a propagator. Any other gets a variable for the state
% after each item, and a table of the arcs between each two.

automaton(Signature, Nodes, Arcs) :- automaton(Signature, _, Signature, Nodes, Arcs, [], [], _).

automaton(Sequence, Template, Signature, Nodes, Arcs, Counters, Initials, Finals) :-
    '$fd_check_list'(Signature),
    maplist(must_be(list), [Nodes, Arcs, Counters, Initials]),
    ( var(Sequence) -> Sequence = Signature ; must_be(list, Sequence) ),
    '$fd_arcs'(Arcs, Counters, Rows0, Updates, Names, Ends),
    '$fd_ends'(Nodes, Sources, Sinks, Ends),
    keysort(Names, Sorted),
    '$fd_number_keys'(Sorted, none, 0, States, _),
    (   Counters == [], States =< 60
    ->  Finals = [],
        '$fd_small_automaton'(Signature, States, Sources, Sinks, Rows0, goal(automaton(Signature, Nodes, Arcs)))
    ;   '$fd_among'(Sources, Start),
        (   Signature == []
        ->  End = Start,
            Values = Initials
        ;   Counters == []
        ->  '$fd_table'(Rows0, Table),
            foldl('$fd_step'(Rows0, Table), Signature, Start, End),
            Values = []
        ;   foldl('$fd_numbered_row', Rows0, Rows, 1, _),
            '$fd_table'(Rows, Table),
            foldl('$fd_counting_step'(Rows, Table, Template-Counters-Updates),
                  Sequence, Signature, Start-Initials, End-Values)
        ),
        Finals = Values,
        '$fd_among'(Sinks, End)
    ).

% machine/constraints/automata.py describes the data.
'$fd_small_automaton'(Signature, States, Sources, Sinks, Rows, Shown) :-
    '$fd_by_label'(Rows, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    pairs_keys(Groups, Labels),
    '$fd_runs_of_integers'(Labels, Runs),
    '$fd_all_in'(Signature, Runs),
    maplist('$fd_successors'(States), Groups, Tables),
    foldl('$fd_with_state', Sources, 0, First),
    foldl('$fd_with_state', Sinks, 0, Last),
    length(Labels, Count),
    '$fd_post'(automaton, Signature, Shown, [First, Last, Count|Tables]).

'$fd_by_label'([], []).
'$fd_by_label'([[From, Label, To]|Rows], [Label-(From-To)|Pairs]) :- '$fd_by_label'(Rows, Pairs).

'$fd_with_state'(State, Set0, Set) :- Set is Set0 \/ 1 << State.

'$fd_successors'(States, Label-Arcs, Table) :-
    keysort(Arcs, Sorted),
    '$fd_successor_sets'(0, States, Sorted, 0, Sets),
    Table =.. [label, Label|Sets].

'$fd_successor_sets'(State, States, Arcs, Set0, Sets) :-
    (   Arcs = [State-To|Later]
    ->  '$fd_with_state'(To, Set0, Set),
        '$fd_successor_sets'(State, States, Later, Set, Sets)
    ;   State < States
    ->  Sets = [Set0|More],
        Next is State + 1,
        '$fd_successor_sets'(Next, States, Arcs, 0, More)
    ;   Sets = []
    ).

% Names pairs each mention of a node with the variable that is to get its number.
'$fd_arcs'([], _, [], [], Names, Names).
'$fd_arcs'([Arc|Arcs], Counters, [[P, Label, Q]|Rows], [Update|Updates], [From-P, To-Q|Names], Tail) :-
    must_be(nonvar, Arc),
    ( Arc = arc(From, Label, To) -> Update = Counters ; Arc = arc(From, Label, To, Update) ),
    must_be(integer, Label),
    must_be(list, Update),
    '$fd_arcs'(Arcs, Counters, Rows, Updates, Names, Tail).

'$fd_ends'([], [], [], []).
'$fd_ends'([Node|Nodes], Sources, Sinks, Names) :-
    must_be(nonvar, Node),
    (   Node = source(Name)
    ->  Sources = [Number|MoreSources], Sinks = MoreSinks, Names = [Name-Number|MoreNames]
    ;   Node = sink(Name)
    ->  Sources = MoreSources, Sinks = [Number|MoreSinks], Names = [Name-Number|MoreNames]
    ;   Sources = MoreSources, Sinks = MoreSinks, Names = MoreNames
    ),
    '$fd_ends'(Nodes, MoreSources, MoreSinks, MoreNames).

'$fd_among'(Integers, X) :- '$fd_runs_of_integers'(Integers, Runs), '$fd_in'(Runs, X).

'$fd_numbered_row'(Row, [Number|Row], Number, Next) :- Next is Number + 1.

'$fd_step'(Rows, Table, Label, From, To) :- '$fd_follow'(Rows, Table, [From, Label, To]).

'$fd_follow'(Rows, Table, Tuple) :- '$fd_post'(table, Tuple, goal(tuples_in([Tuple], Rows)), Table).

'$fd_counting_step'(Rows, Table, Pattern, Item, Label, From-Before, To-After) :-
    '$fd_follow'(Rows, Table, [Arc, From, Label, To]),
    Pattern = Template-Counters-Updates,
    term_variables(Template-Counters, Own),
    term_variables(Own-Updates, All),
    append(Own, Outer, All),
    copy_term_nat(Outer-Pattern, Outer-(Item-Before-ByArc)),
    (   integer(Arc)
    ->  nth1(Arc, ByArc, Expressions),
        maplist(#=, After, Expressions)
    ;   transpose(ByArc, ByCounter),
        maplist('$fd_counter'(Arc), ByCounter, After)
    ).

% Arcs often have the same expression, which then needs only one variable.
'$fd_counter'(Arc, Expressions, Value) :-
    pairs_keys_values(Pairs, Expressions, Values),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist('$fd_name_group', Groups),
    element(Arc, Values, Value).

'$fd_name_group'(Expression-Values) :- maplist(=(Value), Values), Value #= Expression.
