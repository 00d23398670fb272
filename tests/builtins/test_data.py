"""Where reading data goes beyond what SWI-Prolog prints: places of errors, memory, and cyclic answers."""

import json

import pytest

from fcp_orpar import Program, PrologError, Term
from fcp_orpar.parser import parse_term
from fcp_orpar.terms.json_text import json_text
from fcp_orpar.terms.writer import format_term

GRAMMAR = """
lines(N0, N) --> "x\\n", !, { N1 is N0 + 1 }, lines(N1, N).
lines(_, _) --> "?", !, syntax_error(unexpected).
lines(N, N) --> [].
rows(In, Options) :- csv_read_row(In, Row, Options), ( Row == end_of_file -> true ; rows(In, Options) ).
"""
BY_ROW = "open('t.csv', read, S), csv_options(O, []), rows(S, O)"


@pytest.fixture
def program(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Program.from_text(GRAMMAR, workers=1, memory_limit="16M")


@pytest.mark.parametrize("goal", ["csv_read_file('t.csv', _)", BY_ROW])
@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ('a,b\r\n"c\r\nd",e\r\nf,"g\r\nh\r\n', r"t.csv:4:.*not.closed"),
        ('a,b\n"c"d,e\n', r"t.csv:2:.*separator.expected"),
        ('a,b\n"c\nd",e\nf\n', r"line 4 of t.csv"),
    ],
)
def test_a_malformed_csv_file_gets_its_line_number(program, tmp_path, goal, text, problem):
    (tmp_path / "t.csv").write_bytes(text.encode())
    with pytest.raises(PrologError, match=problem):
        program.once(goal)


def test_a_bad_row_leaves_a_csv_file_as_it_was(program, tmp_path):
    (tmp_path / "t.csv").write_text("kept")
    with pytest.raises(PrologError):
        program.once("csv_write_file('t.csv', [row(a), row(f(x))])")
    assert (tmp_path / "t.csv").read_text() == "kept"


def test_malformed_json_gets_its_line_number(program, tmp_path):
    (tmp_path / "t.json").write_text('{\n"a": 1,\n"b": ?}')
    with pytest.raises(PrologError, match=r"t\.json:3:"):
        program.once("open('t.json', read, S), json_read_dict(S, _)")


def test_a_grammar_reads_a_file_whose_codes_would_not_fit_in_memory(program, tmp_path):
    (tmp_path / "big").write_text("x\n" * 1_000_000)  # 32 MB as a list
    assert program.once("phrase_from_file(lines(0, N), big)")["N"] == 1_000_000


@pytest.mark.parametrize("count", [2, 600_000])
def test_a_grammar_knows_its_place_in_a_file(program, tmp_path, count):
    (tmp_path / "text").write_text("x\n" * count + "?" + "x\n" * 5)
    found = program.once("catch(phrase_from_file(lines(0, _), text), error(_, Place), true)")
    assert found["Place"] == Term("file", "text", count + 1, 1, 2 * count + 1)


def test_a_cyclic_answer_comes_in_finite_form(program):
    found = program.once("X = f(X), Y = [a]")
    assert (format_term(found["X"]), found["Y"]) == ("@(S_1,[S_1=f(S_1)])", ["a"])


def test_a_dict_in_an_answer_is_a_json_object(engine):
    text = json_text(parse_term("t{b: [1], a: x}", engine.operators, engine.flags).term)
    assert json.loads(text) == {"dict": {"a": "x", "b": [1]}, "tag": "t"}


def test_a_query_may_use_functional_notation(program):
    assert program.once("X = _{a: 1}.put(b, 2).b")["X"] == 2


def test_a_cut_to_a_choice_point_that_is_gone_is_an_error(program):
    with pytest.raises(PrologError, match="choice"):
        program.once("once((member(_, [a, b]), prolog_current_choice(C))), prolog_cut_to(C)")
