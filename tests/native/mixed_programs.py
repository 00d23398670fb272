"""Seeded random programs that mix control, data and built-ins, to hold the tiers against each other.

A predicate is `p(List, Number, Term, Result)`. It walks its list and calls only those before it, so it ends.
`python -m tests.native.mixed_programs FIRST COUNT` checks more seeds than the suite does.
"""

import os
import re
import sys
from contextlib import redirect_stdout
from io import StringIO
from random import Random
from typing import NamedTuple
from unittest import mock

from fcp_orpar.machine.heap.room import COLLECT_ALWAYS
from fcp_orpar.machine.run import INFERENCES
from fcp_orpar.native.regions.options import Optimisation
from tests.machine.harness import heat, load
from tests.search.shuffle import transcript

PREDICATES = 3
GOALS = 4
MOST_ANSWERS = 12  # as in top/1
TOO_LONG = 20  # seconds
_NAMES = [each.name.lower() for each in Optimisation]
SETTINGS = ["", *_NAMES, ",".join(name for name in _NAMES if name != "regions")]

# In a form, <v> is any variable, <t> a term, <k> a constant, <n> a number, <e> an expression, <l> a list,
# <g> a goal and <c> a test. <V> is a new variable, and <N> one that holds a number afterwards. <=> is the
# same variable each time, which <=V> makes a new one.
_TERMS = """<v> ¦ <v> ¦ <v> ¦ <v> ¦ <n> ¦ <n> ¦ <k> ¦ <k> ¦ _ ¦ f(<t>) ¦ g(<t>, <t>) ¦ [<t>|<t>]
    ¦ <t>-<t> ¦ w(<v>, <v>, <k>, <v>, _) ¦ f(g(a, [1, 2]))
    ¦ [<v>, <k>, <v>, _] ¦ [<v>, <v>, <n>, <v>|<v>]"""
_CONSTANTS = 'a ¦ a ¦ b ¦ c ¦ [] ¦ 0 ¦ 1 ¦ 2 ¦ 1.5 ¦ "s" ¦ 18446744073709551616'
_EXPRESSIONS = """<n> ¦ <n> ¦ <n> ¦ <e> + <e> ¦ <e> - <e> ¦ <e> * <n> ¦ -(<e>) ¦ abs(<e>) ¦ min(<e>, <e>)
    ¦ max(<e>, 1) ¦ <e> mod 3 ¦ <e> // <n> ¦ <e> rem 2 ¦ <e> >> 1 ¦ <e> << 2 ¦ <e> /\\ 6 ¦ <e> xor <n>
    ¦ <e> \\/ 1"""
_TESTS = """<e> < <e> ¦ <n> =< <n> ¦ <n> > <n> ¦ <n> >= 1 ¦ <e> =:= <e> ¦ <n> =\\= <n> ¦ <v> == <t>
    ¦ <v> \\== <v> ¦ <v> \\= <t> ¦ <v> = <t> ¦ <v> = <t> ¦ <v> = <v> ¦ var(<v>) ¦ nonvar(<v>) ¦ atom(<v>)
    ¦ integer(<v>) ¦ atomic(<v>) ¦ compound(<v>) ¦ number(<v>) ¦ <n> @< <k> ¦ <k> @>= <n> ¦ ground(<v>)
    ¦ memberchk(<t>, <l>) ¦ row(<v>, <v>) ¦ kind(<v>, <v>) ¦ same(<v>, <t>) ¦ arg(<n>, g(<v>, <v>), <v>)
    ¦ functor(f(<v>), <v>, <v>)"""
