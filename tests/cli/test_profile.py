"""`fcp-orpar profile`. The counts of calls are worked out from the programs."""

import re
import subprocess
import sys

import pytest

SOURCE = """\
rev([], []).
rev([X|Xs], R) :- rev(Xs, S), app(S, [X], R).
app([], L, L).
app([X|Xs], L, [X|R]) :- app(Xs, L, R).
main :- numlist(1, 30, L), forall(between(1, 1000, _), rev(L, _)).
:- dynamic seen/1.
work(X) :- between(1, 300, X), between(1, 3000, Y), Y =:= 3000.
noting :- work(X),
    assertz(seen(X)),
    fail.
first :-
    once(( between(1, 4, _),
           count(50000000) )), nl.
count(0) :- !.
count(N) :- M is N - 1, count(M).
"""


@pytest.fixture
def profile(tmp_path):
    def run(*options):
        (tmp_path / "p.pl").write_text(SOURCE)
        command = [sys.executable, "-m", "fcp_orpar", "profile", str(tmp_path / "p.pl"), *options]
        result = subprocess.run(command, capture_output=True, text=True, timeout=100)
        return result.returncode, result.stdout.replace(f"{tmp_path}/", "")

    return run


def test_calls_are_counted_by_predicate(profile):
    status, text = profile("-j", "1")
    rows = {name: (calls, place) for calls, name, place in re.findall(r"([\d,]+) +(\w+/\d) +(.*)", text)}
    assert status == 0
    assert rows["app/3"] == (f"{1000 * 30 * 31 // 2:,}", "p.pl:3")
    assert rows["rev/2"] == ("31,000", "p.pl:1")
    assert rows["numlist/3"] == ("1", "called at p.pl:5")


@pytest.mark.slow
def test_it_names_the_line_that_workers_left_to_the_driver(profile):
    status, text = profile("-g", "noting", "-j", "2", "--grain", "1000")
    assert status == 1
    assert "p.pl:9: in noting/0: assertz(seen(X))" in text.partition("leave these to the driver")[2]


@pytest.mark.slow
def test_it_names_the_cut_that_threw_work_away(profile):
    text = profile("-g", "first", "-j", "2")[1]
    assert "p.pl:13: in first/0: count(50000000)" in text.partition("Thrown away")[2]


@pytest.mark.slow
def test_a_search_that_is_stopped_has_a_profile(profile):
    status, text = profile("-g", "repeat, rev([a], _), fail", "--timeout", "3", "-j", "2")
    assert status == 124 and "app/3" in text and "never shared" in text
