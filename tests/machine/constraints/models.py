"""Random small models: each constraint as Prolog text, and as a Python test of one assignment."""

import operator
from itertools import combinations, pairwise, product
from random import Random


class Undefined(Exception):
    """A function has no value there."""


def _dividing(function):
    def divide(a, b):
        if b == 0:
            raise Undefined
        return function(a, b)

    return divide


def _truncated(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _exact(a, b):
    if a % b:
        raise Undefined
    return a // b


def _power(a, b):
    if b < 0 and abs(a) > 1:
        raise Undefined
    return a ** abs(b)


BINARY = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "//": _dividing(_truncated),
    "div": _dividing(operator.floordiv),
    "mod": _dividing(operator.mod),
    "rem": _dividing(lambda a, b: a - b * _truncated(a, b)),
    "rdiv": _dividing(_exact),
    "min": min,
    "max": max,
    "/\\": operator.and_,
    "\\/": operator.or_,
    "xor": operator.xor,
}
UNARY = {"-": operator.neg, "abs": abs, "\\": operator.invert}
# These are applied to `abs(X) + 1`, as they raise errors for other arguments.
OF_POSITIVE = {
    "msb": lambda a: a.bit_length() - 1,
    "lsb": lambda a: (a & -a).bit_length() - 1,
    "popcount": int.bit_count,
}
# These get only a small second argument.
GROWING = {
    "^": _power,
    "<<": lambda a, b: a << b if b >= 0 else a >> -b,
    ">>": lambda a, b: a >> b if b >= 0 else a << -b,
}
RELATIONS = {
    "#=": operator.eq,
    "#\\=": operator.ne,
    "#<": operator.lt,
    "#=<": operator.le,
    "#>": operator.gt,
    "#>=": operator.ge,
}
CONNECTIVES = {
    "#/\\": operator.and_,
    "#\\/": operator.or_,
    "#\\": operator.ne,
    "#<==>": operator.eq,
    "#==>": operator.le,
    "#<==": operator.ge,
}
# Values that make bit sets of several cells, lists of runs, and integers beyond a cell and a word.
FAR_VALUES = [
    [31, 32, 64, -33],
    [5000, -70000, 10**9],
    [2**60 - 1, 2**60, -(2**60), -(2**60) - 1],
    [2**64, -(10**25)],
]


def listed(texts):
    return f"[{','.join(map(str, texts))}]"


def as_domain(values):
    return " \\/ ".join(f"({value})" for value in values)