_SIMPLE = """<N> is <e> ¦ <N> is <e> ¦ <N> is <e> ¦ <V> = <t> ¦ <V> = <t> ¦ <c> ¦ ignore(<c>)
    ¦ ignore(<v> = <t>) ¦ ! ¦ between(1, 2, <N>) ¦ member(<V>, [<t>, <t>]) ¦ once(row(<V>, <t>))
    ¦ row(<n>, <V>) ¦ kind(<t>, <V>) ¦ same(<t>, <V>) ¦ pick(<V>, [<t>, <t>], <V>) ¦ join(<l>, <l>, <V>)
    ¦ join(<V>, <V>, [<t>]) ¦ length(<l>, <N>) ¦ compare(<V>, <n>, <k>) ¦ functor(<V>, g, 2)
    ¦ ( nonvar(<=>) -> functor(<=>, <V>, <V>) ; true ) ¦ ( compound(<=>) -> arg(1, <=>, <V>) ; true )
    ¦ <v> =.. [<V>|<V>] ¦ <V> =.. [g, <t>, <t>] ¦ <v> =.. [<k>|<l>]
    ¦ g(<t>, <t>) =.. <V> ¦ copy_term(<t>, <V>) ¦ msort([<n>, <k>], <V>)
    ¦ <=V> = g(<n>, <k>), setarg(1, <=>, <t>) ¦ b_setval(key, <t>), b_getval(key, <V>) ¦ nb_setval(kept, <t>)
    ¦ nb_getval(kept, <=V>), say(<=>) ¦ <=V> = c(<k>), ( nb_setarg(1, <=>, f(<n>)), fail ; true )
    ¦ flag(count, <N>, <n>) ¦ assertz(made(<t>)), once(retract(made(<V>)))
    ¦ say(<t>)
    ¦ fact(<V>, <t>) ¦ rule(<n>, <V>) ¦ added(<n>, <t>, <V>) ¦ partition(same(<k>), <l>, <V>, <V>)
    ¦ <=V> = g(<t>, <v>), ( arg(<n>, <=>, <V>) -> true ; true ) ¦ atom_length(abc, <N>)
    ¦ turn(<v>, <v>, <t>, <v>, <n>, <v>, <V>) ¦ ( <c> -> throw(ball(<t>)) ; true ) ¦ call(same, <t>, <V>)
    ¦ <=V> = same(<t>), call(<=>, <V>) ¦ maplist(kind, <l>, <V>) ¦ maplist(same(<v>), <l>)
    ¦ foldl(push(<t>), <l>, [], <V>) ¦ include(same(<t>), <l>, <V>) ¦ exclude(var, <l>, <V>)
    ¦ maplist([P, Q]>>(Q = P-<t> ; Q = <v>), [<t>], <V>)
    ¦ foldl([P, Q, U]>>(P = <t> -> U = Q ; U = [P|Q]), <l>, <v>, <V>)
    ¦ maplist({<=>}/[P]>>ignore(P = <=>-<v>), <l>) ¦ call([P]>>same(<t>-P), <t>, <V>)"""
_CONTROL = """( <c> -> <g> ; <g> ) ¦ ( <c> -> <g> ; <g> ) ¦ ( <c> -> <g> ; <c> -> <g> ; <g> )
    ¦ ( <g> -> <g> ; <g> ) ¦ ( <g> ; <g> ) ¦ ( <g>, <c> ; <g> ) ¦ \\+ ( <g>, <c> ) ¦ \\+ \\+ ( <g> )
    ¦ ( <g> *-> <g> ; <g> ) ¦ once(( <g> )) ¦ findall(<t>, ( <g> ), <V>)
    ¦ catch(( <g> ), ball(<t>), ( <g> )) ¦ catch(( <g> ), error(_, _), true)
    ¦ ignore(forall(member(<V>, <l>), <c>))"""
_LISTS = "[] ¦ [<v>] ¦ [<n>, <v>] ¦ [<v>, <k>, <v>] ¦ [<v>, <n>, <v>, <v>]"
_RECURSIONS = """R = [<t>|S], self(T, <n>, <t>, S) ¦ self(T, <n>, <v>, R) ¦ M is N + 1, self(T, M, <t>, R)
    ¦ self(T, <n>, <t>, S), R = r(S, <v>, <v>) ¦ self(T, N, A, S), ignore(<c>), R = S-<v>"""
_WAKING = " ¦ freeze(<v>, say(woken)) ¦ dif(<v>, <t>) ¦ freeze(<v>, <c>) ¦ dif(<v>, <v>)"
_CONSTRAINTS = """<N> #= <n> + <n> ¦ ignore(<n> #< <n>) ¦ <=V> in 0..2, <=> #\\= <n>, indomain(<=>)
    ¦ <=V> in 0..3, <V> #= <=> + <n>, ignore(<=> = <n>) ¦ ( <n> #= <n> -> true ; <v> = <t> )"""
_RARER = """setup_call_cleanup(true, member(<V>, [<k>, <t>]), say(cleaned)) ¦ reach(<n>, <V>)
    ¦ wide(<V>, <t>, <V>) ¦ wide(<=V>, _, _), wide(<=>, <t>, <V>) ¦ <N> is <n> / 2 + sqrt(abs(<n>))
    ¦ atomic_list_concat([a, <n>], <V>) ¦ ignore(clause(fact(<t>, <V>), true)) ¦ sort([<n>, <k>], <V>)"""
