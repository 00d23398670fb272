"""Patched code does what the interpreter does. The expected values are SWI-Prolog's."""

import mmap
from unittest import mock

import pytest

from fcp_orpar.native.patching import patcher
from fcp_orpar.native.runtime import runtime
from tests.machine.harness import heat, is_native, load, values
from tests.machine.random_programs import Recursive, samples
from tests.native.test_regions import SURPRISES, check

pytestmark = pytest.mark.skipif(not runtime().templates, reason="there are no templates for this system")


def patched(source, goal):
    program = load(source, native=True, without="regions")
    heat(program, goal)
    return program


@pytest.mark.slow_after(3)
@pytest.mark.parametrize("seed", range(7000, 7020))
def test_random_recursive_programs(seed):
    check(samples(seed, 1, Recursive)[0], "regions")


@pytest.mark.parametrize("name", SURPRISES)
def test_it_covers_the_cases_that_have_not_run(name):
    source, usual, unusual, expected = SURPRISES[name]
    assert values(patched(source, usual), unusual) == expected


@pytest.mark.parametrize("number", [(1 << 27) - 1, 1 << 27, -(1 << 28), 1 << 28, (1 << 59) + 1])
def test_constants_on_either_side_of_32_bits(number):
    program = patched(f"p({number}, f({number})) :- !.\np(_, other).", f"p({number}, _)")
    assert is_native(program, "p", 2)
    assert values(program, f"p({number}, f(X))") == [number]
    assert values(program, f"p({number + (1 << 29)}, X)") == ["other"]


def test_a_predicate_with_more_clauses_than_32_bits_have_room_for():
    program = patched("".join(f"p({n % 2}, X) :- X is {n}.\n" for n in range(50)), "p(_, _)")
    assert is_native(program, "p", 2)
    assert values(program, "p(1, X)") == list(range(1, 50, 2))


def test_it_is_dropped_when_its_predicate_changes(tmp_path):
    program, file = load(native=True, without="regions"), tmp_path / "p.pl"
    for number in (1, 2):
        file.write_text(f"p(X) :- X is {number} + 1.\n")
        program.consult(file)
        assert values(program, "p(X)") == [number + 1]
        heat(program, "p(_)")
        assert is_native(program, "p", 1)


def test_the_interpreter_goes_on_where_memory_cannot_be_both_written_and_run():
    program = load("p(X) :- X is 6 * 7.", native=True, without="regions")
    with (
        mock.patch.object(patcher, "_patcher", patcher.cache(patcher._Patcher)),
        mock.patch.object(
            patcher, "mmap", mock.Mock(wraps=mmap, **{"mmap.side_effect": PermissionError})
        ) as own,
    ):
        own.PROT_READ = own.PROT_WRITE = own.PROT_EXEC = 0
        heat(program, "p(_)")
    assert own.mmap.call_count == 1
    assert not is_native(program, "p", 1)
    assert values(program, "p(X)") == [42]
