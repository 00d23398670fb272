"""Warnings of calls to predicates that nothing defines."""

import pytest

from fcp_orpar import Program


def warnings(capsys, *sources):
    program = Program()
    for source in sources:
        program.consult_text(source)
    program.once("true")
    program.once("true")
    return capsys.readouterr().err.splitlines()


def test_each_is_named_once_with_its_first_call(capsys):
    source = "p(X) :-\n  q(X),\n  lenght(X, _).\nq(X) :- lenght(X, _), maplist(absent(1), X)."
    assert warnings(capsys, source) == [
        "<text>:3: warning: p/1 calls lenght/2, which is not defined; did you mean length/2?",
        "<text>:4: warning: q/1 calls absent/2, which is not defined",
    ]


def test_a_predicate_of_another_module_must_be_exported(capsys):
    (warning,) = warnings(capsys, ":- module(m, []). hidden.", "p :- hidden, m:hidden.")
    assert "p/0 calls hidden/0" in warning


@pytest.mark.slow_after(3)
@pytest.mark.parametrize(
    "sources",
    [
        ["p :- later.", "later."],
        ["p :- assertz(seen(1)), seen(_)."],
        ["p :- consult(data), edge(_, _)."],
        [":- dynamic known/1. p :- known(_)."],
        ["p :- current_predicate(hook/0) -> hook ; catch(optional, _, true)."],
        [":- set_prolog_flag(unknown, fail). p :- absent."],
        ["p --> [a], q, {true}, !. q --> call([X, X]>>true)."],
    ],
)
def test_what_may_yet_be_defined_is_not_warned_of(capsys, sources):
    assert warnings(capsys, *sources) == []


def test_facts_and_functions_may_follow_the_load(capsys):
    program = Program.from_text("p(Y) :- row(X), double(X, Y).")
    program.add_facts("row", [(2,)])
    program.add_function("double", lambda x: 2 * x)
    assert (program.once("p(Y)")["Y"], capsys.readouterr().err) == (4, "")
