"""`&` gives what the comma gives, on any number of workers and in any order of messages."""

import re
from random import Random

import pytest

from fcp_orpar.search.options import TRANSFERS
from fcp_orpar.tracer.splitting import SPLITS
from tests.search.shuffle import is_small, transcript

PRELUDE = """
:- style_check(-singleton).
delay(0) :- !.
delay(N) :- M is N - 1, delay(M).
p0(X, X).
p0(X, Y) :- Y is X + 1.
each([], []).
each([X|Xs], [Y|Ys]) :- p1(X, Y) AND each(Xs, Ys).
"""
GOALS = [
    "member({o}, [{i}, 1])",
    "between(0, 2, {t}), delay(4), {o} is {i} + {t}",
    "delay(7), {o} is ({i} * 3 + 1) mod 11",
    "( {i} mod 7 =:= 3 -> delay(10001) ; true ), {o} = {i}",
    "delay(3), {i} mod 4 =\\= 0, {o} = {i}",
    "member({o}, [1, {i}]), ( {o} =:= 4 -> throw(ball({i})) ; true )",
    "member({t}, [0, {i}]), {o} is 12 // ({t} - 5)",
    "write({i}), {o} = {i}",
    *["{p}({i}, {o})"] * 3,
]
# {a} and {b} lead from {i} to {t} and {u}, and {c} from {t} to {u}.
FORMS = [
    *["( {a} ) AND ( {b} ), {o} is ({t} + 2 * {u}) mod 9"] * 4,
    "( {a} ) AND ( {b} ) AND {p}({i}, {v}), {o} is ({t} + {u} + {v}) mod 9",
    "( {a} ) AND ( {c} ), {o} = {u}",
    "{v} = {t}, ( {a} ) AND {p}({i}, {v}), {o} = {v}",
    "( {a} ) AND ( {b} ), {t} + {u} > 2, !, {o} = {u}",
    "( {a} ) AND ! AND ( {b} ), {o} = {u}",
    "catch(( ( {a} ) AND ( {b} ), {o} = {u} ), _, {o} = 0)",
    "findall({t}, ( ( {a} ) AND ( {b} ) ), {v}), length({v}, {u}0), {o} is {u}0 mod 9",
    "{v} = ( {p}({i}, {t}) AND {p}(2, {u}) ), call({v}), {o} is {t} + {u}",
    "( ( {a} ) AND ( {b} ) -> {o} = {t} ; {o} = 1 )",
]


def random_program(seed):
    random, lines = Random(seed), [PRELUDE]

    def goal(source, result, below, spare):
        return random.choice(GOALS).format(i=source, o=result, t=spare, p=f"p{random.randrange(below)}")

    for number in (1, 2, 3):
        for _ in range(random.randint(1, 2)):
            goals = {"a": ("I", "T"), "b": ("I", "U"), "c": ("T", "U")}
            parts = {name: goal(*ends, number, name.upper()) for name, ends in goals.items()}
            callee = f"p{random.randrange(number)}"
            body = random.choice(FORMS).format(i="I", o="O", t="T", u="U", v="V", p=callee, **parts)
            lines.append(f"p{number}(I, O) :- {body}.")
    last = random.choice(["p3(I, X)", "p2(I, X)", "each([I, 2, 1], X)"])
    return "\n".join([*lines, f"top(X) :- between(1, 5, I), catch({last}, ball(B), X = caught(B)).\n"])


def without_paths(text):
    return re.sub(r" at [^\n]*>\n", ">\n", text)


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("first", range(0, 60, 15))
def test_random_conjunctions_mean_what_commas_do(first, monkeypatch):
    monkeypatch.setenv("FCP_ORPAR_NATIVE", "off")
    shared = 0
    for seed in range(first, first + 15):
        source, random = random_program(seed), Random(seed)
        commas, forks = source.replace(" AND", ","), source.replace("AND", "&")
        if not is_small(commas, "top(X)", 60_000):
            continue
        alone = transcript(forks, "top(X)")[0]
        assert without_paths(alone) == without_paths(transcript(commas, "top(X)")[0]), seed
        if len(alone) < 5000 and is_small(forks, "top(X)", 20_000):
            settings = {
                "workers": random.randint(1, 3),
                "grain": random.choice([2, 5, 20]),
                "transfer": random.choice(TRANSFERS),
                "split": random.choice(list(SPLITS)),
            }
            text, tasks = transcript(forks, "top(X)", seed, **settings)
            assert text == alone, (seed, settings)
            shared += tasks
    assert shared > 10
