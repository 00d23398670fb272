% A planner that keeps the state of the world in the database. It turns each action of a domain into an asserted
% rule, and deepens its search, applying and undoing actions with assert and retract. Each plan is then replayed
% on a list, and must have the length of the shortest one.

:- dynamic(holds/1).
:- dynamic(applicable/3).
:- dynamic(reached/0).
:- dynamic(visited/2).
:- dynamic(code/2).
:- dynamic(codes/1).
:- dynamic(fixed/1).

round :- forall(problem(Name, _, _, _, _), solves(Name)).

solves(Name) :-
    problem(Name, Domain, Fixed, Start, Goal),
    shortest(Name, Length),
    set_up(Domain, Fixed, Start, Goal),
    foldl(toggled, Start, 0, Key),
    between(0, Length, Depth),
    retractall(visited(_, _)),
    search(Depth, Key, Plan),
    !,
    length(Plan, Length),
    replay(Plan, Domain, Start, End),
    subset(Goal, End).

% Setting a problem up

set_up(Domain, Fixed, Start, Goal) :-
    maplist(retractall, [holds(_), applicable(_, _, _), reached, code(_, _), codes(_), fixed(_)]),
    assertz(codes(0)),
    forall(member(Fact, Fixed), assertz(fixed(Fact))),
    forall(member(Fact, Start), assertz(holds(Fact))),
    forall(action(Domain, Action, Needs, Adds, Deletes), learn(Action, Needs, Adds, Deletes)),
    conjunction(Goal, Body),
    assertz((reached :- Body)).

learn(Action, Needs, Adds, Deletes) :-
    conjunction(Needs, Body),
    assertz((applicable(Action, Adds, Deletes) :- Body)).

conjunction([Need], Goal) :- !, condition(Need, Goal).
conjunction([Need|Needs], (Goal, Goals)) :-
    condition(Need, Goal),
    conjunction(Needs, Goals).

condition(A \== B, A \== B) :- !.
condition({Goal}, Goal) :- !.
condition(no(Fact), \+ holds(Fact)) :- !.
condition(given(Fact), fixed(Fact)) :- !.
condition(Fact, holds(Fact)).

% A state's key has a bit for each fact that holds.

toggled(Fact, Key0, Key) :-
    bit_of(Fact, Bit),
    Key is Key0 xor Bit.

bit_of(Fact, Bit) :- code(Fact, Bit), !.
bit_of(Fact, Bit) :-
    retract(codes(Count)),
    Next is Count + 1,
    assertz(codes(Next)),
    Bit is 1 << Count,
    assertz(code(Fact, Bit)).

% The search

search(_, _, []) :- reached, !.
search(Depth, Key0, [Action|Plan]) :-
    Depth > 0,
    is_new(Key0, Depth),
    Left is Depth - 1,
    findall(step(Name, Adds, Deletes), applicable(Name, Adds, Deletes), Steps),
    member(step(Action, Adds, Deletes), Steps),
    foldl(toggled, Adds, Key0, Key1),
    foldl(toggled, Deletes, Key1, Key),
    change(Adds, Deletes),
    (   search(Left, Key, Plan)
    ->  true
    ;   change(Deletes, Adds),
        fail
    ).

is_new(Key, Depth) :-
    (   visited(Key, Earlier)
    ->  Earlier < Depth,
        retract(visited(Key, Earlier))
    ;   true
    ),
    assertz(visited(Key, Depth)).

change(Adds, Deletes) :-
    remove_all(Deletes),
    add_all(Adds).

remove_all([]).
remove_all([Fact|Facts]) :-
    retract(holds(Fact)),
    !,
    remove_all(Facts).

add_all([]).
add_all([Fact|Facts]) :-
    assertz(holds(Fact)),
    add_all(Facts).

% Checking a plan without the state in the database

replay([], _, State, State).
replay([Action|Plan], Domain, State0, State) :-
    action(Domain, Action, Needs, Adds, Deletes),
    all_met(Needs, State0),
    !,
    subtract(State0, Deletes, Kept),
    append(Adds, Kept, State1),
    replay(Plan, Domain, State1, State).

