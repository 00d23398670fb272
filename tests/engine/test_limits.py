"""What would crash or hang a naive engine ends in an error that a program can catch."""

import pytest

from fcp_orpar.library.compiling import compile_library
from fcp_orpar.loader.assembly import hosted_builtins
from fcp_orpar.loader.prolog import Prolog

RUNAWAYS = """
    down(N) :- M is N + 1, down(M), true, M > 0.
    left :- left, true, left.
    grow(L) :- grow([x|L]).
    branch :- ( branch ; true ).
"""


@pytest.fixture
def engine():
    return Prolog(16 << 20)


@pytest.mark.parametrize(
    "goal",
    [
        "down(0)",
        "left",
        "grow([])",
        "branch",
        "findall(Y, between(1, inf, Y), _)",
        "length(_, 100000000000)",
        "functor(_, f, 100000000)",
        "_ is 2 ** (2 ** 40)",
    ],
)
def test_a_runaway_is_a_resource_error_and_the_engine_goes_on(engine, answers, goal):
    engine.loader.consult_text(RUNAWAYS)
    caught = f"catch(({goal}), error(resource_error(_), _), true)"
    assert answers(f"member(X, [1, 2]), {caught}") == [1, 2]


@pytest.mark.parametrize(
    "goal",
    [
        "T = (true, T), T",
        "T = m:T, T",
        "T = f(T), atom_length(T, _)",
        "T = f(T), assertz((p :- T))",
        "T = [a|T], atom_chars(_, T)",
        "T = [a|T], msort(T, _)",
        "T = [a|T], _ =.. T",
        "T = (a, T), phrase(T, _)",
        "T = (a/1, T), dynamic(T)",
        "T = [a|T], format(T, [])",
        "T = _^T, bagof(_, T, _)",
    ],
)
def test_a_cyclic_term_where_none_can_go_is_an_error(answers, goal):
    assert answers(f"catch(({goal}), error(_, _), X = refused)") == ["refused"]


@pytest.mark.slow
def test_the_library_leaves_only_its_hooks_to_the_program():
    unresolved = set()
    compile_library(hosted_builtins(), unresolved)
    assert unresolved == {("file_search_path", 2), ("message_hook", 3)}
