"""A tiny Prolog to compare with. A compound is a tuple that starts with its name; a variable is a capital."""

import operator
from itertools import count

ERROR = ("error", "some", "where")
OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "min": min, "mod": operator.mod}
COMPARISONS = {"<": operator.lt, ">=": operator.ge, "=:=": operator.eq, "=\\=": operator.ne}


class Unsuitable(Exception):
    """The program runs too long, makes a cyclic term, evaluates a list, or finds all into a non-list."""


class Thrown(Exception):
    pass


class Scope:
    """What a cut cuts: once it has been backtracked over, no goal in its scope tries anything else."""

    cut = False


def is_variable(term):
    return type(term) is str and (term[0].isupper() or term[0] == "_")


def walk(term, bindings):
    while is_variable(term) and term in bindings:
        term = bindings[term]
    return term


def substitute(term, bindings, rename=lambda variable: variable):
    term = walk(term, bindings)
    if type(term) is tuple:
        return (term[0], *(substitute(each, bindings, rename) for each in term[1:]))
    return rename(term) if is_variable(term) else term


def occurs(variable, term, bindings):
    term = walk(term, bindings)
    return term == variable or (type(term) is tuple and any(occurs(variable, t, bindings) for t in term[1:]))


def unify(a, b, bindings):
    a, b = walk(a, bindings), walk(b, bindings)
    if a == b:
        return bindings
    if is_variable(a) or is_variable(b):
        variable, value = (a, b) if is_variable(a) else (b, a)
        if occurs(variable, value, bindings):
            raise Unsuitable
        return bindings | {variable: value}
    if type(a) is not tuple or type(b) is not tuple or (a[0], len(a)) != (b[0], len(b)):
        return None
    for pair in zip(a[1:], b[1:], strict=True):
        if (bindings := unify(*pair, bindings)) is None:
            break
    return bindings


def evaluate(term):
    match term:
        case int():
            return term
        case ("[|]", _, _):
            raise Unsuitable
        case (name, a, b) if name in OPERATIONS:
            a, b = evaluate(a), evaluate(b)
            if name != "mod" or b:
                return OPERATIONS[name](a, b)
    raise Thrown(ERROR)


class Reference:
    def __init__(self, clauses, steps=1500):
        self.clauses = clauses
        self.steps = steps
        self.copies = count()

    def copy(self, term, bindings):
        number = next(self.copies)
        return substitute(term, bindings, lambda variable: f"{variable}_{number}")

    def call(self, goal, bindings):
        return self.solve(goal, bindings, Scope())

    def solve(self, goal, bindings, scope):
        self.steps -= 1
        if self.steps < 0:
            raise Unsuitable
        match goal:
            case "!":
                yield bindings
                scope.cut = True
            case (",", first, second):
                for each in self.solve(first, bindings, scope):
                    yield from self.solve(second, each, scope)
                    if scope.cut:
                        return
            case (";", ("->", condition, then), otherwise):
                found = next(self.call(condition, bindings), None)
                yield from self.solve(*((otherwise, bindings) if found is None else (then, found)), scope)
            case (";", left, right):
                yield from self.solve(left, bindings, scope)
                if not scope.cut:
                    yield from self.solve(right, bindings, scope)
            case ("call", inner):
                yield from self.call(inner, bindings)
            case ("catch", inner, catcher, recovery):
                try:
                    yield from self.call(inner, bindings)
                except Thrown as thrown:
                    if (caught := unify(catcher, thrown.args[0], bindings)) is None:
                        raise
                    yield from self.call(recovery, caught)
            case (name, *_) if any(head[0] == name for head, _ in self.clauses):
                yield from self.resolve(goal, bindings)
            case _:
                if (after := self.builtin(goal, bindings)) is not None:
                    yield after

    def resolve(self, goal, bindings):
        scope = Scope()
        for clause in self.clauses:
            _, head, body = self.copy((":-", *clause), {})
            if not scope.cut and (entered := unify(goal, head, bindings)) is not None:
                yield from self.solve(body, entered, scope)

    def builtin(self, goal, bindings):
        match substitute(goal, bindings):
            case "true" | "fail":
                holds = goal == "true"
            case ("=", a, b):
                return unify(a, b, bindings)
            case ("is", result, expression):
                return unify(result, evaluate(expression), bindings)
            case ("findall", template, inner, result):
                items = "[]"
                for each in reversed(list(self.call(inner, bindings))):
                    items = ("[|]", self.copy(template, each), items)
                return unify(result, items, bindings)
            case ("throw", ball):
                raise Thrown(self.copy(ball, {}))
            case ("\\+", inner):
                holds = next(self.call(inner, bindings), None) is None
            case ("\\=", a, b):
                holds = unify(a, b, bindings) is None
            case ("==", a, b):
                holds = a == b
            case ("var", a):
                holds = is_variable(a)
            case ("integer", a):
                holds = type(a) is int
            case (name, a, b):
                holds = COMPARISONS[name](evaluate(a), evaluate(b))
        return bindings if holds else None