all_met([], _).
all_met([Need|Needs], State) :-
    met(Need, State),
    all_met(Needs, State).

met(A \== B, _) :- !, A \== B.
met({Goal}, _) :- !, call(Goal).
met(no(Fact), State) :- !, \+ memberchk(Fact, State).
met(given(Fact), _) :- !, fixed(Fact).
met(Fact, State) :- member(Fact, State).

% Domains: action(Domain, Action, Needs, Adds, Deletes)

action(blocks, pick_up(X),
    [empty, clear(X), on_table(X)],
    [holding(X)],
    [empty, clear(X), on_table(X)]).
action(blocks, put_down(X),
    [holding(X)],
    [empty, clear(X), on_table(X)],
    [holding(X)]).
action(blocks, stack(X, Y),
    [holding(X), clear(Y)],
    [empty, clear(X), on(X, Y)],
    [holding(X), clear(Y)]).
action(blocks, unstack(X, Y),
    [empty, clear(X), on(X, Y)],
    [holding(X), clear(Y)],
    [empty, clear(X), on(X, Y)]).

action(hanoi, move(Disc, From, To),
    [clear(Disc), on(Disc, From), clear(To), given(smaller(Disc, To))],
    [on(Disc, To), clear(From)],
    [on(Disc, From), clear(To)]).

action(gripper, go(From, To),
    [robot(From), given(room(To)), From \== To],
    [robot(To)],
    [robot(From)]).
action(gripper, grab(Ball, Hand),
    [robot(Room), at(Ball, Room), free(Hand)],
    [carries(Hand, Ball)],
    [at(Ball, Room), free(Hand)]).
action(gripper, drop(Ball, Hand),
    [robot(Room), carries(Hand, Ball)],
    [at(Ball, Room), free(Hand)],
    [carries(Hand, Ball)]).

action(delivery, drive(Truck, From, To),
    [truck(Truck, From), given(road(From, To))],
    [truck(Truck, To)],
    [truck(Truck, From)]).
action(delivery, drive(Truck, From, To),
    [truck(Truck, From), given(road(To, From))],
    [truck(Truck, To)],
    [truck(Truck, From)]).
action(delivery, load(Parcel, Truck),
    [truck(Truck, Place), at(Parcel, Place), no(in(_, Truck))],
    [in(Parcel, Truck)],
    [at(Parcel, Place)]).
action(delivery, unload(Parcel, Truck),
    [in(Parcel, Truck), truck(Truck, Place)],
    [at(Parcel, Place)],
    [in(Parcel, Truck)]).

action(jugs, pour(From, To),
    [ level(From, A), {A > 0}, level(To, B), From \== To, given(size(To, Size)), {B < Size},
      {Moved is min(A, Size - B), NewA is A - Moved, NewB is B + Moved}
    ],
    [level(From, NewA), level(To, NewB)],
    [level(From, A), level(To, B)]).

action(lift, ride(From, To),
    [lift(From), given(floors(Top)), {between(1, Top, To), abs(To - From) =:= 1}],
    [lift(To)],
    [lift(From)]).
action(lift, board(Person),
    [lift(Floor), waiting(Person, Floor)],
    [riding(Person)],
    [waiting(Person, Floor)]).
action(lift, alight(Person),
    [lift(Floor), riding(Person), given(bound_for(Person, Floor))],
    [arrived(Person)],
    [riding(Person)]).

action(crates, step(From, To),
    [keeper(From), given(size(Size)), {toward(_, From, To, Size)}, no(crate(To))],
    [keeper(To)],
    [keeper(From)]).
action(crates, shove(From, To, Beyond),
    [ keeper(From), given(size(Size)), {toward(Way, From, To, Size)}, crate(To),
      {toward(Way, To, Beyond, Size)}, no(crate(Beyond))
    ],
    [keeper(To), crate(Beyond)],
    [keeper(From), crate(To)]).

action(tiles, slide(Tile, From, To),
    [blank(To), given(beside(From, To)), at(Tile, From)],
    [at(Tile, To), blank(From)],
    [at(Tile, From), blank(To)]).
