import pickle
import random

import pytest

from fcp_orpar.parser import PrologSyntaxError, Reader, builder, facts, literals, parse_term, scanner
from fcp_orpar.terms import String, Term
from fcp_orpar.terms.operators import Operators
from fcp_orpar.terms.writer import format_canonical


def outcomes(text, flags=None):
    """Each clause's Read or error."""
    reader = Reader(text, Operators(), flags or {}, "a.pl")
    found = []
    while True:
        try:
            if (read := reader.read()) is None:
                return found
            found.append(read)
        except PrologSyntaxError as error:
            found.append(error)


def test_clauses_know_their_lines():
    reads = outcomes("#!/usr/bin/env fcp-orpar\na.\n% b.\n\nc(1). d :-\n e.\n/* f.\n*/\xa0g\xa0:- h.")
    assert [read.term for read in reads] == ["a", Term("c", 1), Term(":-", "d", "e"), Term(":-", "g", "h")]
    assert [read.line for read in reversed(reads)] == [8, 5, 5, 2]


def test_variable_names_and_singletons():
    read = parse_term("f(X, _, _Y, X, Z + 1)")
    assert read.variable_names == {
        "X": read.term.args[3],
        "_Y": read.term.args[2],
        "Z": read.term.args[4].args[0],
    }
    assert read.singletons == ["_Y", "Z"]


def test_operators_and_flags_are_consulted_at_each_read():
    operators, flags = Operators(), {}
    reader = Reader('f("a"). f("a"). a likes "b". `c`.', operators, flags)
    assert reader.read().term == Term("f", String("a"))
    flags["double_quotes"] = "codes"
    assert reader.read().term == Term("f", [97])
    flags.update(double_quotes="chars", back_quotes="string")
    operators.define(700, "xfx", "likes")
    assert reader.read().term == Term("likes", "a", ["b"])
    assert type(reader.read().term) is String


def test_reading_resumes_from_a_position():
    reader = Reader("a(1). b :- c. d.", Operators(), {}, position=5)
    assert reader.read().term == Term(":-", "b", "c")
    assert reader.position == 13


def test_an_error_shows_its_place_and_what_was_expected():
    _, error = outcomes("a.\nb :- f(x, [y).\n")
    assert (
        str(error)
        == "a.pl:2:13: syntax error: expected `]` before `)`\n    b :- f(x, [y).\n                ^"
    )


def test_all_errors_of_a_text_are_found():
    found = outcomes("a b.\nok.\nf('\\q. ').\n\x01.\n.\nok.\n")
    errors = [outcome for outcome in found if isinstance(outcome, PrologSyntaxError)]
    combined = PrologSyntaxError.of(errors)
    assert len(found) == 6
    assert [(error.line, error.column) for error in combined.errors] == [(1, 3), (3, 4), (4, 1), (5, 1)]
    assert (combined.line, combined.column) == (1, 3)
    assert str(pickle.loads(pickle.dumps(combined))) == "\n".join(map(str, errors))


@pytest.mark.parametrize(
    ("text", "incomplete"),
    [("a", True), ("f(a,", True), ("'a. ", True), ("/* a. ", True), ("f(a. ", False), ("a b.", False)],
)
def test_text_that_ends_too_soon_is_told_from_wrong_text(text, incomplete):
    assert outcomes(text)[0].incomplete is incomplete


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("say(\u201chello\u201d).", "curly quote \u201c"),
        ("say(\u2018hello\u2019).", "straight quote '"),
        ("X = _{a 1}.", "after the key"),
        ("p(a).q(b).", "full stop must be followed"),
        ("X = 1r3.", "rational"),
        ("a('b).\nc('d).", "closing '"),
        ("a(\u200b).", "zero width space"),
        ("write (a).", "no space"),
        ("a. b.", "nothing after"),
        ("% only this", "expected a term"),
    ],
)
def test_a_message_names_the_cause(text, words):
    with pytest.raises(PrologSyntaxError) as caught:
        parse_term(text)
    assert words in caught.value.message


