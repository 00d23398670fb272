"""Random programs that always end, and that mix search with everything that depends on its order.

Every predicate takes an integer and gives one, and calls only predicates numbered below it.
"""

from itertools import count, pairwise
from random import Random

PRELUDE = """
:- dynamic seen/1, counter/1, memo/2.
:- sequential slowly/1.
counter(0).
seen(1).
memo(I, O) :- I > 1, J is I // 2, memo(J, O).
memo(I, O) :- O is I mod 4.
slowly(1). slowly(2). slowly(3).
five(1). five(2). five(3). five(4) :- !. five(5).
delay(0) :- !.
delay(N) :- M is N - 1, delay(M).
bump(N) :- retract(counter(M)), !, N is (M + 1) mod 7, assertz(counter(N)).
range(Low, High, Low) :- Low =< High.
range(Low, High, X) :- Low < High, Next is Low + 1, range(Next, High, X).
nat(0).
nat(N) :- nat(M), N is M + 1.
own(X, [X|_]).
own(X, [_|Xs]) :- own(X, Xs).
slow_double(X, Y) :- delay(12), Y is 2 * X mod 7.
say(X) :- write(X), write(' ').
:- dynamic best/1, found/1, tally/2.
best(0).
start :- nb_setval(total, 0), b_setval(trail, 0), nb_setval(best, 0), nb_setval(box, box(0, [])).
add(Box, X, Sum) :- arg(1, Box, Old), Sum is (Old + X + 1) mod 11, nb_setarg(1, Box, Sum).
keep(Box, X) :- arg(2, Box, Old), ( Old = [_, _, _|_] -> nb_setarg(2, Box, []) ; nb_setarg(2, Box, [X|Old]) ).
improve(Box, X) :- arg(1, Box, Best), X > Best, nb_setarg(1, Box, X).
tick(Key, N) :- ( retract(tally(Key, M)) -> N is (M + 1) mod 5 ; N = 0 ), assertz(tally(Key, N)).
""" + "".join(f"wide({n}, {n % 9}).\n" for n in range(70))