class Model:
    """A part of a model is a pair: its text, and a function from the variables' values to its own."""

    def __init__(self, seed, far=True):
        self.random = random = Random(seed)
        self.names = [f"V{number}" for number in range(random.randint(2, 4))]
        self.far = random.choice(FAR_VALUES) if far and random.random() < 0.4 else []
        lowest = random.choice([-4, -1, 0, 1])
        self.pool = [*range(lowest, lowest + random.randint(3, 8)), *self.far]
        self.domains = [
            sorted(random.sample(self.pool, random.randint(2, min(6, len(self.pool))))) for _ in self.names
        ]
        self.constraints = [self.constraint() for _ in range(random.choice([1, 1, 2, 2, 3]))]

    def solutions(self):
        return [
            list(each) for each in product(*self.domains) if all(holds(each) for _, holds in self.constraints)
        ]

    def domain_goals(self):
        return [
            f"{name} in {as_domain(domain)}" for name, domain in zip(self.names, self.domains, strict=True)
        ]

    def variable(self):
        number = self.random.randrange(len(self.names))
        return self.names[number], lambda values: values[number]

    def constant(self, choices=None):
        value = self.random.choice(choices or self.pool)
        return f"({value})", lambda _: value

    def item(self):
        return self.variable() if self.random.random() < 0.8 else self.constant()

    def items(self, count=None):
        if count is None and self.random.random() < 0.6:
            return listed(self.names), list
        parts = [self.item() for _ in range(self.random.randint(1, 4) if count is None else count)]
        return listed(text for text, _ in parts), lambda values: [value(values) for _, value in parts]

    def expression(self, depth):
        random = self.random
        roll = random.random()
        if depth == 0 or roll < 0.25:
            return self.item()
        a, first = self.expression(depth - 1)
        if roll < 0.35:
            name = random.choice(list(UNARY))
            return f"{name}({a})", lambda values: UNARY[name](first(values))
        if roll < 0.38:
            name = random.choice(list(OF_POSITIVE))
            return f"{name}(abs({a}) + 1)", lambda values: OF_POSITIVE[name](abs(first(values)) + 1)
        if roll < 0.48:
            name, function = random.choice([*GROWING.items(), *[("^", _power)] * 3])
            b, second = self.constant(range(-1, 5)) if self.far else self.item()
        else:
            name, function = random.choice([*BINARY.items(), *list(BINARY.items())[:3] * 2])
            b, second = self.expression(depth - 1)
        return f"{name}({a}, {b})", lambda values: function(first(values), second(values))

    def comparison(self):
        (a, left), (b, right) = (self.expression(self.random.choice([0, 1, 1, 2])) for _ in "ab")
        name = self.random.choice([*RELATIONS, "#="])

        def holds(values):
            try:
                return RELATIONS[name](left(values), right(values))
            except Undefined:
                return False

        return f"({a} {name} {b})", holds

    def formula(self, depth=2):
        roll = self.random.random() * (1 if depth else 0.4)
        if roll < 0.3:
            return self.comparison()
        if roll < 0.36:
            (x, value), members = self.variable(), self.random.sample(self.pool, 3)
            return f"({x} in {as_domain(members)})", lambda values: value(values) in members
        if roll < 0.4:
            return self.table()
        p, first = self.formula(depth - 1)
        if roll < 0.5:
            return f"(#\\ {p})", lambda values: not first(values)
        (q, second), name = self.formula(depth - 1), self.random.choice(list(CONNECTIVES))
        return f"({p} {name} {q})", lambda values: CONNECTIVES[name](first(values), second(values))

    def constraint(self):
        kinds = [self.comparison] * 7 + [self.formula] * 4 + [self.counted, self.alias, self.distance]
        kinds += [self.different, self.different, self.weighted, self.table, self.element, self.cardinality]
        kinds += [self.circuit, self.serialized, self.cumulative, self.rectangles, self.automaton]
        return self.random.choice([*kinds, self.lexicographic, self.chain, self.ordering])()

    def counted(self):
        (p, holds), (x, value), flag = self.formula(1), self.variable(), f"B{self.random.getrandbits(32)}"
        return f"{p} #<==> {flag}, {x} #>= {flag}", lambda values: value(values) >= holds(values)

    def alias(self):
        (x, first), (y, second) = self.variable(), self.item()
        return f"{x} = {y}", lambda values: first(values) == second(values)

    def distance(self):
        (x, a), (y, b), (z, c) = self.item(), self.item(), self.constant()
        name, relation = self.random.choice(list(RELATIONS.items()))
        return f"abs({x} - {y}) {name} {z}", lambda values: relation(abs(a(values) - b(values)), c(values))

    def different(self):
        (xs, items), name = self.items(), self.random.choice(["all_different", "all_distinct"])
        return f"{name}({xs})", lambda values: len(set(items(values))) == len(items(values))

    def weighted(self):
        count = self.random.randint(1, 5)
        (xs, items), (z, total) = self.items(count), self.item()
        factors = self.random.choices([-3, -2, -1, -1, 0, 1, 1, 1, 2, 5, *self.far], k=count)
        name, relation = self.random.choice(list(RELATIONS.items()))
        text = f"scalar_product({factors}, {xs}, {name}, {z})"
        if self.random.random() < 0.3:
            text, factors = f"sum({xs}, {name}, {z})", [1] * count
        return text, lambda values: relation(sum(map(operator.mul, factors, items(values))), total(values))

    def table(self):
        width = self.random.randint(1, 3)
        xs, items = self.items(width)
        rows = [self.random.choices(self.pool, k=width) for _ in range(self.random.randint(0, 5 * width))]
        return f"tuples_in([{xs}], {rows})", lambda values: items(values) in rows

    def element(self):
        (i, index), (xs, items), (v, value) = self.variable(), self.items(), self.item()
        if self.random.random() < 0.4:
            numbers = self.random.choices(self.pool, k=4)
            xs, items = str(numbers), lambda _: numbers
        return (
            f"element({i}, {xs}, {v})",
            lambda values: (index(values), value(values)) in enumerate(items(values), 1),
        )

    def cardinality(self):
        xs, items = self.items()
        keys = self.random.sample(self.pool, min(len(self.pool), self.random.randint(2, 6)))
        counts = [
            self.random.choice([self.variable(), self.constant([0, 1, 2]), *[("_", None)] * 3]) for _ in keys
        ]
        pairs = listed(f"({key})-{text}" for key, (text, _) in zip(keys, counts, strict=True))

        def holds(values):
            found = items(values)
            wanted = zip(keys, counts, strict=True)
            return set(found) <= set(keys) and all(
                found.count(key) == n(values) for key, (_, n) in wanted if n
            )

        return (
            f"global_cardinality({xs}, {pairs}, {self.random.choice(['[]', '[]', '[consistency(value)]'])})",
            holds,
        )

    def circuit(self):
        def holds(values):
            place, seen = 1, set()
            while 1 <= place <= len(values) and place not in seen:
                seen.add(place)
                place = values[place - 1]
            return place == 1 and len(seen) == len(values)

        return f"circuit({listed(self.names)})", holds

    def serialized(self):
        (xs, items), lengths = self.items(3), self.random.choices(range(4), k=3)

        def holds(values):
            pairs = combinations(zip(items(values), lengths, strict=True), 2)
            return all(x + c <= y or y + d <= x for (x, c), (y, d) in pairs)

        return f"serialized({xs}, {lengths})", holds

    def cumulative(self):
        def amount():
            return self.variable() if self.random.random() < 0.2 else self.constant([1, 1, 2, 3])

        tasks, limit = [(self.item(), amount(), amount()) for _ in range(3)], self.random.randint(1, 4)

        def holds(values):
            parts = [[value(values) for _, value in task] for task in tasks]
            loads = (sum(use for s, d, use in parts if s <= time < s + d) for time, _, _ in parts)
            return all(d > 0 and use >= 0 for _, d, use in parts) and max(loads) <= limit

        texts = listed(f"task({s},{d},_,{use},_)" for (s, _), (d, _), (use, _) in tasks)
        return f"{', '.join(self.domain_goals())}, cumulative({texts}, [limit({limit})])", holds

    def rectangles(self):
        boxes = [[part for _ in "xy" for part in (self.item(), self.constant([1, 2, 3]))] for _ in range(3)]

        def holds(values):
            pairs = combinations([[value(values) for _, value in box] for box in boxes], 2)
            return all(
                any(a[n] + a[n + 1] <= b[n] or b[n] + b[n + 1] <= a[n] for n in (0, 2)) for a, b in pairs
            )

        return f"disjoint2({listed('r(' + ','.join(text for text, _ in box) + ')' for box in boxes)})", holds

    def automaton(self):
        random, (xs, items), (z, total) = self.random, self.items(), self.item()
        states = range(random.choice([2, 3, 3, 70]))
        arcs = {
            (s, label): (random.choice(states), random.randint(0, 2)) for s in states for label in self.pool
        }
        arcs = {key: arc for key, arc in arcs.items() if random.random() < 0.8}
        sinks, counts = random.sample(states, len(states) // 2 + 1), random.random() < 0.3

        def holds(values):
            state, counter = 0, 0
            for label in items(values):
                state, step = arcs.get((state, label), (None, 0))
                counter += step
            return state in sinks and (not counts or counter == total(values))

        nodes = listed(["source(s0)", *(f"sink(s{state})" for state in sinks)])
        update = ",[C + {}]" if counts else ""
        texts = listed(
            f"arc(s{s},{label},s{t}{update.format(step)})" for (s, label), (t, step) in arcs.items()
        )
        if counts:
            return f"automaton({xs}, _, {xs}, {nodes}, {texts}, [C], [0], [{z}])", holds
        return f"automaton({xs}, {nodes}, {texts})", holds

    def lexicographic(self):
        rows = [self.items(2) for _ in range(self.random.randint(2, 3))]
        text = f"lex_chain({listed(text for text, _ in rows)})"
        return text, lambda values: all(a(values) <= b(values) for (_, a), (_, b) in pairwise(rows))

    def chain(self):
        (xs, items), name = self.items(), self.random.choice(["#=", "#<", "#=<", "#>", "#>="])
        return f"chain({xs}, {name})", lambda values: all(
            RELATIONS[name](*pair) for pair in pairwise(items(values))
        )

    def ordering(self):
        (x, a), (y, b), order = self.item(), self.item(), f"O{self.random.getrandbits(32)}"
        sign, relation = self.random.choice([("<", operator.lt), ("=", operator.eq), (">", operator.gt)])
        if self.random.random() < 0.5:
            return f"zcompare({order}, {x}, {y}), {order} = ({sign})", lambda values: relation(
                a(values), b(values)
            )
        return (
            f"zcompare({order}, {x}, {y}), dif({order}, {sign})",
            lambda values: not relation(a(values), b(values)),
        )
