"""Clauses and atoms that are no longer needed give their memory back, and those in use stay as they are."""

from collections import deque
from random import Random

import pytest

from fcp_orpar import Program
from fcp_orpar.engine import sweeping
from fcp_orpar.machine import areas as A
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.text.interning import ATOMS_DUE, TEXT_TOP
from tests.search.shuffle import transcript

SOURCE = r"""
:- dynamic p/1, q/2, kept/1.
p(a).
p(b).
fill(From, To) :- forall(between(From, To, I), assertz(p(I))).
clear :- forall((p(I), integer(I)), retract(p(I))).
rounds(N) :- forall(between(1, N, R), (From is R * 500, To is From + 499, fill(From, To), p(From), clear)).
emptied(N) :- forall(between(1, N, _), (fill(1, 500), retractall(p(_)))).

churn(Tag, N) :-
    forall(between(1, N, I), atomic_list_concat([Tag, -, I, '-with-a-long-tail-to-fill-the-area'], _)).
named(I, Name) :- atom_concat(name, I, Name).
"""
SMALL = "2M"


def program_of(**options):
    return Program.from_text(SOURCE, memory_limit=SMALL, **{"workers": 1} | options)


@pytest.mark.parametrize("goal", ["emptied(N)", "rounds(N)", "p(X), X == a, rounds(N)"])
def test_erased_clauses_reach_a_steady_size(goal):
    program = program_of()
    assert program.once(goal, {"N": 10})
    before = program.engine.memory[S.TOP]
    assert program.once(goal, {"N": 100})
    assert program.engine.memory[S.TOP] - before < 300_000  # they would take 7 MB


def test_erased_clauses_are_freed_while_another_query_is_open():
    program = program_of()
    solutions = iter(program.solve("p(X)"))
    assert next(solutions)["X"] == "a"
    before = program.engine.memory[S.TOP]
    assert program.once("rounds(100)")
    assert program.engine.memory[S.TOP] - before < 600_000
    assert [each["X"] for each in solutions] == ["b"]


@pytest.mark.parametrize("seed", range(4))
def test_open_calls_see_the_clauses_of_their_time_while_younger_ones_are_freed(seed):
    random, program = Random(seed), program_of()
    rows, serial, seen = [], iter(range(10**6)), []

    def change(count):
        goals = []
        for _ in range(count):
            if rows and random.random() < len(rows) / 30:
                goals.append("retract(q({}, {}))".format(*rows.pop(random.randrange(len(rows)))))
            else:
                row, is_first = (random.randrange(3), next(serial)), random.random() < 0.3
                rows.insert(0 if is_first else len(rows), row)
                goals.append("assert{}(q({}, {}))".format("a" if is_first else "z", *row))
            goals += [f"ignore(q({random.randrange(3)}, _))", f"ignore(q(_, {random.randrange(9)}))"]
        return f"maplist(once, [{', '.join(goals)}])"

    def nested(depth):
        """A call that does all the deeper steps after its first answer."""
        before, key = change(150), random.choice([0, 1, "_"])
        expected = [number for first, number in rows if key in ("_", first)]
        inner = nested(depth - 1) if depth and expected else "true"
        seen.append(expected)
        return f"""{before}, findall(N{depth}, (call_nth(q({key}, N{depth}), K{depth}),
            (K{depth} == 1 -> {inner} ; true)), Found{depth}), assertz(kept(Found{depth}))"""

    assert program.once(nested(4))
    assert [each["X"] for each in program.solve("kept(X)")] == seen
    assert [(each["K"], each["N"]) for each in program.solve("q(K, N)")] == rows


def test_passing_atoms_reach_a_steady_size():
    program = program_of()
    before = program.engine.memory[TEXT_TOP]
    assert program.once("churn(a, 200000)")  # 40 MB of text, in an area of 16 MB
    assert program.engine.memory[TEXT_TOP] - before < 4 << 20


