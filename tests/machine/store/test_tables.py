"""Dynamic predicates: the logical update view, indexes, and reuse of the store."""

from random import Random

import pytest

from fcp_orpar import String, Term, Var
from fcp_orpar.machine.cells import small
from fcp_orpar.machine.store import indexes
from fcp_orpar.machine.store import records as store
from fcp_orpar.parser import parse_term
from tests.machine.harness import load, values
from tests.search.shuffle import transcript

KEYS = [
    0,
    1,
    2,
    1.0,
    1 << 70,
    "a",
    "b",
    String("a"),
    [],
    [1],
    [2],
    Term("f", 1),
    Term("f", 2),
    Term("f", 1, 1),
]
WAYS = pytest.mark.parametrize("way", [{}, {"collecting": True}, {"checked": True}], ids=str)


@WAYS
@pytest.mark.parametrize(
    ("goal", "answers", "left"),
    [
        ("p(X), Y is X + 3, assertz(p(Y))", [1, 2, 3], [1, 2, 3, 4, 5, 6]),
        ("p(X), asserta(p(X))", [1, 2, 3], [3, 2, 1, 1, 2, 3]),
        ("p(X), retractall(p(_))", [1, 2, 3], []),
        ("p(X), ignore(retract(p(2)))", [1, 2, 3], [1, 3]),
        ("retract(p(X)), assertz(p(X))", [1, 2, 3], [1, 2, 3]),
        ("clause(p(X), true), assertz(p(0))", [1, 2, 3], [1, 2, 3, 0, 0, 0]),
        ("p(X), retractall(p(_)), forall(between(1, 40, _), (assertz(p(9)), retract(p(9))))", [1, 2, 3], []),
    ],
)
def test_a_call_sees_the_clauses_that_there_were_when_it_began(way, goal, answers, left):
    program = load(":- dynamic p/1. p(1). p(2). p(3).", **way)
    assert values(program, goal) == answers
    assert values(program, "p(X)") == left


RULES = """
:- dynamic count/2, step/1.
count(0, done).
count(N, X) :- N > 0, step(N), M is N - 1, count(M, X).
step(N) :- N =:= 3, retract(count(0, done)), asserta(count(1, early)), fail.
step(_).
"""


@WAYS
def test_dynamic_rules_are_compiled_until_they_change(way):
    program = load(RULES, **way)
    database = program.engine.database
    assert values(program, "count(2, X)") == ["done"]
    assert database.compiled_label(database.predicates["count", 2])
    assert values(program, "count(5, X)") == ["early"]
    assert values(program, "step(1), retractall(step(_)), \\+ step(1), X = gone") == ["gone"]


def test_a_call_of_compiled_dynamic_rules_keeps_its_clauses():
    program = load(":- dynamic p/1. p(X) :- X = 1. p(X) :- X = 2.")
    assert values(program, "p(X), retractall(p(_)), assertz(p(3))") == [1, 2]
    assert values(program, "p(X)") == [3]


def test_a_dynamic_predicate_with_no_arguments_can_be_called_often():
    program = load(":- dynamic on/0. on. on.")
    assert program.count("between(1, 50000, _), on") == 100_000


def matches(row, pattern):
    return all(
        Var in (type(a), type(b)) or Term("t", a) == Term("t", b) for a, b in zip(row, pattern, strict=True)
    )