_SUPPORT = """
:- style_check(-singleton), style_check(-no_effect).
:- dynamic fact/2, rule/2, made/1.
:- table reach/2.
reach(X, Y) :- row(X, Y).
reach(X, Y) :- reach(X, Z), row(Z, Y).
wide(w(A, _, _, _, B, _, _, _, _, _, _, A), A, B).
same(X, X).
row(0, a). row(1, b). row(1, f(a)). row(2, c). row(3, 1). row(-1, []). row(5, 0). row(a, a).
kind(X, free) :- var(X), !.
kind([], nil). kind([H|_], H). kind(f(X), X). kind(g(X, Y), Y-X). kind(a, 1). kind(1, a). kind(_, other).
pick(X, [X|T], T).
pick(X, [H|T], [H|R]) :- pick(X, T, R).
join([], L, L).
join([H|T], L, [H|R]) :- join(T, L, R).
push(A, B, L, [A-B|L]).
turn(A, B, C, D, N, E, R) :- ( N > 0, N < 4 -> M is N - 1, turn(B, C, D, E, M, A, R) ; R = t(A, C, E) ).
fact(1, _). fact(f(X), X). fact(2, a).
rule(N, big) :- N > 1, !.
rule(N, M) :- M is N + 1 ; M = N.
:- assertz((added(N, T, f(T)) :- N > 2, !)), assertz((added(N, T, R) :- member(R, [N, T]) ; R = none)).
say(T) :- acyclic_term(T) -> copy_term_nat(T, C), numbervars(C, 0, _), writeq(C) ; write(cycle).
top(N) :- limit(12, goal(N)).
outcome(G) :- nb_setval(kept, none), flag(count, _, 0),
    catch(G, E, true), ( var(E) -> say(G) ; E = error(F, _) -> say(F) ; say(E) ).
"""


class Mixed:
    def __init__(self, seed):
        self.random = Random(seed)
        # Each program has only some of the forms, so that it uses those often.
        simple = (_SIMPLE + _WAKING * (seed % 5 == 4)).split("¦")
        self.simple = [
            *simple[:8],
            *self.random.sample(simple, 12),
            *self.random.sample(_RARER.split("¦"), 2),
        ]
        self.has_constraints = seed % 10 == 8
        self.simple += _CONSTRAINTS.split("¦") * self.has_constraints
        self.variables, self.numbers, self.level, self.made = ["_"], [], 0, 0

    def one_of(self, forms, depth):
        forms = forms.split("¦") if isinstance(forms, str) else forms
        if depth <= 0:
            forms = [form for form in forms if not re.search("<[teg]>", form)] or forms
        return self.filled(self.random.choice(forms).strip(), depth - 1)

    def filled(self, form, depth):
        repeated, new = self.random.choice(self.variables), []

        def part(match):
            nonlocal repeated
            kind = match[1]
            if kind not in ("V", "N", "=V"):
                return repeated if kind == "=" else self.part(kind, depth)
            self.made += 1
            new.append((kind, f"V{self.made}"))
            repeated = new[-1][1] if kind == "=V" else repeated
            return new[-1][1]

        text = re.sub(r"<(=V|[=a-zA-Z])>", part, form)
        self.variables += [name for _, name in new]
        self.numbers += [name for kind, name in new if kind == "N"]
        return text

    def part(self, kind, depth):
        choice = self.random.choice
        if kind == "v":
            return choice(self.variables)
        if kind == "n":
            return choice([*self.numbers * 3, "0", "1", "2", "3"])
        if kind == "l":
            return self.one_of(_LISTS, 1)
        if kind == "g":
            numbers = self.numbers.copy()
            text = self.body(depth, self.random.randint(1, 2))
            self.numbers = numbers
            return text
        forms = {"t": _TERMS, "k": _CONSTANTS, "e": _EXPRESSIONS, "c": _TESTS}[kind]
        return f"({self.one_of(forms, max(depth, 1) if kind == 'c' else depth)})"

    def body(self, depth, length):
        return ", ".join(self.goal(depth) for _ in range(length))

    def goal(self, depth):
        roll = self.random.random()
        if roll < 0.15 and self.level:
            return self.filled(f"p{self.random.randrange(self.level)}(<l>, <n>, <t>, <V>)", 1)
        return self.one_of(_CONTROL, depth) if roll < 0.45 and depth > 0 else self.one_of(self.simple, 2)

    def clause(self, walks, is_last):
        self.variables, self.numbers = ["A", "A", "H", "B"], ["N"]
        name = f"p{self.level}"
        first = "[H|T]" if walks else "[]"
        if not is_last and walks:
            first = self.one_of("[H|T] ¦ [H|T] ¦ [<t>|T] ¦ [H, B|T]", 2)
        third = "A" if is_last else self.one_of("A ¦ A ¦ <t>", 2)
        goals = [] if is_last else [self.one_of("<c> ¦ <c>, ! ¦ true", 2)]
        goals.append(self.body(2, self.random.randint(1, 3)))
        if is_last:
            goals = [self.random.choice(("( {} *-> true ; true )", "ignore(( {} ))")).format(*goals)]
            self.numbers = ["N"]
        forms = "R = <t> ¦ R = r(<v>, <v>, <v>)"
        if walks:
            forms = _RECURSIONS.replace("self", name)
        return f"{name}({first}, N, {third}, R) :- {', '.join([*goals, self.one_of(forms, 2)])}.\n"

    def source(self):
        clauses = []
        for self.level in range(PREDICATES):
            clauses += [
                self.clause(self.random.random() < 0.8, False) for _ in range(self.random.randint(0, 3))
            ]
            clauses += [self.clause(True, True), self.clause(False, True)]
        self.variables, self.numbers = ["A", "B"], []
        for number in range(GOALS):
            items = ", ".join(self.part("t", 1) for _ in range(self.random.randint(2, 4)))
            start = self.random.choice(("0", "1", "2", "-1", "0.5", str((1 << 60) - 2))[: 3 + number])
            goal = f"p{PREDICATES - 1}([{items}], {start}, {self.part('t', 1)}, _)"
            clauses.append(f"goal({number}) :- outcome({goal}).\n")
        return ":- use_module(library(clpfd)).\n" * self.has_constraints + _SUPPORT + "".join(clauses)


