"""The units that stand in for Python give its results, and spare the trips."""

import math
import struct
from itertools import product
from random import Random

import pytest

from fcp_orpar import Program, PrologError
from fcp_orpar.engine import standby
from fcp_orpar.engine.evaluation import EVALUABLES
from fcp_orpar.engine.services import CALLERS, RULES
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine.cells import KNOWN_NAMES
from fcp_orpar.machine.primitives.definition import PRIMITIVE_NUMBERS
from fcp_orpar.machine.standby import EXTRAS
from fcp_orpar.terms import String, Term, Var
from fcp_orpar.terms.spelling import format_float, format_integer
from tests.machine.twins import Machine

SLOW = pytest.mark.slow


@pytest.fixture(scope="module")
def quick():
    return Machine().with_units()


@pytest.fixture(scope="module")
def slow():
    return Machine(shortcuts=False)


def value(machine, name, *arguments):
    return machine.once(Term("is", Var(), Term(name, *arguments))).args[0]


def integer(random, words):
    """Words of all ones or all zeros are where carries and estimated digits go wrong."""
    kinds = random.choice([(None,), (None, 0, 2**64 - 1), (2**64 - 1,), (0, 2**64 - 1, 2**63, 1)])
    chosen = (random.choice(kinds) for _ in range(words))
    content = b"".join(random.randbytes(8) if each is None else each.to_bytes(8) for each in chosen)
    return random.choice([1, -1]) * (int.from_bytes(content) >> random.choice([0, 1, 17]) or 1)


@pytest.mark.parametrize(
    ("most", "count"),
    [(6, 150), (400, 25), pytest.param(400, 300, marks=SLOW), pytest.param(4000, 30, marks=SLOW)],
)
def test_large_integers_obey_arithmetic(quick, most, count):
    random = Random(count)
    for _ in range(count):
        a, b = (integer(random, random.randint(1, most)) for _ in range(2))
        rest = random.choice([0, abs(b) - 1, random.randrange(abs(b))]) * (1 if b > 0 else -1)
        assert value(quick, "*", a, b) == a * b
        assert (value(quick, "div", a * b + rest, b), value(quick, "mod", a * b + rest, b)) == (a, rest)
        assert quick.once(Term("atom_string", a, Var())).args[1] == format_integer(a)
        assert quick.once(Term("number_string", Var(), String(format_integer(b)))).args[0] == b
        base, exponent = integer(random, random.randint(1, 2)), random.randrange(most)
        assert value(quick, "**", base, exponent) == base**exponent


def test_the_longest_methods_are_used_and_right(quick):
    quick.hosted.clear()
    goal = (
        "X is 7 ** 60000, Y is X * X + 5, X =:= Y // X, 5 =:= Y mod X, atom_length(X, L), M is Y mod 1000003"
    )
    length, rest = math.floor(60000 * math.log10(7)) + 1, (pow(7, 120000, 1000003) + 5) % 1000003
    assert quick.outcome(f"\\+ \\+ ({goal}, print(L-M))")[0] == f"{length}-{rest}"
    assert not quick.hosted


def operand(random):
    return random.choice(
        [
            *(integer(random, random.randint(1, 4)), abs(integer(random, 2)), 2 ** random.randrange(58, 130)),
            *(random.randint(-9, 9), random.randint(-70, 70), 0, 2**60 - 1, -(2**60), -(2**63)),
            *(0.0, -0.0, 1.0, -1.0, 2.5, -2.5, -3.0, 1e17, -4e15 - 0.5, 1e300, math.inf, -math.inf, math.nan),
            random.choice(
                [String("a"), String("ab"), ["a"], [98], [-1], [], Term("foo", 1), Term("-", 9, 2)]
            ),
        ]
    )