def test_atoms_in_use_keep_their_names_and_stay_the_same_atoms():
    program = program_of()
    goal = """named(1, A), assertz(kept(A)), named(2, B), F =.. [B, x], nb_setval(key, F),
        findall(C, (member(I, [3, 4]), named(I, C), churn(I, 5000)), Cs),
        named(5, D), op(700, xfx, D),
        catch((named(6, E), throw(E)), Ball, churn(e, 8000)),
        atom_concat(ma, de, G), assertz(q(G, 0)), fail"""
    assert not program.once(goal)
    assert program.once("churn(z, 20000)") and program.engine.sweeper.sweeps > 3
    found = program.once("""kept(A), named(1, A), nb_getval(key, F), atom_concat(m, ade, G), q(G, _),
        named(5, Op), T =.. [Op, a, b], term_to_atom(T, Text),
        findall(C, (member(I, [3, 4]), named(I, C), churn(I, 5000)), Cs)""")
    assert (found["A"], found["F"].name, found["Text"], found["Cs"]) == (
        "name1",
        "name2",
        "a name5 b",
        ["name3", "name4"],
    )


def test_the_atoms_of_a_table_outlive_collections():
    program = program_of()
    program.consult_text(":- table t/1.\nt(X) :- member(I, [1, 2]), named(I, X), churn(I, 10000).")
    assert program.once("forall(t(_), true), churn(a, 20000)") and program.engine.sweeper.sweeps > 2
    assert sorted(each["X"] for each in program.solve("t(X)")) == ["name1", "name2"]


def test_every_area_is_searched_for_atoms_or_known_to_hold_none():
    memory = program_of().engine.memory
    without = {A.TEXT, A.ATOM_INDEX, A.CHANNELS, A.PATH, A.PREFIX, A.WORK, A.SCRATCH}
    starts = {memory[area] for area, _, _ in A.sizes(memory.limit)[1:] if area not in without}
    assert starts <= {start for start, _ in sweeping._spans(memory)}


def test_a_service_may_pass_new_strings_for_ever():
    program = program_of()
    for batch in range(60):
        names = [f"user-{batch}-{number:0100}" for number in range(1000)]  # 26 MB in all
        assert program.once("last(Names, X), assertz(kept(X))", {"Names": names})["X"] == names[-1]
    assert [each["X"] for each in program.solve("kept(X)")] == [
        f"user-{batch}-{999:0100}" for batch in range(60)
    ]
    assert program.engine.atoms.count < program.engine.atoms.permanent + 15_000


def test_the_atoms_of_an_open_query_outlive_the_collections_of_another():
    program = program_of()
    solutions = iter(program.solve("named(1, A), named(2, B), member(X, [A, B])"))
    assert next(solutions)["X"] == "name1"
    assert program.once("churn(a, 20000)") and program.engine.sweeper.sweeps
    assert next(solutions)["X"] == "name2"


def test_each_of_many_answers_may_have_a_new_atom():
    names = [each["X"] for each in program_of().solve("between(1, 40000, _I), named(_I, X)")]
    assert names == [f"name{number}" for number in range(1, 40001)]


BRANCHES = """between(1, 4, I), named(I, A), between(1, 4, J), churn(A, 25), named(J, B),
    atom_concat(A, B, X), churn(X, 9)"""
ROUNDS = {
    "answers": f"{BRANCHES}, named(I, A), write(X)",
    "rounds": f"""between(1, 4, R), churn(R, 200), named(R, T),
        findall(Y, ({BRANCHES}, atom_concat(T, X, Y)), L), write(L)""",
    "state": f"{BRANCHES}, (J == 2 -> assertz(kept(X)) ; true), findall(K, kept(K), L), write(L)",
}


@pytest.mark.parametrize("seed", [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 6))])
@pytest.mark.parametrize("name", ROUNDS)
def test_workers_and_the_driver_collect_atoms_while_they_share_a_search(name, seed, monkeypatch):
    expected, _ = transcript(SOURCE, ROUNDS[name])
    sweepers, note_sweep = set(), sweeping.Atoms.note_sweep

    def soon(self, searched):
        self._memory[ATOMS_DUE] = self._memory[TEXT_TOP] + 4000

    monkeypatch.setattr(sweeping.Sweeper, "_plan", soon)
    monkeypatch.setattr(sweeping, "_SMALLEST_SHARE", 1000)
    monkeypatch.setattr(sweeping.Atoms, "note_sweep", lambda atoms: sweepers.add(atoms) or note_sweep(atoms))
    monkeypatch.setattr("fcp_orpar.tracer.spares._spares", deque(maxlen=0))
    found, shared = transcript(SOURCE, ROUNDS[name], seed, grain=20)
    assert found == expected and "name4name4" in found
    assert shared and len(sweepers) > 1
