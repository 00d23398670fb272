"""Cyclic terms in a finite form: `X = f(X)` is `@(S_1, [S_1 = f(S_1)])`, as SWI-Prolog writes it."""

from __future__ import annotations

from fcp_orpar.terms.term import Term, Value, Var, make_list, split_list
from fcp_orpar.terms.walk import Steps, count_variables, run_steps

_PREFIX = "S_"


def cycle_variable(number: int) -> Var:
    return Var(f"{_PREFIX}{number}")


def factored(skeleton: Value, cycles: dict[Var, Value]) -> Term:
    return Term("@", skeleton, [Term("=", variable, value) for variable, value in cycles.items()])


def cycles_of(term: Value) -> dict[Var, Value]:
    """What each variable stands for, if this is the finite form of a cyclic term."""
    if type(term) is not Term or term.name != "@" or len(term.args) != 2 or type(term.args[1]) is not list:
        return {}
    bindings = [each.args for each in term.args[1] if type(each) is Term and len(each.args) == 2]
    return {name: value for name, value in bindings if type(name) is Var and name.name.startswith(_PREFIX)}


def spread(term: Value) -> Value:
    """The finite form of a list with cyclic elements, as a list of their finite forms. Else the term."""
    cycles = cycles_of(term)
    if not cycles or type(term.args[0]) is not list:
        return term
    return [_with_own_cycles(item, cycles) for item in term.args[0]]


def _with_own_cycles(skeleton: Value, cycles: dict[Var, Value]) -> Value:
    reached: dict[Var, Value] = {}
    pending = [skeleton]
    while pending:
        for variable in count_variables(pending.pop()):
            if variable in cycles and variable not in reached:
                reached[variable] = cycles[variable]
                pending.append(cycles[variable])
    return factored(skeleton, reached) if reached else skeleton


def unfolded(term: Value, depth: int) -> Value:
    """A term that is the same as the cyclic one down to `depth`, where each list element is a level."""
    cycles = cycles_of(term)

    def unfold(part: Value, left: int, into: list[Value]) -> Steps:
        part = cycles.get(part, part) if type(part) is Var else part
        if left < 0 or type(part) not in (Term, list):
            into.append(part)
            return
        items, tail = split_list(part)
        done: list[Value] = []
        for index, inner in enumerate([*items, tail] if items else part.args if part else ()):
            yield unfold(inner, left - (max(index, 1) if items else 1), done)
        into.append(make_list(done[:-1], done[-1]) if items else Term(part.name, *done) if part else [])

    result: list[Value] = []
    if cycles:
        run_steps(unfold(term.args[0], depth, result))
    return result[0] if cycles else term
