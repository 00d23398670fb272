"""A forked maplist gives what the plain one gives, on any number of workers and in any order of messages."""

from random import Random

import pytest

from fcp_orpar import Program
from tests.search.shuffle import transcript
from tests.search.test_conjunctions import without_paths

# Only item 0 is costly, so that a map forks and yet is quickly done.
SOURCE = """
:- style_check(-singleton).
delay(0) :- !.
delay(N) :- M is N - 1, delay(M).
item(0, 0) :- !, delay(10001).
item(X, Y) :- delay(40), step(X, Y).
step(X, Y) :- var(X), !, Y = unbound.
step(two, Y) :- !, member(Y, [a, b]).
step(same, Y) :- !, member(Y, [a, a]).
step(late, Y) :- !, ( Y = a ; Y is late + 1 ).
step(ball, _) :- !, throw(ball).
step(none, _) :- !, fail.
step(bind(X), f(X, _)) :- !, X = 1.
step(peek(X), Y) :- !, ( var(X) -> Y = free ; Y = bound ).
step(X, Y) :- Y is X + 1.
item(X) :- item(X, _).
item(X, Y, Z) :- item(X, Y), Z = Y.
item(Shared, X, Y, Z) :- item(X, Y), Z = Shared, ( X == 2 -> Shared = 2 ; true ).
each(G, Xs, Ys) :- MAP(G, Xs, Ys).
plain(G, As) :- call(maplist, G, As).
plain(G, As, Bs) :- call(maplist, G, As, Bs).
plain(G, As, Bs, Cs) :- call(maplist, G, As, Bs, Cs).
"""
ODD = [
    "two",
    "two",
    "two",
    "same",
    "late",
    "ball",
    "none",
    "foo",
    "bind(_)",
    "bind(V)",
    "peek(V)",
    "peek(Ys)",
]
CALLS = [
    "MAP(item, Xs)",
    *["MAP(item, Xs, Ys)"] * 2,
    "Ys = [_, _|_], MAP(item, Xs, Ys, Zs)",
    "length(Ys, 9), MAP(item, Xs, Ys)",
    "MAP(item(V), Xs, Ys, Zs)",
    "MAP([X, Y]>>(item(X, Z), Y = Z-V), Xs, Ys)",
    "MAP({V}/[X, Y]>>item(V, X, Y, _), Xs, Ys)",
    "append(Xs, _, Open), length(Xs, N), M is N + 1, length(Ys, M), MAP(item, Open, Ys)",
    "each(item, Xs, Ys)",
]


def random_program(seed):
    random = Random(seed)
    items = [str(random.randint(1, 5)) for _ in range(random.randint(2, 14))]
    for _ in range(random.randint(0, 4)):
        items.insert(random.randint(0, len(items)), random.choice(ODD))
    items.insert(random.randint(0, len(items)), "0")
    return f"{SOURCE}top(V, Ys, Zs) :- Xs = [{', '.join(items)}], {CALLS[seed % len(CALLS)]}.\n"


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("first", range(0, 200, 10))
def test_random_maps_mean_what_plain_ones_do(first, monkeypatch):
    monkeypatch.setenv("FCP_ORPAR_NATIVE", "off")
    shared, goal = 0, "top(V, Ys, Zs)"
    for seed in range(first, first + 10):
        source = random_program(seed)
        alone = transcript(source.replace("MAP", "maplist"), goal)[0]
        assert without_paths(alone) == without_paths(transcript(source.replace("MAP", "plain"), goal)[0]), (
            seed
        )
        text, tasks = transcript(source.replace("MAP", "maplist"), goal, seed, workers=2, grain=10)
        assert text == alone, seed
        shared += tasks
    assert shared > 5


COSTLY = """
:- dynamic fact/1.
delay(0) :- !.
delay(N) :- M is N - 1, delay(M).
slow(X, Y) :- delay(20000), Y is X * X.
loud(X, Y) :- slow(X, Y), \\+ fact(X).
fib(0, 0).
fib(1, 1).
fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y.
cheap(X, Y) :- delay(0), Y = X.
squares(Xs, Ys) :- maplist(slow, Xs, Ys).
each(G, Xs, Ys) :- maplist(G, Xs, Ys).
passed(Xs, Ys) :- each([X, Y]>>slow(X, Y), Xs, Ys).
inner(Xs, Ys) :- maplist(cheap, Xs, Ys).
recursive(0) :- !.
recursive(N) :- inner([1, 2], _), M is N - 1, recursive(M).
generated(N) :- between(1, N, I), maplist(cheap, [1, 2], _), I =:= N.
down(_).
down(N) :- N > 0, M is N - 1, down(M).
driven(N) :- down(N), maplist(cheap, [1, 2], _), fail ; true.
collected(N) :- findall(Ys, (down(N), maplist(cheap, [1, 2], Ys)), _).
"""


@pytest.fixture(scope="module")
def program():
    return Program.from_text(COSTLY, workers=1, backend="local")


def inferences(program, goal):
    with program.solve(goal) as solutions:
        assert list(solutions)
        return solutions.stats["inferences"]


@pytest.mark.parametrize(
    ("call", "forks"),
    [
        ("squares(Xs, _)", True),
        ("maplist([X, Y]>>slow(X, Y), Xs, _)", True),
        ("passed(Xs, _)", True),
        ("each(loud, Xs, _)", False),
        ("maplist(loud, Xs, _)", False),
    ],
)
def test_only_a_pure_goal_is_shared(program, call, forks):
    run = program.simulate(f"numlist(1, 32, Xs), {call}", workers=4, speed=100_000)
    assert run["solutions"] == 1
    assert (run["speedup"] > 3) == forks
    assert run["inferences"] < 1.05 * 32 * 20000