PURE = [
    "member({o}, [{i}, 1, 2])",
    "between(0, 2, {o})",
    "between(0, 2, {t}), {o} is {i} + {t}",
    "select({o}, [3, {i}, 4], _)",
    "slowly({o})",
    "five({o})",
    "memo({i}, {o})",
    "five({t}), {t} > 2, {o} is {t} + {i}",
    "{t} is {i} mod 9, wide({o}, {t}), {o} < 30",
    "{o} is ({i} * 3 + 1) mod 11",
    "{i} mod 3 =\\= 0, {o} = {i}",
    "{t} is {i} mod 20, delay({t}), {o} = {i}",
    "atom_concat(k, {i}, {t}), atom_length({t}, {o})",
    "b_getval(trail, {t}), {o} is ({t} + {i}) mod 5, b_setval(trail, {o})",
    "{p}({i}, {o})",
    "{p}({i}, {o})",
    "{p}({i}, {o})",
    "call({p}, {i}, {o})",
    "range(1, 30, {t}), delay(14), ({t} + {i}) mod 17 =:= 0, {o} is {t} mod 9",
    "numlist(1, 25, {t}), own({u}, {t}), delay(14), {u} mod 12 =:= {i} mod 12, {o} is {u} // 3",
    "once(( nat({t}), delay(3), {t} > {i} mod 15 )), {o} is {t} mod 7",
    "maplist(slow_double, [{i}, 1, 2, 3], [{o}|_])",
]
EFFECTS = [
    "say({i}), {o} = {i}",
    "say({i}), {o} = {i}",
    "format('~w~t~6|~w~n', [{i}, x]), {o} = {i}",
    "bump({o})",
    "once(memo({i}, {o})), ( {o} =:= 1 -> asserta((memo({i}, 5) :- !)) ; true )",
    "counter({o})",
    "( seen({i}) -> {o} = 1 ; assertz(seen({i})), {o} = 0 )",
    "seen({o}), {o} < 4",
    "( retract(seen({i})) -> {o} = 2 ; {o} = {i} )",
    "nb_getval(total, {t}), {o} is ({t} + {i}) mod 13, nb_setval(total, {o})",
    "nb_getval(total, {o})",
    "( {i} mod 5 =:= 4 -> throw(ball({i})) ; {o} = {i} )",
    "{o} is 12 // ({i} - 5)",
]
# Bounds, counters and collectors, in facts, global variables, flags and a term that a variable holds.
STATE = [
    "best({t}), {i} + 3 > {t}, {o} = {i}",
    "best({t}), ( {i} > {t} -> retractall(best(_)), assertz(best({i})) ; true ), {o} = {t}",
    "{t} is {i} mod 12, tick({t}, {o})",
    "{t} is {i} mod 12, ( tally({t}, {o}) -> true ; {o} = 7 )",
    "{t} is {i} mod 3, once(( wide({u}, {t}), {u} > {i} ; {u} = 0 )), assertz(found({u})), {o} = {i}",
    "( found({i}) -> retractall(found({i})), {o} = 1 ; {o} = {i} )",
    "nb_getval(best, {t}), {i} + 3 > {t}, {o} = {i}",
    "nb_getval(best, {t}), {o} is max({t}, {i}), nb_setval(best, {o})",
    "{o} is {i} mod 2, nb_setval(parity, {o})",
    "( nb_current(parity, {o}) -> true ; {o} = 3 )",
    "( {i} mod 4 =:= 0 -> nb_delete(parity) ; true ), {o} = {i}",
    "{t} is {i} mod 3, atom_concat(g, {t}, {u}), b_setval({u}, 0), member({v}, [0, 1, 2]), "
    "nb_getval({u}, {o}), nb_setval({u}, {v})",
    "flag(count, {o}, ({o} + 1) mod 6)",
    "flag(bound, {o}, max({o}, {i}))",
    "flag(bound, {t}, {t}), {i} + 3 > {t}, {o} = {i}",
    "{t} is {i} mod 3, flag({t}, {o}, {i})",
    "nb_getval(box, {t}), add({t}, {i}, {o})",
    "nb_getval(box, {t}), member({u}, [1, 2]), arg(1, {t}, {v}), {o} is {u} + {v}",
    "nb_getval(box, {t}), keep({t}, {i}), arg(2, {t}, {u}), length({u}, {o})",
]
# {a}, {b} and {c} are bodies from {i} to {t}, {o} and {o}; {d} is one from {t} to {o}.
CONTROL = [
    "( {b} ; {c} )",
    "( {a} -> {d} ; {c} )",
    "( {a} *-> {d} ; {c} )",
    "once(( {b} ))",
    "\\+ ( {a}, {t} > 3 ), {o} = {i}",
    "( forall(( {a} ), {t} < 9) -> {o} = 1 ; {o} = 2 )",
    "findall({t}, ( {a} ), {u}), length({u}, {v}), member({o}, [{v}|{u}])",
    "findall(k({v}), ( {a}, atom_concat(n, {t}, {v}) ), {u}), say({u}), {o} = {i}",
    "aggregate_all(count, ( {a} ), {o})",
    "aggregate_all(sum({u}), ( {a}, {u} is {t} / 2 ), {v}), {o} is truncate({v})",
    "aggregate_all(max({t}), ( {a} ), {o})",
    "aggregate_all(min({t}, w({t})), ( {a} ), min(_, w({o})))",
    "aggregate_all(set({t}), ( {a} ), {u}), member({o}, {u})",
    "aggregate_all(r(count, max({t})), ( {a} ; {t} = 0 ), r({u}, {v})), {o} is ({u} + {v}) mod 9",
    "concurrent_maplist({p}, [{i}, 1, 2], {u}), sum_list({u}, {v}), {o} is {v} mod 9",
    "( concurrent_forall(( {a} ), {t} < 9) -> {o} = 1 ; {o} = 2 )",
    "concurrent_and({p}({i}, {t}), {p}({t}, {o}))",
    "concurrent(2, [{p}({i}, {t}), {p}(1, {u})], []), {o} is ({t} + {u}) mod 9",
    "once(( length({u}, {v}), ( {v} > 2 -> {o} = 0 ; {p}({v}, {o}), {o} > {i} ) ))",
    "catch(( {b} ), ball({u}), {o} = {u})",
    "catch(( {b} ), _, ( {c} ))",
    "{u} = ( {b} ), call({u})",
    "limit(2, ( {b} ))",
    "limit(1, ( {b} ))",
    "offset(2, ( {b} ))",
    "call_nth(( {a} ), {o})",
    "call_nth(( {b} ), 2)",
    "distinct({o}, ( {b} ))",
    "reduced({o}, ( {b} ), [size_limit(2)])",
    "findnsols(2, {t}, ( {a} ), {u}), sum_list({u}, {o})",
    "order_by([desc({o})], ( {b} ))",
    "{u} = box(0, []), ( {a}, add({u}, {t}, _), fail ; arg(1, {u}, {o}) )",
    "{u} = box(0, []), call(( {a} ; {t} = 1 )), add({u}, {t}, {o})",
    "{u} = box(0, []), forall(( {a} ; {t} = 1 ), keep({u}, {t})), say({u}), {o} = {i}",
    "{u} = box(0, []), {p}({i}, {t}), improve({u}, {t}), member({o}, [{t}, 1])",
    "{u} = box(0, []), {p}({i}, {t}), arg(1, {u}, {v}), {d}, ignore(improve({u}, {o})), {v} < 9",
    "{u} = box(0, []), b_setval(held, {u}), {p}({i}, {t}), b_getval(held, {v}), add({v}, {t}, {o})",
    "{u} = box(0, []), {v} = in({u}), {p}({i}, {t}), arg(1, {v}, box({o}, _)), setarg(1, {v}, no), "
    "add({u}, {t}, _)",
    "empty_nb_set({u}), ( {p}({i}, {t}), add_nb_set({t}, {u}), fail ; size_nb_set({u}, {o}) )",
    "setup_call_cleanup(say(in), ( {b} ), say(out))",
    "with_output_to(atom({u}), ( {b} )), say({u})",
    "setof({t}, {u}^( {u} = {p}({i}, {t}), {u} ), {v}), member({o}, {v})",
]
TOPS = [
    "each(X)",
    "each(X)",
    "B = box(0, []), each(Y), add(B, Y, X)",
    "B = box(0, []), ( each(Y), add(B, Y, _), keep(B, Y), fail ; X = B )",
    "B = box(0, []), member(_, [1, 2]), catch(( each(X), improve(B, X) ), ball(X), true)",
    "distinct(X, each(X))",
]


