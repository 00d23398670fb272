% Labeling. Each branch is a choice of clause, so the search is traced and shared like any other.

indomain(X) :- labeling([], [X]).

label(Xs) :- labeling([], Xs).

labeling(Options, Xs) :-
    must_be(list, Options),
    must_be(list, Xs),
    '$fd_all_finite'(Xs),
    Plan = plan(Selection, Order, Branching, Extent),
    '$fd_options'(Options, Options, Plan, Objectives),
    '$fd_default'(Selection, leftmost),
    '$fd_default'(Order, up),
    '$fd_default'(Branching, step),
    '$fd_default'(Extent, upto_ground),
    '$fd_optimise'(Objectives, Plan, Xs).

'$fd_all_finite'([]).
'$fd_all_finite'([X|Xs]) :- ( integer(X) -> true ; '$fd_finite'(X) ), '$fd_all_finite'(Xs).

'$fd_default'(Setting, Default) :- ( var(Setting) -> Setting = Default ; true ).

'$fd_options'([], _, _, []).
'$fd_options'([Option|Options], All, Plan, Objectives) :-
    (   var(Option)
    ->  instantiation_error(Option)
    ;   ( Option = min(_) ; Option = max(_) )
    ->  Objectives = [Option|More]
    ;   '$fd_option'(Option, Place)
    ->  arg(Place, Plan, Setting),
        (   var(Setting)
        ->  Setting = Option
        ;   Setting == Option
        ->  domain_error(nonrepeating_labeling_options, All)
        ;   domain_error(consistent_labeling_options, All)
        ),
        Objectives = More
    ;   domain_error(labeling_option, Option)
    ),
    '$fd_options'(Options, All, Plan, More).

'$fd_option'(leftmost, 1).
'$fd_option'(ff, 1).
'$fd_option'(ffc, 1).
'$fd_option'(min, 1).
'$fd_option'(max, 1).
'$fd_option'(random_variable(Seed), 1) :- must_be(integer, Seed).
'$fd_option'(up, 2).
'$fd_option'(down, 2).
'$fd_option'(random_value(Seed), 2) :- must_be(integer, Seed).
'$fd_option'(step, 3).
'$fd_option'(enum, 3).
'$fd_option'(bisect, 3).
'$fd_option'(upto_ground, 4).
'$fd_option'(upto_in, 4).
'$fd_option'(upto_in(_), 4).

%!  '$fd_strategy'(+Plan, -Strategy, -First, -Second)
%   machine/constraints/selection.py has the numbers. First and Second are the relations of the two branches.
'$fd_strategy'(plan(Selection, Order, Branching, _), Strategy, First, Second) :-
    ( '$fd_rule'(Selection, Rule) -> true ; Rule = 0 ),
    (   Branching == bisect
    ->  Strategy is Rule + 16,
        ( Order == down -> First = (>), Second = (<) ; First = (<), Second = (>) )
    ;   ( Order == down -> Strategy is Rule + 8 ; Strategy = Rule ),
        First = (=),
        Second = (\)
    ).

'$fd_rule'(ff, 1).
'$fd_rule'(ffc, 2).
'$fd_rule'(min, 3).
'$fd_rule'(max, 4).

'$fd_label'(Plan, Xs) :-
    Plan = plan(Selection, Order, Branching, Extent),
    '$fd_strategy'(Plan, Strategy, First, Second),
    (   atom(Selection), atom(Order), Branching \== enum, Extent == upto_ground
    ->  '$fd_search'([], Xs, Strategy, First, Second)
    ;   ( Order = random_value(Seed) -> true ; Selection = random_variable(Seed) -> true ; Seed = 0 ),
        '$fd_explore'(Xs, Plan, Strategy-First-Second, Seed, 1)
    ).

% The usual search. Its heads are plain variables, so that it need not look for woken goals at each node.
'$fd_search'(Rest, Xs0, Strategy, First, Second) :-
    Rest == [],
    !,
    '$fd_select'(Strategy, Xs0, Xs, Choice),
    '$fd_branch'(Choice, Xs, Strategy, First, Second).
'$fd_search'(Rest, Xs, Strategy, First, Second) :-
    '$fd_settle'(Rest),
    '$fd_search'([], Xs, Strategy, First, Second).

'$fd_branch'(Choice, _, _, _, _) :- Choice == [], !.
'$fd_branch'(Choice, Xs, Strategy, First, Second) :-
    '$fd_take'(Choice, First, Rest),
    '$fd_search'(Rest, Xs, Strategy, First, Second).
'$fd_branch'(Choice, Xs, Strategy, First, Second) :-
    '$fd_take'(Choice, Second, Rest),
    '$fd_search'(Rest, Xs, Strategy, First, Second).

% The search for all other options. Its random numbers depend only on the seed and the branch.
'$fd_explore'(Xs0, Plan, How, Seed0, Count0) :-
    Plan = plan(Selection, Order, Branching, Extent),
    How = Strategy-_-_,
    '$fd_select'(Strategy, Xs0, Xs, Choice),
    (   Choice = [Value, Chosen|_]
    ->  (   Selection = random_variable(_)
        ->  term_variables(Xs, Open),
            length(Open, Length),
            '$fd_random'(Length, Place, Seed0, Seed1),
            nth0(Place, Open, X),
            '$fd_select'(Strategy, [X], _, [Pivot|_])
        ;   X = Chosen, Pivot = Value, Seed1 = Seed0
        ),
        (   Extent \== upto_ground, \+ '$fd_is_constrained'(X)
        ->  fd_size(X, Size),
            Count is Count0 * Size,
            exclude(==(X), Xs, Others),
            '$fd_explore'(Others, Plan, How, Seed1, Count)
        ;   '$fd_decide'(Branching, Order, How, X, Pivot, Seed1, Seed),
            '$fd_explore'(Xs, Plan, How, Seed, Count0)
        )
    ;   ( Extent = upto_in(Total) -> Total = Count0 ; true )
    ).

'$fd_decide'(Branching, Order, _-First-Second, X, Pivot, Seed0, Seed) :-
    (   Order = random_value(_), Branching \== bisect
    ->  fd_size(X, Size),
        '$fd_random'(Size, Place, Seed0, Seed),
        '$fd_runs_of'(X, Runs),
        '$fd_nth_value'(Runs, Place, Value),
        ( '$fd_tell'(X, =, Value) ; '$fd_tell'(X, \, Value) )
    ;   Order = random_value(_)
    ->  '$fd_random'(2, Side, Seed0, Seed),
        ( Side == 0 -> member(Relation, [<, >]) ; member(Relation, [>, <]) ),
        '$fd_tell'(X, Relation, Pivot)
    ;   Seed = Seed0,
        (   Branching == enum
        ->  '$fd_runs_of'(X, Runs),
            '$fd_member'(Order, Runs, Value),
            '$fd_tell'(X, =, Value)
        ;   ( '$fd_tell'(X, First, Pivot) ; '$fd_tell'(X, Second, Pivot) )
        )
    ).

'$fd_nth_value'([Low-High|Runs], Place, Value) :-
    (   Low + Place =< High
    ->  Value is Low + Place
    ;   Later is Place - (High - Low + 1),
        '$fd_nth_value'(Runs, Later, Value)
    ).

% Knuth's linear congruential generator, of which only the upper half is used.
'$fd_random'(Limit, Number, Seed0, Seed) :-
    Seed is (Seed0 * 6364136223846793005 + 1442695040888963407) mod (1 << 64),
    Number is ((Seed xor (Seed >> 29)) * 6364136223846793005 mod (1 << 64) * Limit) >> 64.