@pytest.mark.parametrize("count", [800, pytest.param(6000, marks=SLOW)])
def test_every_evaluable_agrees_with_python(quick, slow, count):
    random = Random(count)
    functions = [key for key in EVALUABLES if key[1] and key[0] != "random"] + [("powm", 3), ("gcd", 2)] * 4
    for _ in range(count):
        name, arity = random.choice(functions)
        arguments = [operand(random) for _ in range(arity)]
        if name in ("**", "^", "<<", ">>") and type(arguments[1]) is int and abs(arguments[1]) > 70:
            continue
        goal = Term(random.choice(["is", "is", "<"]), Var(), Term(name, *arguments))
        goal = goal if goal.name == "is" else Term("<", goal.args[1], 1)
        assert quick.outcome(goal) == slow.outcome(goal), goal


@pytest.mark.parametrize("count", [2000, pytest.param(30_000, marks=SLOW)])
def test_floats_of_any_size_are_written_as_python_writes_them(quick, count):
    random = Random(count)
    floats = [*struct.unpack(f"{count}d", random.randbytes(8 * count)), 5e-324, 1e15, 1e15 + 0.5, 1e23]
    floats += [2.0**power for power in range(-1074, 1024, 7)] + [float(f"9.5e{n}") for n in range(-25, 25)]
    floats = [each for each in floats if math.isfinite(each)]
    item = Var()
    goal = Term("forall", Term("member", item, floats), Term("format", "~w ~5f ~0e ~e~n", [item] * 4))
    quick.hosted.clear()
    lines = [f"{format_float(each)} {each:.5f} {each:.0e} {each:e}" for each in floats]
    assert quick.outcome(goal)[0].splitlines() == lines
    assert quick.hosted["format"] < count // 100  # only when the draft is full


COMMON = """atom_length(f(x), _); atom_length(_, _); number_codes(_, "3x"); atom_chars(_, _)
; atom_concat(_, a, _); sub_atom(_, _, _, _, _); functor(_, _, _); functor(_, foo, a); _ =.. [1, 2]
; arg(x, f(a), _); msort(a, _); call(_); keysort([a], _); _ is foo(1); 1 < 1.5 mod 2; _ is 1 / 0.0
; _ is sqrt(-1); atom_number(-, _); atom_number('1e10', _); name(_, "12a"); atom_string(a, "a"); _ is -inf
; tab(1 + 2); format("~D ~16r ~2f", [1234, 255, 0.0001]); X is 2 ** 70, write(X); _ is powm(3, 7 - 1, 7)
; _ is "a"; term_hash(f(a, [1.5]), _); with_output_to(atom(_), (write(a), nl))
; once(call_cleanup(member(_, [a, b]), write(done))); _ is 0.0 ** 2 + max(0, 0.0)
; variant_sha1(f(X, "s", [-1, 2.5|[X]]), _)"""


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(("name", "arity"), [CALLERS.get(key[0], key) for key in RULES])
def test_the_rules_for_errors_agree_with_python(quick, slow, name, arity):
    kinds = [None, "a", 1, 1.5, String("s"), [], [None], ["a"], Term("f", 1)]
    for chosen in product(kinds, repeat=min(arity, 3)):
        given = [Var() if each is None else [Var()] if each == [None] else each for each in chosen]
        goal = Term(name, *given, *(Var() for _ in range(arity - 3)))
        assert quick.outcome(goal) == slow.outcome(goal), goal


@pytest.mark.parametrize("goal", [f"catch(({each.strip()}), _E, true)" for each in COMMON.split(";")])
def test_common_errors_and_cases_never_enter_python(quick, slow, goal):
    quick.hosted.clear()
    assert quick.outcome(goal) == slow.outcome(goal)
    assert not quick.hosted


