"""The standard order of terms, sorting, and terms that contain themselves."""

from random import Random

import pytest

from fcp_orpar import String, Term
from tests.machine.harness import load, values

ATOMS = ["", "B", "a", "aa", "ab", "abcdefgh", "abcdefghi", "b", "z", "é", "中", "😀"]
NUMBERS = [-(1 << 70), -(1 << 60) - 1, -1.5, -1, 0, 1.0, 1, 2.5, 3, (1 << 60) - 1, 1 << 60, 1 << 64, 1e30]


def random_term(random, depth=2):
    if depth and random.random() < 0.4:
        return Term(
            random.choice("fg"), *(random_term(random, depth - 1) for _ in range(random.randint(1, 2)))
        )
    return random.choice([random.choice(ATOMS), String(random.choice(ATOMS)), random.choice(NUMBERS)])


def rank(term):
    """As in SWI-Prolog 9.0.4: numbers, a float before an equal integer; strings; atoms; compounds."""
    if type(term) is Term:
        return (3, len(term.args), term.name, *map(rank, term.args))
    return (0, term, type(term) is int) if type(term) in (int, float) else (1 + (type(term) is str), term)


@pytest.fixture(scope="module", params=[{}, {"collecting": True}, {"checked": True}], ids=str)
def program(request):
    return load(**request.param)


@pytest.mark.parametrize("size", [0, 1, 2, 3, 17, 64, 101])
def test_sorts_agree_with_pythons(program, size):
    random = Random(size)
    terms = [random_term(random) for _ in range(size)]
    pairs = [Term("-", term, number) for number, term in enumerate(terms)]
    goal = "msort(Ts, All), sort(Ts, Set), keysort(Ps, Up), sort(1, @>=, Ps, Down), sort(1, @<, Ps, Firsts)"
    found = program.once(goal, {"Ts": terms, "Ps": pairs})
    assert list(map(rank, found["All"])) == sorted(map(rank, terms))
    assert list(map(rank, found["Set"])) == sorted(set(map(rank, terms)))
    assert found["Up"] == sorted(pairs, key=lambda pair: rank(pair.args[0]))
    assert found["Down"] == sorted(pairs, key=lambda pair: rank(pair.args[0]), reverse=True)
    firsts = {rank(pair.args[0]): pair for pair in reversed(pairs)}
    assert found["Firsts"] == [firsts[key] for key in sorted(firsts)]


def test_compare_agrees_with_the_order(program):
    random = Random(5)
    pairs = [[random_term(random), random_term(random)] for _ in range(150)] + [[n, n] for n in NUMBERS]
    expected = ["<" if rank(a) < rank(b) else ">" if rank(a) > rank(b) else "=" for a, b in pairs]
    assert values(program, "member([A, B], Pairs), compare(X, A, B)", {"Pairs": pairs}) == expected


def test_variables_come_first_and_keep_their_order_through_collections(program):
    goal = "length(Vs, 9), msort([0|Vs], S), last(S, 0), garbage_collect, msort([0|Vs], T), S == T"
    assert program.count(goal) == 1


@pytest.mark.parametrize(
    "goal",
    [
        "A = f(A), B = f(f(B)), A = B",
        "A = f(A), B = f(f(B)), A == B, compare(=, A, B)",
        "A = f(A, a), B = f(B, b), A \\= B, A \\== B",
        "A = [1|A], B = [1,1|B], A = B, \\+ is_list(A)",
        "A = f(A), cyclic_term(A), \\+ acyclic_term(A), ground(A)",
        "A = f(B, B), B = g(_), acyclic_term(A)",
        "A = f(A, V), term_variables(A, Vs), Vs == [V]",
        "A = f(A, V), copy_term(A, B), B = f(C, W), C == B, W \\== V",
        "A = f(A), findall(A, true, [B]), A == B",
        "A = f(A), catch(throw(A), B, true), nonvar(B)",
        "A = f(A), B = f(B), sort([A, B], [_])",
        "A = f(A), garbage_collect, A = f(f(B)), B == A",
        "A = [1|A], catch((length(A, _), fail), error(_, _), true)",
        "A = [1|A], catch((msort(A, _), fail), error(_, _), true)",
        "A = A + 1, catch((_ is A, fail), error(_, _), true)",
        "A = f(A), catch((assertz(loop(A)), fail), error(_, _), true)",
        "\\+ unify_with_occurs_check(A, f(g(A)))",
    ],
)
@pytest.mark.parametrize("collecting", [False, True])
def test_cyclic_terms_neither_hang_nor_crash(goal, collecting):
    assert load(collecting=collecting, memory_limit="16M").count(goal) == 1


@pytest.mark.parametrize("test", ["X = Y", "X == Y", "compare(=, X, Y)"])
def test_terms_with_a_cycle_through_every_argument_are_soon_found_equal(test):
    assert load().once(f"\\+ \\+ (X = f(X, X, X, X), Y = f(Y, Y, Y, Y), {test})") is not None