class Generator:
    def __init__(self, seed):
        self.random = Random(seed)
        self.names = count()
        self.effects = self.random.choice([0, 0.05, 0.2])
        self.changes = self.random.sample(EFFECTS, 6) + self.random.sample(STATE, self.random.randint(0, 6))
        self.control = self.random.sample(CONTROL, self.random.randint(2, 8))

    def variable(self):
        return f"V{next(self.names)}"

    def goal(self, source, result, below, depth):
        random = self.random
        roll = random.random()
        forms = self.changes if roll < self.effects else self.control if roll > 0.7 and depth else PURE
        form = random.choice(forms)
        parts = {"i": source, "o": result, "p": f"p{random.randrange(below)}"}
        parts |= {name: self.variable() for name in "tuv"}
        ends = {
            "a": (source, parts["t"]),
            "b": (source, result),
            "c": (source, result),
            "d": (parts["t"], result),
        }
        parts |= {name: self.body(*ends[name], below, depth - 1) for name in ends if f"{{{name}}}" in form}
        return form.format(**parts)

    def body(self, source, result, below, depth):
        chain = [source, *(self.variable() for _ in range(self.random.choice([0, 1, 1, 2]))), result]
        goals = []
        for a, b in pairwise(chain):
            goals.append(self.goal(a, b, below, depth))
            if self.random.random() < 0.07:
                goals.append("!")
        return ", ".join(goals)

    def program(self):
        lines = [":- style_check(-singleton).", PRELUDE, "p0(X, X). p0(X, Y) :- Y is X + 1."]
        for number in range(1, 4):
            for _ in range(self.random.randint(1, 3)):
                lines.append(f"p{number}(I, O) :- {self.body('I', 'O', number, 2)}.")
        lines += ["each(X) :- between(1, 3, I), p3(I, X).", f"top(X) :- start, {self.random.choice(TOPS)}."]
        return "\n".join(lines) + "\n"


def random_program(seed):
    return Generator(seed).program()
