import random

import pytest

from fcp_orpar.loader.facts import FactRuns
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.parser import PrologSyntaxError, Reader
from fcp_orpar.terms import String, Term, Var
from fcp_orpar.terms.errors import PrologError


def stored(engine, name, arity):
    head = Term(name, *(Var() for _ in range(arity)))
    return [fact.args for fact in engine.once(Term("findall", head, head, Var())).args[2]]


def test_a_large_file_reads_the_same_from_the_cache(monkeypatch):
    mark = random.SystemRandom().getrandbits(100)  # so that the first load finds no entry
    flat = [(f"n{number}", number - 5, number / 4) for number in range(5000)]
    nested = [(Term("f", number, [], ["é"]), String("s"), mark) for number in range(600)]
    text = "".join(f"flat({a}, {b}, {c}).\n" for a, b, c in flat) + "few(1). few(2).\n"
    text += "".join(f"nested(f({number}, [], ['é']), \"s\", {mark}).\n" for number in range(600))
    for _ in range(2):
        engine = Prolog()
        engine.loader.consult_text(text + "nested(X, X, rule) :- X = last.")
        assert stored(engine, "flat", 3) == flat
        assert stored(engine, "nested", 3) == [*nested, ("last", "last", "rule")]
        assert stored(engine, "few", 1) == [(1,), (2,)]
        monkeypatch.setattr(FactRuns, "_read", None)
        engine.loader.consult_text("unrelated(shifts, the, atoms).")


def test_cached_facts_follow_the_flags_they_are_read_under():
    for quotes, value in (("codes", [97]), ("atom", "a")):
        engine = Prolog()
        engine.flags["double_quotes"] = quotes
        engine.loader.consult_text('t("a").\n' * 1000)
        assert stored(engine, "t", 1) == [(value,)] * 1000


def test_a_table_in_a_module_is_private(engine, answers):
    engine.loader.consult_text(":- module(m, []).\n" + "".join(f"t({n}).\n" for n in range(1000)))
    assert answers("aggregate_all(sum(N), m:t(N), X) ; current_predicate(t/X)") == [499500]


def test_an_error_among_many_facts_has_its_line(engine):
    with pytest.raises(PrologSyntaxError) as raised:
        engine.loader.consult_text("t(1).\n" * 900 + "t(a b).\n" + "t(1).\n" * 900)
    assert [error.line for error in raised.value.errors] == [901]


def test_added_rows_are_dynamic_facts(engine, answers):
    engine.database.add_facts("row", [["a", "b", ["c"]], [1, 2**70, 0.5]])
    assert answers("retract(row(a, _)), row(_, X)") == [2**70, 0.5]


@pytest.mark.parametrize("replace", [False, True])
def test_rows_that_do_not_fit_change_nothing(replace):
    engine = Prolog(1 << 20)
    engine.database.add_facts("row", [[0]])
    with pytest.raises(PrologError, match="program space"):
        engine.database.add_facts("row", [[1] * 1_200_000], replace)
    assert stored(engine, "row", 1) == [(0,)]


@pytest.mark.slow
def test_the_short_cut_for_nested_facts_agrees_with_the_grammar(engine):
    def outcome(read):
        try:
            return read().term
        except PrologSyntaxError:
            return None

    chance = random.Random(1)
    pieces = ["a", "g(", "[", "]", ")", ",", ",", " ", "-1", "2.5", "'x)'", '"s,"', "mod", "[]", "0", "'['"]
    pieces += ["-", "=", ":", "/", "dynamic", "a", "1"]
    accepted = 0
    for _ in range(6000):
        text = f"f({''.join(chance.choices(pieces, k=chance.randint(1, 5)))})."
        expected = outcome(Reader(text, engine.operators, engine.flags).read_whole)
        assert outcome(Reader(text, engine.operators, engine.flags).read) == expected, text
        accepted += expected is not None
    assert accepted > 500