def test_the_excerpt_of_a_long_line_is_short():
    (error,) = outcomes(f"f({'a,' * 1000}b c{',a' * 1000}).")
    _, line, caret = str(error).split("\n")
    assert len(line) < 220
    assert line[caret.index("^")] == "c"


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(("opener", "closer"), [("f(", ")"), ("[", "]"), ("- ", ""), ("a^", ""), ("", "+a")])
def test_depth_is_not_bounded_by_the_python_stack(opener, closer):
    term = parse_term(f"{opener * 20_000}x{closer * 20_000}").term
    assert format_canonical(term).count("[" if opener == "[" else "(") == 20_000


@pytest.mark.parametrize(
    ("module", "limit", "within", "past"),
    [
        (scanner, "MAX_DEPTH", "[{(a)}]", "[{(f(a))}]"),
        (builder, "MAX_ARITY", "f(a,b,[])", "f(a,b,c,[])"),
        (literals, "MAX_DIGITS", "123", "1234"),
    ],
)
def test_limits_are_named(monkeypatch, module, limit, within, past):
    monkeypatch.setattr(module, limit, 3)
    parse_term(within)
    with pytest.raises(PrologSyntaxError, match="limit of 3"):
        parse_term(past)


COLUMNS = [
    ["a", "n_1B", "dynamic", "'A b'", "''", "'a,b).'", "'[]'", "'é\n'"],
    ["0", "-17", "007"],
    ["1.5", "-0.0", "2.5e-3"],
    ['"s"', '""', '"\'"'],
]
ODDITIES = [
    "X",
    "'a''b'",
    "'\\n'",
    "a'b'",
    "'a'b",
    "1 000",
    "1e3",
    "1.0e999",
    "0x1",
    "- 1",
    "é",
    "[]",
    "a b",
    "",
]


def describe(outcome):
    return str(outcome) if isinstance(outcome, Exception) else (format_canonical(outcome.term), outcome.line)


@pytest.mark.parametrize("double_quotes", ["string", "codes", "chars", "atom"])
def test_the_short_cut_for_facts_agrees_with_the_grammar(monkeypatch, double_quotes):
    rng = random.Random(double_quotes)
    rows = []
    for _ in range(40):
        columns = rng.choices(COLUMNS, k=rng.randint(1, 4))
        for _ in range(25):
            arguments = [rng.choice(ODDITIES if rng.random() < 0.1 else column) for column in columns]
            ending = rng.choice([".\n", ".\n", ". ", ".% x(1).\n", " .\n", ":-a.\n"])
            rows.append(f"{rng.choice(['p', 'mod'])}({rng.choice([',', ' , ']).join(arguments)}){ending}")
    text, flags = "".join(rows), {"double_quotes": double_quotes}
    monkeypatch.setattr(facts, "FACTS_PER_MODEL", 3)
    with_short_cut = [describe(outcome) for outcome in outcomes(text, flags)]
    monkeypatch.setattr(facts.FactMatcher, "match", lambda *_: None)
    assert with_short_cut == [describe(outcome) for outcome in outcomes(text, flags)]


@pytest.mark.parametrize("goal", ["main", "p(8, Qs)", "p( X,_, -1 ,_Y,X,_,a )"])
def test_the_short_cut_for_goals_agrees_with_the_grammar(goal):
    short, long = parse_term(goal), parse_term(f"({goal})")
    assert format_canonical(short.term) == format_canonical(long.term)
    assert (list(short.variable_names), short.singletons) == (list(long.variable_names), long.singletons)


def test_a_flat_list_reads_like_any_other():
    assert parse_term("[ 1,-2 ,\n\xa0a_B,mod, 007]").term == [1, -2, "a_B", "mod", 7]
    assert parse_term("[1 000, - 2, 0x1, 1e1]").term == [1000, Term("-", 2), 1, 10.0]