action(tiles, slide(Tile, From, To),
    [blank(To), given(beside(To, From)), at(Tile, From)],
    [at(Tile, To), blank(From)],
    [at(Tile, From), blank(To)]).

action(monkey, walk(From, To),
    [monkey(From), no(on_box), given(spot(To)), From \== To],
    [monkey(To)],
    [monkey(From)]).
action(monkey, push(From, To),
    [monkey(From), box(From), no(on_box), given(spot(To)), From \== To],
    [monkey(To), box(To)],
    [monkey(From), box(From)]).
action(monkey, climb,
    [monkey(Spot), box(Spot), no(on_box)],
    [on_box],
    []).
action(monkey, grasp,
    [on_box, box(Spot), bananas(Spot)],
    [fed],
    [bananas(Spot)]).

toward(east, X0-Y, X-Y, Size) :- X0 < Size, X is X0 + 1.
toward(west, X0-Y, X-Y, _) :- X0 > 1, X is X0 - 1.
toward(north, X-Y0, X-Y, Size) :- Y0 < Size, Y is Y0 + 1.
toward(south, X-Y0, X-Y, _) :- Y0 > 1, Y is Y0 - 1.

% Problems: problem(Name, Domain, Fixed, Start, Goal)

problem(sussman, blocks,
    [],
    [empty, on(c, a), on_table(a), on_table(b), clear(c), clear(b)],
    [on(a, b), on(b, c)]).
problem(upside_down, blocks,
    [],
    [empty, clear(a), on(a, b), on(b, c), on(c, d), on(d, e), on_table(e)],
    [on(e, d), on(d, c), on(c, b), on(b, a)]).
problem(four_discs, hanoi,
    [ smaller(1, 2), smaller(1, 3), smaller(1, 4), smaller(2, 3), smaller(2, 4), smaller(3, 4),
      smaller(_, left), smaller(_, middle), smaller(_, right)
    ],
    [clear(1), on(1, 2), on(2, 3), on(3, 4), on(4, left), clear(middle), clear(right)],
    [on(1, 2), on(2, 3), on(3, 4), on(4, right)]).
problem(three_balls, gripper,
    [room(here), room(there)],
    [robot(here), free(left), free(right), at(1, here), at(2, here), at(3, here)],
    [at(1, there), at(2, there), at(3, there)]).
problem(swap_parcels, delivery,
    [road(depot, north), road(depot, south), road(south, harbour)],
    [truck(van, depot), at(books, north), at(fish, harbour)],
    [at(books, harbour), at(fish, north)]).
problem(halve_eight, jugs,
    [size(large, 8), size(medium, 5), size(small, 3)],
    [level(large, 8), level(medium, 0), level(small, 0)],
    [level(large, 4), level(medium, 4)]).
problem(rush_hour, lift,
    [floors(4), bound_for(ann, 4), bound_for(ben, 1), bound_for(cat, 2)],
    [lift(1), waiting(ann, 2), waiting(ben, 3), waiting(cat, 4)],
    [arrived(ann), arrived(ben), arrived(cat)]).
problem(two_corners, crates,
    [size(4)],
    [keeper(1-1), crate(2-2), crate(3-3)],
    [crate(1-2), crate(4-4)]).
problem(five_tiles, tiles,
    [beside(1, 2), beside(2, 3), beside(4, 5), beside(5, 6), beside(1, 4), beside(2, 5), beside(3, 6)],
    [at(a, 1), at(b, 2), at(c, 3), at(d, 4), at(e, 5), blank(6)],
    [at(d, 2), at(a, 3), at(b, 6), at(c, 5), at(e, 1)]).
problem(bananas, monkey,
    [spot(door), spot(window), spot(centre)],
    [monkey(door), box(window), bananas(centre)],
    [fed]).

% The lengths of the shortest plans, as SWI-Prolog finds them

shortest(sussman, 6).
shortest(upside_down, 10).
shortest(four_discs, 15).
shortest(three_balls, 9).
shortest(swap_parcels, 11).
shortest(halve_eight, 7).
shortest(rush_hour, 12).
shortest(two_corners, 9).
shortest(five_tiles, 10).
shortest(bananas, 4).
