"""The notebook magics, in a real IPython shell."""

import pytest


@pytest.fixture
def cell(ipython):
    ipython.run_cell("%load_ext fcp_orpar").raise_error()
    return lambda text: ipython.run_cell(text).result


def test_running_a_cell_again_replaces_its_clauses(cell, capsys):
    cell("%%prolog\nother(0).")
    for last in (2, 2, 3):
        cell(f"%%prolog\n:- dynamic d/1.\np(1). p({last}).\nd({last}).")
    assert cell("%query p(X), d(Y), other(_)") == [{"X": 1, "Y": 3}, {"X": 3, "Y": 3}]
    assert capsys.readouterr().err == ""


def test_a_named_cell_loses_the_predicates_deleted_from_it(cell):
    cell("%%prolog mine\na. b.")
    cell("%%prolog mine\na.")
    assert cell("prolog.count('current_predicate(a/0) ; current_predicate(b/0)')") == 1


def test_python_values_are_inputs_and_are_never_pasted(cell):
    cell("names = ['<b>', 'it is']; x = 5")
    table = cell("%%query L=names + ['z'] limit=2\nnth1(N, L, Name)")
    assert repr(table).splitlines()[:3] == ["N  Name", "1  '<b>'", "2  'it is'"]
    assert "&lt;b&gt;" in table._repr_html_() and "<b>" not in table._repr_html_()
    assert repr(cell("%query X = {x}")).splitlines()[1] == "{x}"


def test_an_endless_query_shows_its_first_answers(cell):
    table = cell("%query between(1, inf, X)")
    assert len(table) == 50 and "limit=None" in repr(table)
    assert [repr(cell(f"%query {goal}")) for goal in ("true", "fail")] == ["true", "false"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("%%prolog\np(a b).", "^"),
        ("%query membr(_, [])", "member/2"),
        ("%%query N=nothing\nN = 1", "nothing"),
    ],
)
def test_a_mistake_gets_no_traceback(cell, capsys, text, words):
    cell(text)
    printed = "".join(capsys.readouterr())
    assert words in printed and "Traceback" not in printed