@pytest.mark.slow_after(1)
@WAYS
def test_indexes_on_every_argument_agree_with_a_list(way):
    random, program, rows = Random(3), load(":- dynamic row/4.", **way), []
    for number in range(150 if way.get("checked") else 600):
        action = random.choices(["assertz", "asserta", "call", "retract", "retractall"], [30, 15, 30, 8, 1])[
            0
        ]
        unbound = 0.1 if action.startswith("assert") else 0.6
        pattern = [Var() if random.random() < unbound else random.choice(KEYS) for _ in range(3)]
        inputs = dict(zip("ABC", pattern, strict=True))
        found = [each for row, each in rows if matches(row, pattern)]
        if action.startswith("assert"):
            program.once(f"{action}(row(A, B, C, N))", inputs | {"N": number})
            rows.insert(len(rows) if action == "assertz" else 0, (pattern, number))
        elif action == "call":
            assert values(program, "row(A, B, C, X)", inputs) == found
        else:
            program.once(f"{action}(row(A, B, C, _))", inputs)
            rows = [row for row in rows if row[1] not in (found[:1] if action == "retract" else found)]
    assert values(program, "row(_, _, _, X)") == [number for _, number in rows]


def nested(random, unbound, depth=2):
    if random.random() < unbound:
        return Var()
    parts = [nested(random, unbound, depth - 1) for _ in range(2 if depth else 0)]
    return (
        random.choice([Term("f", *parts), Term("f", *parts), parts]) if parts else random.choice([0, 1, 2.5])
    )


def unifiable(a, b):
    if Var in (type(a), type(b)):
        return True
    if type(a) is type(b) and type(a) in (Term, list):
        return all(map(unifiable, *(each.args if type(each) is Term else each for each in (a, b))))
    return a == b


@pytest.mark.slow_after(1)
@WAYS
def test_deep_indexes_agree_with_a_list(way):
    random, program, rows = Random(4), load(":- dynamic row/3.", **way), []
    for number in range(120 if way.get("checked") else 1200):
        action = random.choices(["assertz", "call", "retractall"], [10, 10, 1])[0]
        pattern = [nested(random, random.choice([0, 0, 0.15])) for _ in range(2)]
        inputs = dict(zip("AB", pattern, strict=True))
        found = [each for row, each in rows if unifiable(row, pattern)]
        if action == "assertz":
            program.once("assertz(row(A, B, N))", inputs | {"N": number})
            rows.append((pattern, number))
        elif action == "call":
            assert values(program, "row(A, B, X)", inputs) == found
        else:
            program.once("retractall(row(A, B, _))", inputs)
            rows = [row for row in rows if row[1] not in found]


@pytest.mark.parametrize("goal", ["cell(7, 9, _)", "seen(s([7, 9]))", "seen(s([_, 9])), !", "pair(_-1409)"])
def test_a_lookup_by_several_parts_gets_an_index_on_all_of_them(goal):
    facts = "assertz(cell(X, Y, a)), assertz(seen(s([X, Y]))), N is 200 * X + Y, assertz(pair(a-N))"
    program = load(":- dynamic cell/3, seen/1, pair/1.")
    program.once(f"forall((between(1, 200, X), between(1, 200, Y)), ({facts}))")
    assert program.count(goal) == 1
    memory, head = (
        program.engine.memory,
        parse_term(goal.partition(", !")[0], program.engine.operators, program.engine.flags).term,
    )
    record = program.engine.database.record((head.name, len(head.args)))
    index = memory[record + store.PREDICATE_INDEXES + 8 * len(head.args)]
    assert memory[index + indexes.USED] == pytest.approx(200 if "!" in goal else 200 * 200, rel=0.001)


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("transfer", ["retrace", "copy", "recopy"])
def test_walks_of_deep_indexes_are_shared(transfer):
    rows = [(n % 3, n % 4, n) for n in range(360)]
    source = "".join(f"row({a}, f({b}), {n}).\n" for a, b, n in rows)
    source += (
        "top(X) :- between(0, 2, A), ( row(A, f(1), N) ; row(A, f(_), N), N < 30 ), row(_, f(2), X), X < N.\n"
    )
    alone, shared = (
        transcript(source, "top(X)")[0],
        transcript(source, "top(X)", 1, grain=20, transfer=transfer),
    )
    firsts = [n for a, b, n in rows if b == 1] + list(range(30))
    assert alone.count("\n") == sum(len(range(2, n, 4)) for n in firsts)
    assert shared[0] == alone
    assert shared[1] > 5


