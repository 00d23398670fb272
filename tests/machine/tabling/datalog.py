"""Random Datalog programs, and their meaning by naive bottom-up evaluation."""

from itertools import product
from random import Random
from typing import NamedTuple

DOMAIN = range(4)
VARIABLES = "XYZ"


class Literal(NamedTuple):
    name: str
    args: tuple  # variables' names and constants
    negated: bool = False

    def __str__(self):
        goal = f"{self.name}({', '.join(map(str, self.args))})" if self.args else self.name
        return f"tnot({goal})" if self.negated else goal

    def ground(self, values):
        return self.name, tuple(values.get(arg, arg) for arg in self.args)


def _variables(literals):
    return sorted({arg for each in literals for arg in each.args if isinstance(arg, str)})


class Datalog:
    """Rules for p0, p1 and so on, over the facts e/2 and d/1. Negated goals are ground when called."""

    def __init__(self, seed, negation):
        self.random = random = Random(seed)
        self.arities = {
            f"p{number}": random.choice([0, 1, 1, 2, 2]) for number in range(random.randint(2, 5))
        }
        self.facts = {
            ("e", (random.choice(DOMAIN), random.choice(DOMAIN))) for _ in range(random.randint(3, 8))
        }
        self.facts |= {("d", (each,)) for each in DOMAIN}
        self.rules = [
            self._rule(name, negation) for name in self.arities for _ in range(random.randint(1, 3))
        ]

    def _literal(self, name, negated=False):
        terms = [*VARIABLES * 3, self.random.choice(DOMAIN)]
        return Literal(name, tuple(self.random.choices(terms, k=self.arities.get(name, 2))), negated)

    def _rule(self, name, negation):
        random, head, body = self.random, self._literal(name), []
        for _ in range(random.randint(1, 3)):
            other = "e" if random.random() < 0.35 else random.choice(list(self.arities))
            literal = self._literal(other, other != "e" and random.random() < negation)
            body += [*self._binders(literal, body), literal] if literal.negated else [literal]
        return head, body + self._binders(head, body)

    @staticmethod
    def _binders(literal, earlier):
        return [Literal("d", (each,)) for each in _variables([literal]) if each not in _variables(earlier)]

    def source(self, options="variant"):
        lines = [":- style_check(-singleton)."]
        lines += [f":- table {name}/{arity} as {options}." for name, arity in self.arities.items()]
        lines += [f"{Literal(*fact)}." for fact in sorted(self.facts)]
        lines += [f"{head} :- {', '.join(map(str, body))}." for head, body in self.rules]
        return "\n".join(lines) + "\n"

    def _least_model(self, assumed):
        """A negation holds if its goal is not among the assumed."""
        model, size = set(self.facts), -1
        while len(model) != size:
            size = len(model)
            for head, body in self.rules:
                names = _variables(body)
                for values in (
                    dict(zip(names, each, strict=True)) for each in product(DOMAIN, repeat=len(names))
                ):
                    atoms = [(each.ground(values), each.negated) for each in body]
                    if all(atom not in assumed if negated else atom in model for atom, negated in atoms):
                        model.add(head.ground(values))
        return model

    def model(self):
        """`true` or `undefined` for each atom that is not false, by Van Gelder's alternating fixpoint."""
        true = set()
        while (more := self._least_model(possible := self._least_model(true))) != true:
            true = more
        return {atom: "true" if atom in true else "undefined" for atom in possible}

    def goals(self):
        """Some calls of each predicate, in a random order."""
        found = [self._literal(name) for name in self.arities for _ in range(4)]
        self.random.shuffle(found)
        return found


def instances(goal, model):
    """Sorted pairs of the arguments and the truth of each answer."""
    names = _variables([goal])
    atoms = (goal.ground(dict(zip(names, each, strict=True))) for each in product(DOMAIN, repeat=len(names)))
    return sorted([list(atom[1]), model[atom]] for atom in atoms if atom in model)