class Behaviour(NamedTuple):
    written: str
    paths: list[str]
    calls: int


def behaviour(program, number):
    """What it writes, which includes its answers and errors; and its paths and its count of calls."""
    with redirect_stdout(StringIO()):
        program.count(f"top({number})", timeout=TOO_LONG)  # filling a table takes calls too
    before = program.engine.memory[INFERENCES]
    with redirect_stdout(StringIO()) as written:
        paths = [solution.path for solution in program.solve(f"top({number})", timeout=TOO_LONG)]
    return Behaviour(written.getvalue(), paths, program.engine.memory[INFERENCES] - before)


def check(seed):
    """Machine code is made for one goal at a time, and then meets them all. Returns the tasks shared."""
    source = Mixed(seed).source()
    without = SETTINGS[seed // 2 % len(SETTINGS)] if seed % 2 else ""
    plain, unoptimised = load(source, without=without), load(source, without=SETTINGS[-1])
    expected = [behaviour(plain, number) for number in range(GOALS)]
    for number in range(GOALS):
        assert behaviour(unoptimised, number).written == expected[number].written, (seed, number, source)
    program = load(source, native=True, without=without)
    for warming in sorted(range(GOALS), key=lambda number: expected[number].calls)[1:3]:
        with redirect_stdout(StringIO()):
            heat(program, f"top({warming})", rounds=max(3, min(300, 1_000_000 // expected[warming].calls)))
        for number in range(GOALS):
            assert behaviour(program, number) == expected[number], (seed, number, source)
    program.engine.memory[COLLECT_ALWAYS] = expected[0].calls < 5000
    assert behaviour(program, 0) == expected[0], (seed, "collecting", source)
    ending = [number for number in range(GOALS) if len(expected[number].paths) < MOST_ANSWERS]
    return (
        _check_shared(seed, source, max(ending, key=lambda number: expected[number].calls)) if ending else 0
    )


def _check_shared(seed, source, number):
    """Workers that trace, split and hand over in machine code. Returns how many tasks they took."""
    goal = f"between(1, 20, X), goal({number})"
    with mock.patch.dict(os.environ, FCP_ORPAR_NATIVE="off"):
        expected = transcript(source, goal)[0]
    with mock.patch.dict(os.environ, FCP_ORPAR_NATIVE="eager"):
        found, tasks = transcript(source, goal, 3 * seed, grain=5)
    assert found == expected, (seed, "shared", source)
    return tasks


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for seed in range(first, first + count):
        print(f"seed {seed} agrees, with {check(seed)} tasks shared", flush=True)