@pytest.mark.slow_after(2)
@WAYS
def test_references_find_their_clauses(way):
    program = load(":- dynamic p/1.", **way)
    goal = """findall(N-R, (between(1, 200, N), (N mod 2 =:= 0 -> assertz(p(N), R) ; asserta(p(N), R))), Rs),
        forall((member(K-Ref, Rs), K mod 5 > 0), erase(Ref)), member(_-Each, Rs), clause(p(X), true, Each)"""
    assert values(program, goal) == list(range(5, 201, 5))


@pytest.mark.parametrize("size", [5, 58, 64, 200, 1200])
@pytest.mark.parametrize("body", ["", ", {true}"])
def test_a_word_of_a_lexicon_is_found_without_a_choice_point(size, body):
    rules = [f"noun({n}) --> [w{n}]{body}.\nnext({n}, M) :- M is {n} + 1.\n" for n in range(size)]
    program = load(":- style_check(-discontiguous).\n" + "".join(rules) + "noun(both) --> [w1, w2].")
    for n in (0, 3, size // 2, size - 1):
        for goal in (f"phrase(noun(X), [w{n}, a, b], _)", f"next({n}, Y), X is Y - 1"):
            assert values(program, f"call_cleanup(({goal}), Det = true), Det == true") == [n]
    assert values(program, "phrase(noun(X), [w1, w2], _)") == [1, "both"]
    assert values(program, "phrase(noun(X), [_])") == list(range(size))


def test_a_large_static_table_is_found_by_each_argument():
    program = load("".join(f"row({n}, k{n % 50}, f({n % 7})).\n" for n in range(3000)))
    assert values(program, "row(1234, X, _)") == ["k34"]
    assert values(program, "row(X, k7, _)") == list(range(7, 3000, 50))
    assert values(program, "row(X, k7, f(0))") == list(range(7, 3000, 350))


@pytest.mark.parametrize("look_up", ["true", "counter(New)"], ids=["plain", "indexed"])
def test_a_counter_runs_in_constant_memory(look_up):
    program = load(":- dynamic counter/1. counter(0).")
    step = f"retract(counter(Old)), New is Old + 1, assertz(counter(New)), {look_up}"
    tops = []
    for steps in (10_000, 200_000):
        program.count(f"forall(between(1, {steps}, _), ({step}))")
        tops.append(program.engine.memory[store.TOP])
    assert values(program, "counter(X)") == [210_000]
    assert tops[1] - tops[0] < 100_000


@pytest.mark.slow_after(1)
@WAYS
@pytest.mark.parametrize("other", ["true", "assertz(c(_, any))"], ids=["keyed", "with an unkeyed clause"])
def test_a_busy_key_of_a_large_table_sheds_its_dead_clauses_but_older_calls_keep_theirs(way, other):
    program = load(":- dynamic c/2.", **way)
    program.once(
        f"forall(between(1, 400, N), assertz(c(N, 0))), forall(between(1, 40, N), assertz(c(7, N))), {other}"
    )
    churn = "forall(between(100, 300, I), (assertz(c(7, I)), findall(Y, c(7, Y), _), retract(c(7, I))))"
    erase_old = "forall(between(1, 39, I), retract(c(7, I)))"
    assert values(program, f"c(7, X), integer(X), ( X == 0 -> {erase_old}, {churn} ; true )") == [*range(41)]
    assert values(program, f"{churn}, c(7, X), integer(X)") == [0, 40]
    memory, record = program.engine.memory.view, program.engine.database.record(("c", 2))
    chain = indexes.chain_for(memory, indexes.index_in(memory, record, 0), small(7))
    clause, length = store.clause_at(memory, chain + store.CHAIN_FIRST), 0
    while clause:
        clause, length = store.clause_at(memory, clause + store.link_of(0)), length + 1
    assert memory[record + store.PREDICATE_DEAD] > 400
    assert 2 <= length < 30
