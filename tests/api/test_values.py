"""Python's data on its way into a program and back: the table in docs/python.md."""

import enum
import io
import math
from datetime import UTC, date, datetime, time, timedelta, timezone
from decimal import Decimal
from pathlib import PurePosixPath
from random import Random

import numpy
import pandas
import pytest

from fcp_orpar import Program, String, TaggedDict, Term, Var


class Colour(enum.Enum):
    RED = 7


class Level(enum.IntEnum):
    HIGH = 3


@pytest.fixture(scope="module")
def program():
    return Program(backend="local")


def written(program, value):
    return program.once("format(atom(Text), '~q', [X])", {"X": value})["Text"]


def rows_of(program, rows, arity):
    program.add_facts("row", rows, replace=True)
    goal = f"row({', '.join(f'X{place}' for place in range(arity))})"
    return [list(solution.values()) for solution in program.solve(goal)]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ([None, pandas.NA, pandas.NaT, numpy.datetime64("NaT")], "[@(none),@(none),@(none),@(none)]"),
        ({"b": [None], 2: {"c": True}}, "py{2:py{c:true},b:[@(none)]}"),
        ([date(2026, 1, 2), numpy.datetime64("2026-01-02")], "[date(2026,1,2),date(2026,1,2)]"),
        (datetime(2026, 1, 2, 3, 4, 5, 250000), "date(2026,1,2,3,4,5.25,0,-,-)"),
        (datetime(2026, 1, 2, tzinfo=UTC), "date(2026,1,2,0,0,0.0,0,'UTC',-)"),
        (pandas.Timestamp("2026-01-02 03:04:00.000000007+02:00"), "date(2026,1,2,3,4,7.0e-9,-7200,-,-)"),
        (numpy.array(["1960-01-02T03:04:05.5"], "datetime64[ns]"), "[date(1960,1,2,3,4,5.5,0,-,-)]"),
        ([{3, "a", 1.5}, frozenset({(2,), (1, 9)}), {True, "true"}], "[[1.5,3,a],[[1,9],[2]],[true]]"),
        ([PurePosixPath("/a b"), Colour.RED, Level.HIGH], "['/a b','RED',3]"),
        ([Decimal("2.50"), Decimal("3"), Decimal("1" * 20 + ".00")], f"[2.5,3,{'1' * 20}]"),
        ([numpy.bool_(True), numpy.array(4), numpy.str_("x"), numpy.eye(1)], "[true,4,x,[[1.0]]]"),
        ([pandas.Series(["a", None]), numpy.ma.array([1, 2], mask=[0, 1])], "[[a,@(none)],[1,@(none)]]"),
    ],
)
def test_values_going_in(program, value, text):
    assert program.once("term_to_atom(Term, Text), X == Term", {"X": value, "Text": text})


def test_a_moment_is_the_same_in_prolog(program):
    moment = datetime(2026, 7, 1, 12, 30, 15, 500000, timezone(timedelta(hours=-5, minutes=-30)))
    assert program.once("date_time_stamp(D, S)", {"D": moment})["S"] == moment.timestamp()


@pytest.mark.parametrize(
    "value",
    [
        timedelta(1),
        numpy.timedelta64(1, "ns"),
        time(9),
        b"x",
        {1.5: 0},
        {"true": 0, True: 1},
        Decimal(1) / 3,
        1j,
    ],
    ids=repr,
)
def test_a_value_that_would_change_is_refused(program, value):
    with pytest.raises((TypeError, ValueError)):
        program.once("_ = X", {"X": [value]})


def test_none_and_dicts_come_back(program):
    value = [None, {"a": {1: None}, "b": []}, Term("f", None, {})]
    assert program.once("Y = X", {"X": value})["Y"] == value
    assert program.once("Y = X.a", {"X": {"a": 1}})["Y"] == 1
    found = program.once("A = _{k: @(none)}, B = point{x: 1}, C = @(other), D = date(2026, 1, 2)")
    assert found == {"A": {"k": None}, "B": {"x": 1}, "C": Term("@", "other"), "D": Term("date", 2026, 1, 2)}
    assert (type(found["A"]), type(found["B"])) == (dict, TaggedDict)
    assert written(program, found["B"]) == "point{x:1}"


def random_value(random, depth):
    simple = [random.randint(-2, 2), random.randint(-4, 4) / 2, 2**70, None, (), *"aB[", String("a"), "[]"]
    if not depth or random.random() < 0.5:
        return random.choice(simple)
    parts = [random_value(random, depth - 1) for _ in range(random.randint(1, 3))]
    return random.choice([tuple(parts), Term(random.choice("fZ"), *parts)])


