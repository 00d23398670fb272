"""An explorer's store follows the driver's through patches, to later states and to earlier ones."""

import struct
from random import Random

import pytest

from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.store import records as S
from fcp_orpar.terms import Term, Var
from fcp_orpar.tracer.checks import UnsoundState
from fcp_orpar.tracer.pages import changed_pages, with_pages
from fcp_orpar.tracer.stores import StoreFreezer, StoreMelter

NAMES = "pqr"


def machine():
    """Two of these have the same atoms, code and predicates."""
    engine = Prolog(1 << 22)
    for name in NAMES:
        engine.database.add_facts(name, [range(20), [n % 5 for n in range(20)]])
    return engine


def matches(engine, name, first, second):
    goal = Term(name, *(Var() if each is None else each for each in (first, second)))
    return [each.args for each in engine.once(Term("findall", goal, goal, Var())).args[2]]


def test_states_may_be_melted_in_any_order():
    random, driver, explorer = Random(1), machine(), machine()
    freezer, melter = StoreFreezer(driver.memory), StoreMelter(explorer.memory)
    facts, states = {name: [(n, n % 5) for n in range(20)] for name in NAMES}, []
    for _ in range(60):
        name, key = random.choice(NAMES), random.randrange(5)
        if random.random() < 0.4:
            driver.once(Term("retractall", Term(name, Var(), key)))
            facts[name] = [fact for fact in facts[name] if fact[1] != key]
        else:
            added = [(random.randrange(30), key) for _ in range(random.randrange(40))]
            for fact in added:
                driver.once(Term("assertz", Term(name, *fact)))
            facts[name] = facts[name] + added
        states.append((melter.receive(*freezer.freeze()), dict(facts)))
        store, then = random.choice(states[-8:])
        melter.melt(store)
        for name in NAMES:
            assert matches(explorer, name, key, None) == [fact for fact in then[name] if fact[0] == key]
            assert matches(explorer, name, None, key) == [fact for fact in then[name] if fact[1] == key]
    assert len({id(store.whole) for store, _ in states}) == 1


def patched():
    driver, explorer = machine(), machine()
    freezer, melter = StoreFreezer(driver.memory), StoreMelter(explorer.memory)
    melter.melt(melter.receive(*freezer.freeze()))
    driver.once(Term("assertz", Term("p", 99, 99)))
    return explorer, melter, freezer.freeze()


def test_an_explorer_keeps_its_index_of_a_predicate_that_has_not_changed():
    explorer, melter, message = patched()
    slots = [explorer.database.predicates[name, 2].record + S.PREDICATE_INDEXES for name in "pq"]
    assert matches(explorer, "p", 7, None) == matches(explorer, "q", 7, None) == [(7, 2)]
    melter.melt(melter.receive(*message))
    assert [bool(explorer.memory[slot]) for slot in slots] == [False, True]
    assert matches(explorer, "p", 99, None) == [(99, 99)]


DAMAGE = {
    "cut short": lambda patch: patch[:-8],
    "empty": lambda patch: b"",
    "of no predicate": lambda patch: struct.pack("q", S.FIRST_BLOCK + 8) + patch[8:],
    "below the store": lambda patch: patch + struct.pack("qqq", L.CODE, 8, 0),
    "above the store": lambda patch: patch + struct.pack("qqq", 1 << 40, 8, 0),
    "of a negative size": lambda patch: patch + struct.pack("qqq", S.FIRST_BLOCK, -16, 0),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_patch_is_not_applied(damage):
    _, melter, (whole, [patch], *rest) = patched()
    with pytest.raises(UnsoundState):
        melter.melt(melter.receive(whole, [DAMAGE[damage](patch)], *rest))


@pytest.mark.parametrize("length", [0, 5000, 100_000, 103_000])
def test_only_the_pages_that_differ_are_sent(length):
    old = Random(1).randbytes(100_000)
    new = (old[:50_000] + b"changed!" + old[50_008:] + bytes(3000))[:length]
    runs = changed_pages(old, new)
    assert with_pages(old, runs) == new
    assert sum(len(run) for run in runs if isinstance(run, bytes)) < 12_000


def test_pages_that_the_last_state_lacks_are_refused():
    with pytest.raises(UnsoundState):
        with_pages(bytes(100), [4096])
