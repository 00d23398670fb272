"""The occurs check, on terms that are small and on those that are too large for the quick walk."""

import pytest

from tests.machine.harness import load

SOURCE = """
wrapped(0, X, X) :- !.
wrapped(N, X, f(Inner, a)) :- M is N - 1, wrapped(M, X, Inner).
listed(N, X, List) :- length(Front, N), append(Front, [X], List).
"""


@pytest.fixture(
    scope="module", params=[False, pytest.param(True, marks=pytest.mark.slow)], ids=["native", "checked"]
)
def program(request):
    return load(SOURCE, checked=request.param)


@pytest.mark.parametrize(
    ("goal", "holds"),
    [
        ("unify_with_occurs_check(f(X, Y), f(Y, g(X)))", False),
        ("unify_with_occurs_check(f(X, Y, X), f(g(Y), g(X), Y))", False),
        ("unify_with_occurs_check(f(X, 1.5, Z), f(g(Y), 1.5, X)), Z == g(Y)", True),
        ("unify_with_occurs_check(f(X, a), f(b, c)) ; nonvar(X)", False),
        ("X = f(X), Y = f(f(Y)), unify_with_occurs_check(X, Y)", True),
        ("X = f(X), unify_with_occurs_check(X, Y), Y == X", True),
        ("X = f(Y), Y = g(a, Y), acyclic_term(X)", False),
        ("Y = g(a), acyclic_term(f(Y, Y))", True),
        *(
            (f"{build}({size}, X, T), {test}", holds)
            for build, size in (("wrapped", 3), ("wrapped", 150), ("listed", 5000))
            for test, holds in (
                ("unify_with_occurs_check(X, T)", False),
                ("unify_with_occurs_check(Y, T), Y == T", True),
                ("acyclic_term(T)", True),
                ("X = T, acyclic_term(h(T))", False),
            )
        ),
    ],
)
def test_cycles_are_found(program, goal, holds):
    assert program.count(f"once(({goal}))") == holds
