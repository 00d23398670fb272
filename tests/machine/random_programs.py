"""Seeded random programs, each with the answers that the reference interpreter gives."""

from dataclasses import dataclass
from itertools import count
from random import Random

from fcp_orpar import Term, Var
from tests.machine.reference import COMPARISONS, OPERATIONS, Reference, Unsuitable, is_variable, substitute

PREDICATES = 4


@dataclass
class Sample:
    name: str  # of a predicate with one argument
    source: str
    answers: list[str]


def text(term):
    if type(term) is not tuple:
        return str(term)
    name = term[0].replace("\\", "\\\\")
    return f"'{name}'({', '.join(map(text, term[1:]))})"


def canonical(term):
    """The text of a reference term, or of one of the product's, with its variables numbered."""
    numbers = {}

    def convert(term):
        if type(term) is Var or is_variable(term):
            return f"V{numbers.setdefault(term, len(numbers))}"
        if type(term) is list:
            return ("[|]", convert(term[0]), convert(term[1:])) if term else "[]"
        parts = (term.name, *term.args) if type(term) is Term else term
        return (parts[0], *map(convert, parts[1:])) if type(parts) is tuple else term

    return text(convert(term))


class Generator:
    """A predicate calls only those before it, so every program ends."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.names = [f"p{seed}_{number}" for number in range(PREDICATES)]
        self.arities = [self.random.choice((1, 2, 2, 3, 7)) for _ in self.names]

    def variable(self):
        return self.random.choice("AABBCDEF")

    def number(self):
        return self.random.choice((0, 1, 1, 2, 2, 3, -1, (1 << 60) - 1, 1 << 64))

    def term(self, depth=2):
        roll = self.random.random()
        if roll < 0.55:
            return self.variable()
        if roll < 0.82 or not depth:
            return self.random.choice((self.number(), self.number(), "a", "b", "[]"))
        name, arity = self.random.choice((("f", 1), ("g", 2), ("[|]", 2), ("+", 2)))
        return (name, *(self.term(depth - 1) for _ in range(arity)))

    def expression(self, depth=2):
        if not depth or self.random.random() < 0.55:
            return self.variable() if self.random.random() < 0.25 else self.number()
        return (self.random.choice(list(OPERATIONS)), self.expression(depth - 1), self.expression(depth - 1))

    def head(self, level):
        return (self.names[level], *(self.term() for _ in range(self.arities[level])))

    def simple_goal(self, level):
        choice = self.random.choice
        if level and self.random.random() < 0.45:
            return self.head(self.random.randrange(level))
        return choice(
            [
                *[("=", self.variable(), self.term())] * 4,
                *[("is", self.variable(), self.expression())] * 2,
                *["!"] * 2,
                (choice(list(COMPARISONS)), self.expression(1), self.expression(1)),
                (choice(("=", "==", "\\=")), self.term(), self.term()),
                (choice(("var", "integer")), self.variable()),
                choice(("true", "true", "fail", ("throw", ("ball", self.term())))),
            ]
        )

    def goal(self, level, depth):
        if not depth or self.random.random() < 0.2:
            return self.simple_goal(level)

        def inner():
            return self.goal(level, depth - 1)

        forms = [
            *[lambda: (",", inner(), inner())] * 6,
            *[lambda: (";", inner(), inner())] * 2,
            *[lambda: (";", ("->", inner(), inner()), inner())] * 2,
            lambda: ("\\+", inner()),
            lambda: ("call", inner()),
            lambda: ("findall", self.term(), inner(), self.variable()),
            lambda: ("catch", inner(), ("ball", self.term()), inner()),
            lambda: ("catch", inner(), ("error", "_", "_"), inner()),
        ]
        return self.random.choice(forms)()

    def clauses(self, name):
        for level in range(PREDICATES):
            for _ in range(self.random.randint(1, 5 - level // 2)):
                yield self.head(level), self.goal(level, self.random.randint(0, 3))
        goal = (self.names[-1], *"ABCDEFG"[: self.arities[-1]])
        inner = ("catch", (",", goal, ("=", "X", goal)), ("ball", "Y"), ("=", "X", ("ball", "Y")))
        yield (name, "X"), ("catch", inner, ("error", "_", "_"), ("=", "X", "error"))


class Recursive(Generator):
    """Each predicate walks the list that is its first argument, so these programs end too."""

    def __init__(self, seed):
        super().__init__(seed)
        self.arities = [self.random.choice((1, 2, 2, 3, 5)) for _ in self.names]
        self.tail = None

    def variable(self):
        return self.random.choice("AABBCDHH")

    def elements(self, most):
        items = "[]"
        for _ in range(self.random.randint(most // 2, most)):
            items = ("[|]", self.random.choice((self.number(), self.number(), self.term(1))), items)
        return items

    def with_list(self, level, items):
        parts = (
            self.variable() if self.random.random() < 0.6 else self.term() for _ in range(self.arities[level])
        )
        return (self.names[level], items, *parts)

    def head(self, level):
        return self.with_list(
            level, self.tail if self.tail and self.random.random() < 0.6 else self.elements(3)
        )

    def simple_goal(self, level):
        if self.tail and self.random.random() < 0.25:
            return self.with_list(level, self.tail)
        return super().simple_goal(level)

    def clauses(self, name):
        for level in range(PREDICATES):
            for _ in range(self.random.choice((2, 2, 3, 3, 7))):
                self.tail = "T" if self.random.random() < 0.7 else None
                head = self.with_list(
                    level, ("[|]", "H", "T") if self.tail else self.random.choice(("[]", "_"))
                )
                body = self.goal(level, self.random.randint(0, 2)) if self.random.random() < 0.7 else "true"
                recurs = self.tail and self.random.random() < 0.5
                yield head, (",", body, self.with_list(level, "T")) if recurs else body
        self.tail = None
        goal = (self.names[-1], self.elements(6), *"ABCDEFG"[: self.arities[-1]])
        inner = ("catch", (",", goal, ("=", "X", goal)), ("ball", "Y"), ("=", "X", ("ball", "Y")))
        yield (name, "X"), ("catch", inner, ("error", "_", "_"), ("=", "X", "error"))


def _name_anonymous(term, numbers):
    return substitute(term, {}, lambda variable: f"_{next(numbers)}" if variable == "_" else variable)


def samples(first_seed, how_many, generator=Generator):
    """Programs with at least two answers. Their predicates have distinct names, so they load together."""
    found = []
    for seed in count(first_seed):
        name = f"top{seed}"
        clauses = [_name_anonymous((":-", *each), count())[1:] for each in generator(seed).clauses(name)]
        try:
            answers = [canonical(substitute("X", each)) for each in Reference(clauses).call((name, "X"), {})]
        except Unsuitable:
            continue
        if len(answers) > 1:
            source = "".join(f"{text(head)} :- {text(body)}.\n" for head, body in clauses)
            found.append(Sample(name, f":- style_check(-singleton).\n{source}", answers))
        if len(found) == how_many:
            return found