def test_items_that_leave_choice_points_and_grow_are_shared(program):
    run = program.simulate("numlist(1, 23, Xs), once(maplist(fib, Xs, _))", workers=4, speed=100_000)
    assert run["speedup"] > 1.5


@pytest.mark.parametrize("loop", ["recursive", "generated", "driven", "collected"])
def test_a_map_in_a_loop_makes_no_more_calls(program, loop):
    """The program that defines maplist/2 has no sites."""
    siteless = Program.from_text(COSTLY + "maplist(_, _).", workers=1, backend="local")
    assert inferences(program, f"{loop}(100)") == inferences(siteless, f"{loop}(100)")


def test_cheap_items_make_few_more_calls(program):
    made = inferences(program, "numlist(1, 100000, _Xs), maplist(cheap, _Xs, _)")
    assert made < 1.01 * inferences(program, "numlist(1, 100000, _Xs), call(maplist, cheap, _Xs, _)")


@pytest.mark.parametrize(
    "goal",
    [
        "maplist(item, [0, bind(V), peek(V)], [_, _, bound])",
        "maplist(item, [0, Y, peek(Z)], [Y, Z, bound]), Z == 0",
        "maplist(item, [0, 1, peek(Tail)], [_, _, Seen|Tail]), Seen == free",
        "maplist(item(V), [0, 2, peek(V)], [_, _, bound], _)",
    ],
)
def test_dependent_items_run_in_turn(goal):
    program = Program.from_text(SOURCE.replace("MAP", "maplist"), workers=1, backend="local")
    assert program.once(goal) is not None


def test_a_long_list_backtracks_through_its_chunks():
    goal = "numlist(1, 600, _Ns), append([0, two|_Ns], [two, two], _Xs), MAP(item, _Xs, _Ys), "
    goal += "exclude(number, _Ys, Ys)"
    source = SOURCE.replace("MAP", "maplist")
    text, tasks = transcript(source, goal.replace("MAP", "maplist"), 0, grain=500)
    assert without_paths(text) == without_paths(transcript(source, goal.replace("MAP", "plain"))[0])
    assert text.count("\n") == 8
    assert tasks


def test_answers_too_large_to_copy_are_found_in_turn():
    source = COSTLY + "beside(Big, X, Y-Big) :- slow(X, Y)."
    program = Program.from_text(source, workers=1, backend="local", memory_limit=16 << 20)
    goal = "numlist(1, 100000, _Big), numlist(1, 40, _Xs), maplist(beside(_Big), _Xs, _Ys), last(_Ys, Y-_)"
    assert program.once(goal)["Y"] == 1600


def test_a_map_inside_a_conjunction_gives_each_answer_once():
    source = SOURCE.replace("MAP", "maplist") + "row(Ys) :- maplist(item, [0, two], Ys)."
    assert Program.from_text(source, workers=1, backend="local").count("row(A) & row(B)") == 4


def test_a_goal_that_gains_an_effect_stops_forking(tmp_path):
    (tmp_path / "more.pl").write_text("step(_) :- flag(steps, N, N + 1), delay(20000).\n")
    source = f"{COSTLY}:- multifile step/1.\nstep(0) :- delay(1).\n"
    source += "run(File, N) :- consult(File), maplist(step, [1, 2, 3]), flag(steps, N, N).\n"
    program = Program.from_text(source, workers=1, backend="local")
    assert program.once("run(File, N)", {"File": str(tmp_path / "more.pl")})["N"] == 3


def test_the_program_sees_its_own_clause(program):
    assert program.once("squares([1, 2], _), clause(squares(Xs, Ys), Body), Body == maplist(slow, Xs, Ys)")


def test_a_proof_shows_the_items_of_a_forked_map():
    source = "costly(X, Y) :- \\+ ( between(1, 20000, Z), pick(Z, z) ), pick(X, Y).\n"
    source += "pick(1, a).\npick(1, b).\npick(2, c).\ntop(Ys) :- maplist(costly, [1, 2], Ys).\n"
    program = Program.from_text(source, workers=1, backend="local")
    for solution, clause in zip(list(program.solve("top(Ys)")), (1, 2), strict=True):
        (top,) = program.explain("top(Ys)", solution.path).nodes
        (node,) = top.children
        assert node.goal.name == "maplist"
        assert [item.goal.args[1] for item in node.children] == solution["Ys"]
        assert [item.children[-1].clause for item in node.children] == [clause, 3]


def test_a_map_draws_the_random_numbers_of_its_data_as_a_plain_one_does():
    source = SOURCE.replace("MAP", "maplist") + "draw(E, N) :- N is E, delay(3000).\n"
    source += "forked(Es, Ns) :- maplist(draw, Es, Ns).\n"
    program = Program.from_text(source, workers=2, grain=100)
    seeded = "findall(random(1000), between(1, 12, _), _Es), set_random(seed(1))"
    with program.solve(f"{seeded}, forked(_Es, Ns)") as solutions:
        assert [*solutions] == [program.once(f"{seeded}, plain(draw, _Es, Ns)")]
    assert solutions.stats["tasks"] > 0