@pytest.mark.parametrize(
    ("goal", "printed"),
    [
        ("write(a), with_output_to(atom(X), format('b~t~4|c')), format('~w~t~8|.', X)", "ab   c  ."),
        (
            "with_output_to(atom(X), (tab(1), with_output_to(atom(Y), print(b)), write(c))), write(X-Y)",
            " c-b",
        ),
        ("with_output_to(atom(X), (write(a), write(user_output, b), write(c))), write(X)", "bac"),
        (
            "with_output_to(atom(X), (tab(1), with_output_to(atom(Y), (write(b), put(c))))), write(X-Y)",
            " -bc",
        ),
        ("current_output(S), with_output_to(atom(X), (current_output(T), write(T, a))), write(S, X)", "a"),
        ("catch(with_output_to(atom(_), (write(a), throw(b))), B, write(B))", "b"),
        (
            "with_output_to(atom(S), forall(between(1, 200000, _), tab(2))), atom_length(S, N), write(N)",
            "400000",
        ),
        ("\\+ \\+ call_cleanup(member(_, [a, b]), write(c)), write(d)", "cd"),
        ("call_cleanup(call_cleanup(member(_, [a, b]), write(1)), write(2)), write(0), !", "012"),
        ("call_cleanup(member(X, [a, b]), write(c)), write(X), flush_output, fail", "acb"),
        ("call_cleanup(repeat, write(1)), once(call_cleanup(repeat, write(2))), write(3), !", "231"),
        ("catch((call_cleanup(repeat, write(c)), throw(e)), E, write(E))", "ce"),
    ],
)
def test_deferred_effects_print_what_swi_prolog_prints(quick, goal, printed):
    assert quick.outcome(f"nl, {goal}")[0] == f"\n{printed}"


def test_a_flag_is_looked_up_once_until_it_changes(quick):
    quick.hosted.clear()
    show = "forall(between(1, 3, _), (current_prolog_flag(own, V), write(V)))"
    goal = f"create_prolog_flag(own, 1, []), {show}, set_prolog_flag(own, 2), {show}"
    assert quick.outcome(goal)[0] == "111222"
    assert quick.hosted["$flags"] == 2


def test_the_clocks_run_on_from_pythons_readings(quick, slow):
    goal = Term(",", Term("get_time", Var()), Term("statistics", "cputime", Var()))
    readings = [machine.once(goal) for machine in (slow, quick, slow)]
    for clock in range(2):
        first, second, third = (each.args[clock].args[-1] for each in readings)
        assert first <= second <= third


def test_the_tables_name_only_atoms_that_last(quick):
    assert all(len(name) == 1 or name in KNOWN_NAMES for name, _ in EVALUABLES)
    names = [name for name, _ in (*RULES, *PRIMITIVE_NUMBERS) if not name.startswith("$")]
    assert max(map(quick.atoms.cell, names)) >> 3 < quick.atoms.permanent


def test_a_machine_loads_a_unit_only_after_many_trips(quick):
    prolog = Prolog()
    for trips, is_loaded in ((standby.WORTH_LOADING - 1, False), (1, True)):
        prolog.once(Term("forall", Term("between", 1, trips, Var()), Term("get_time", Var())))
        assert bool(prolog.memory[EXTRAS]) == is_loaded


def test_a_backtrace_names_the_built_in_that_a_kernel_threw_from(quick):
    program = Program.from_text("p(X) :- atom_length(X, _), q.\nq.")
    with pytest.raises(PrologError, match=r"in p/1: atom_length"):
        program.once("forall(between(1, 99, _), catch(p(_), _, true)), p(f(x))")


@pytest.mark.slow
def test_effects_and_errors_keep_their_order_on_workers(quick, capsys):
    goal = """between(1, 3000, N), catch(atom_length(f(N), _), error(type_error(_, f(M)), _), true),
        N mod 7 =:= 0, with_output_to(atom(A), (write(M), write(-))),
        once(call_cleanup(member(_, [a, b]), write(A))), write(N), nl"""
    solutions = Program().solve(goal, workers=2, grain=100)
    assert [each["N"] for each in solutions] == list(range(7, 3001, 7))
    assert capsys.readouterr().out == "".join(f"{n}-{n}\n" for n in range(7, 3001, 7))