def test_a_set_is_in_the_standard_order(program):
    random = Random(1)
    for _ in range(50):
        values = {random_value(random, 2) for _ in range(20)}
        assert program.once("sort(List, Sorted), Sorted == Set", {"List": list(values), "Set": values})


def test_missing_cells_of_a_frame(program):
    text = "name,day,hours,grade\nAda,2026-01-02,1.5,3\n,,,\n"
    frame = pandas.read_csv(io.StringIO(text), parse_dates=["day"], dtype={"grade": "Int64"})
    frame["kind"], frame["note"] = frame["name"].astype("category"), frame["name"].astype(object)
    first, second = rows_of(program, frame, 6)
    assert first == ["Ada", Term("date", 2026, 1, 2, 0, 0, 0.0, 0, "-", "-"), 1.5, 3, "Ada", "Ada"]
    assert math.isnan(second.pop(2)) and second == [None] * 5
    assert rows_of(program, frame[["day", "hours"]].to_records(index=False), 2)[0] == first[1:3]


def test_a_bad_cell_is_named_and_changes_nothing(program):
    program.add_facts("kept", [(1, 2)])
    frame = pandas.DataFrame({"n": [1, 2], "when": ["now", time(9)]}, index=["x", "y"])
    with pytest.raises(TypeError, match=r"row 2 \(index 'y'\), column 'when': datetime.time"):
        program.add_facts("kept", frame, replace=True)
    with pytest.raises(TypeError, match="row 5001, column 2: b'x'"):
        program.add_facts("kept", [(3, 4)] * 5000 + [(5, [b"x"])], replace=True)
    assert list(program.solve("kept(A, B)")) == [{"A": 1, "B": 2}]


def test_an_empty_frame_defines_its_predicate(program):
    program.add_facts("leave", pandas.DataFrame(columns=["name", "day"]))
    assert program.once("leave(_, _)") is None


def test_replacing_facts():
    program = Program.from_text(":- table total/1. n(1). total(S) :- aggregate_all(sum(N), n(N), S).")
    for rows, replace, total in [([(2,)], False, 3), ([(4,), (5,)], True, 9), ([], False, 9), ([], True, 0)]:
        program.add_facts("n", rows, replace=replace)
        assert program.once("total(S)")["S"] == total
    program.add_facts("n", [(1,), (2,)])
    begun = program.solve("n(X)")
    next(begun)
    program.add_facts("n", [(7,)], replace=True)
    assert (list(begun), list(program.solve("n(X)"))) == ([{"X": 2}], [{"X": 7}])


def test_replaced_facts_give_their_room_back():
    program = Program(memory_limit="2M")
    for turn in range(40):
        program.add_facts("n", [(turn, n) for n in range(5000)], replace=True)
    assert program.count("n(39, _)") == program.count("n(_, _)") == 5000


@pytest.mark.parametrize("seed", range(3))
def test_columns_of_any_mixture_come_back_as_they_went(program, seed):
    random = Random(seed)
    makers = [
        lambda: random.randint(-9, 9),
        lambda: random.choice("abc"),
        random.random,
        lambda: None,
        lambda: Term("date", 2026, random.randint(1, 12), random.random()),
        lambda: Term("p", *[random.randint(0, 3)] * random.choice([1, 1, 1, 2])),
        lambda: [random.random(), Term("q", "x")],
        lambda: random.choice([1, 2**60, String("s")]),
    ]
    for _ in range(15):
        columns = [random.sample(makers, random.randint(1, 3)) for _ in range(2)]
        rows = [[random.choice(column)() for column in columns] for _ in range(random.choice([3, 200]))]
        assert Term("", rows_of(program, rows, 2)) == Term("", rows)
        assert program.count("row(A, B)", dict(zip("AB", rows[-1], strict=True))) == rows.count(rows[-1])


def test_answers_that_are_alike_share_nothing(program):
    found = list(program.solve("between(1, 200, N), F is N / 4.0, X = p(N, [F, []]), Y = [a]"))
    assert [each["X"] for each in found] == [Term("p", n, [n / 4, []]) for n in range(1, 201)]
    assert len({id(each["Y"]) for each in found}) == len({each.path for each in found}) == 200
    unbound = [each["X"].args[1] for each in program.solve("between(1, 200, N), X = p(N, _)")]
    assert {type(each) for each in unbound} == {Var}
