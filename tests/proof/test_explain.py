"""Proofs from paths. The expected trees are worked out from the clauses."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

from fcp_orpar import Program, Term
from fcp_orpar.proof.replay import ExplainError

FAMILY = """parent(ann, bob).
parent(bob, cy).
parent(bob, di).
ancestor(X, Y) :- parent(X, Y).
ancestor(X, Z) :- parent(X, Y), ancestor(Y, Z), \\+ parent(Z, _).
"""
MIXED = (
    """
:- dynamic rule/1, fact/1.
rule(X) :- fact(X), X > 1, small(X).
rule(X) :- ( X = a ; X = b ).
fact(1). fact(2). fact(3).
small(1). small(2). small(3).
double(X, Y) :- small(X), Y is 2 * X.
sign(X, S) :- ( X > 1 -> S = big ; X =:= 1, S = one ).
first(X) :- small(X), !.
first(none).
risky(X) :- small(X), X > 1, throw(found(X)).
prove(true) :- !.
prove((A, B)) :- !, prove(A), prove(B).
prove(H) :- clause(H, B), prove(B).
pair(X, Y) :- small(X), small(Y).
word([a]) --> [a].
word([b|T]) --> [b], word(T).
"""
    + "".join(f"row({n}, {n % 7}).\n" for n in range(100))
    + "".join(f"wide({n}) :- true, {n} mod 31 =:= 0.\n" for n in range(70))
)


def program(source):
    return Program.from_text(source, workers=1)


def outline(proof):
    return [(depth, node.goal, node.clause) for depth, node, _ in proof.walk()]


def last_proof(prolog, goal, inputs=None):
    return prolog.explain(goal, list(prolog.solve(goal, inputs))[-1].path, inputs)


def test_a_proof_has_the_final_bindings_and_each_clause_with_its_line():
    assert str(last_proof(program(FAMILY), "ancestor(ann, Who)")).splitlines() == [
        "Who = di",
        "└─ ancestor(ann,di)  % clause 2, <text>:5",
        "   ├─ parent(ann,bob)  % clause 1, <text>:1",
        "   ├─ ancestor(bob,di)  % clause 1, <text>:4",
        "   │  └─ parent(bob,di)  % clause 3, <text>:3",
        "   └─ \\+parent(di,_A)",
    ]


def test_json_nests_as_the_tree_does():
    proof = json.loads(last_proof(program(FAMILY), "ancestor(A, Who), A = ann", {"Who": "di"}).to_json())
    root, equation = proof["proof"]
    assert (proof["bindings"], equation["goal"], equation["builtin"]) == ({"A": "ann"}, "ann=ann", True)
    assert [(each["line"], len(each["children"])) for each in root["children"]] == [(1, 0), (4, 1), (None, 0)]


@pytest.mark.slow_after(4)
@pytest.mark.parametrize(
    "goal",
    [
        "rule(X)",
        "small(X), sign(X, S)",
        "first(X), small(Y)",
        "findall(Y, double(_, Y), L), member(X, L)",
        "small(X), findall(Y, small(Y), L)",
        "small(X), aggregate_all(max(Y), small(Y), M), aggregate_all(count, small(_), N)",
        "catch(risky(X), found(Y), small(Z))",
        "catch(small(X), _, true), forall(small(Y), Y > 0)",
        "prove(pair(X, Y))",
        "between(1, 3, X), row(N, X), N < 12",
        "wide(X)",
        "dif(X, Y), small(X), small(Y)",
        "length(L, 2), phrase(word(W), L)",
        "G = (small(X), X > 1 ; X = z), G",
        "( small(X) *-> true ; X = no )",
        "setof(Y, pair(X, Y), L), sub_atom(ab, B, 1, _, S)",
        "call_nth(small(X), N)",
        "small(X), with_output_to(string(S), forall(small(Y), write(Y)))",
        "set_random(seed(1)), small(X), Y is random(1000)",
        "setup_call_cleanup(true, small(X), true)",
    ],
)
def test_every_answer_is_recovered_from_its_path(goal):
    prolog = program(MIXED)
    solutions = list(prolog.solve(goal))
    assert solutions
    for solution in solutions[:1] + solutions[1:][-2:]:
        proof = prolog.explain(goal, solution.path)
        ground = {name: value for name, value in solution.items() if "Var" not in repr(value)}
        assert {name: proof.bindings[name] for name in ground} == ground
        assert proof.searched == any(name in goal for name in ("call_nth", "output", "random", "cleanup"))
        assert json.loads(proof.to_json())["confirmed"]


def test_goals_called_by_the_library_and_by_dynamic_clauses_show():
    prolog = program(MIXED)
    assert outline(last_proof(prolog, "maplist(double, [X], [4])")) == [
        (0, Term("maplist", "double", [2], [4]), None),
        (1, Term("double", 2, 4), 1),
        (2, Term("small", 2), 2),
        (2, Term("is", 4, Term("*", 2, 2)), None),
    ]
    assert outline(last_proof(prolog, "rule(3), row(N, 6), N < 20")) == [
        (0, Term("rule", 3), 1),
        (1, Term("fact", 3), 3),
        (1, Term(">", 3, 1), None),
        (1, Term("small", 3), 3),
        (0, Term("row", 13, 6), 14),
        (0, Term("<", 13, 20), None),
    ]


def test_an_answer_right_of_a_huge_search_is_traced_at_once():
    near, far = (program(f"p(X) :- between(1, {n}, X), X < 0.\np(last).") for n in (2, 10**15))
    proof = far.explain("p(X)", near.once("p(X)").path)
    assert (proof.bindings, proof.searched, proof.confirmed) == ({"X": "last"}, False, False)


def test_paths_from_several_workers_are_explained():
    prolog = Program.from_file(Path(__file__).parents[2] / "examples/queens.pl")
    solution = list(prolog.solve("queens(7, Qs)", workers=2, grain=100))[-1]
    assert prolog.explain("queens(7, Qs)", solution.path).bindings == dict(solution)


def test_a_replay_prints_nothing_changes_nothing_and_leaves_open_queries_alone(capsys):
    prolog = program("p(X) :- member(X, [1, 2, 3]), write(X), assertz(seen(X)).")
    solutions = prolog.solve("p(X)")
    path = [next(solutions), next(solutions)][1].path
    assert prolog.explain("p(X)", path).bindings == {"X": 2}
    assert [each["X"] for each in solutions] == [3]
    assert (capsys.readouterr().out, prolog.count("seen(_)")) == ("123", 3)


def test_state_changed_in_other_branches_is_repeated_or_refused():
    source = ":- dynamic c/1.\nc(0).\np(M) :- between(1, 3, _), retract(c(N)), M is N + 1, assertz(c(M))."
    used = program(source)
    path = list(used.solve("p(M)"))[-1].path
    assert program(source).explain("p(M)", path).bindings == {"M": 3}
    with pytest.raises(ExplainError, match=r"c/1.*freshly loaded"):
        used.explain("p(M)", path)


@pytest.mark.parametrize(
    ("goal", "reason"), [("X is random(9)", "random"), ("get_time(X)", "get_time/1"), ("read(X)", "read/1")]
)
def test_what_cannot_be_repeated_is_named(goal, reason):
    with pytest.raises(ExplainError, match=reason):
        program("").explain(goal, "0")


def test_a_replay_opens_no_file(tmp_path):
    with pytest.raises(ExplainError, match="open/3"):
        program("").explain("open(F, write, S)", "0", {"F": str(tmp_path / "made")})
    assert not list(tmp_path.iterdir())


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(
    "goal", ["first(X)", "between(1, 3, X)", "row(X, 0), X < 9", "\\+ small(1)", "rule(X)"]
)
def test_only_the_paths_of_answers_have_proofs(goal):
    prolog, explained = program(MIXED), set()
    paths = {"0", *(f"{depth}:{taken}" for depth in (2, 3) for taken in (-1, 1, 7, 64))}
    for path in paths:
        try:
            explained.add(prolog.explain(goal, path).path)
        except ExplainError as error:
            assert "not the path of an answer" in str(error)
    assert explained == paths & {each.path for each in prolog.solve(goal)}


@pytest.mark.parametrize("path", ["", "abc", "1:", "0:1", f"{10**30}:1", None])
def test_text_that_is_no_path_is_refused(path):
    with pytest.raises(ExplainError, match="not a path"):
        program("").explain("true", path)


@pytest.mark.parametrize(("goal", "path"), [("loop", "0"), ("repeat, fail", "0"), ("repeat, fail", "900:1")])
def test_a_path_into_a_loop_ends(goal, path):
    with pytest.raises(ExplainError):
        program("loop :- loop.").explain(goal, path)


@pytest.mark.slow
def test_a_deep_proof_about_a_long_list_is_printed_in_linear_space():
    proof = last_proof(program("walk([]).\nwalk([_|T]) :- walk(T)."), "walk(L)", {"L": list(range(5000))})
    lines = str(proof).splitlines()
    assert len(lines) == 5002
    assert max(map(len, lines)) < 500
    assert proof.to_json().count('"children"') == 5001
    assert "4,701 more goals" in proof._repr_svg_()


def test_the_picture_keeps_text_as_text():
    picture = ElementTree.fromstring(last_proof(program("p('<b>&')."), "p(X)")._repr_svg_())
    assert "p('<b>&')" in list(picture.itertext())


@pytest.mark.parametrize(
    "goal",
    [
        "prove(pair(X, Y))",
        "assertz(new(1)), small(X)",
        "assertz((new :- small(_))), retractall(n(_)), small(X)",
    ],
)
def test_paths_are_the_same_the_first_time_and_the_second(goal):
    prolog = program(MIXED)
    first, second = ([each.path for each in prolog.solve(goal)] for _ in range(2))
    assert first == second


def test_a_parallel_conjunction_shows_its_goals_or_is_a_leaf_if_it_forked():
    prolog = program(
        "fib(N, N) :- N < 2.\nfib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, X) & fib(B, Y), F is X + Y."
    )
    small = last_proof(prolog, "fib(3, F)")
    calls = [(depth, goal.args, clause) for depth, goal, clause in outline(small) if goal.name == "fib"]
    assert calls == [(0, (3, 2), 2), (1, (2, 1), 2), (2, (1, 1), 1), (2, (0, 0), 1), (1, (1, 1), 1)]
    large = prolog.explain("fib(25, F)", prolog.once("fib(25, F)").path)
    forked = Term("&", Term("fib", 24, 46368), Term("fib", 23, 28657))
    assert [node.goal for node in large.nodes[0].children[3:]] == [
        forked,
        Term("is", 75025, Term("+", 46368, 28657)),
    ]
