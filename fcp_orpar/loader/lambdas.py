"""Lambdas in a program that imports library(yall).

SWI-Prolog then compiles each into a predicate, so it shares with its clause only the variables before its
`/`. Without the import a lambda is copied when it is called, and sees whatever is bound by then.
So is one that is given to a predicate of a library that has not been imported.
"""

from __future__ import annotations

from collections import defaultdict

from fcp_orpar.builtins.arguments import is_compound
from fcp_orpar.engine.database.modules import Module, Modules
from fcp_orpar.library import AUTOLOADED, names_of
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.walk import count_variables


def isolate_lambdas(modules: Modules, module: Module, body: Value, imported: set[str]) -> None:
    """Give the lambdas that the body calls variables of their own, in place."""
    unseen = [names_of(library) for library in AUTOLOADED if library not in imported]
    pending = [(module, body, 0)]
    while pending:
        module, goal, extra = pending.pop()
        module, goal = modules.strip(module, goal)
        if type(goal) is not Term:
            continue
        symbol = modules.visible(module, (goal.name, len(goal.args) + extra))
        spec = modules.spec(symbol) if symbol else None
        if spec is None or len(spec) != len(goal.args) + extra:
            continue
        if symbol not in modules.meta and any(goal.name in names for names in unseen):
            continue
        if goal.name == ">>" and len(goal.args) >= 2:
            pending += [(module, inner, missing) for inner, missing in _isolated(goal, len(spec) - 2)]
        else:
            kinds = zip(goal.args, spec.replace("^", "0"), strict=False)
            pending += [(module, arg, int(kind)) for arg, kind in kinds if kind.isdigit()]


def _isolated(goal: Term, given: int) -> list[tuple[Value, int]]:
    """Returns its body, with the number of arguments that are left for that."""
    head, body, *arguments = goal.args
    shared, parameters = head.args if is_compound(head, "/", 2) else ([], head)
    if type(parameters) is not list or len(parameters) > given or type(body) not in (str, Term):
        return []
    head, body = _renamed([head, body], defaultdict(Var, {each: each for each in count_variables(shared)}))
    goal.args = (head, body, *arguments)
    return [(body, given - len(parameters))]


def _renamed(terms: list[Value], names: defaultdict[Var, Var]) -> list[Value]:
    pending, compounds = [terms], []
    while pending:
        parts = pending.pop()
        for place, part in enumerate(parts):
            if type(part) is Var:
                parts[place] = names[part]
            elif type(part) is list:
                parts[place] = inner = part[:]
                pending.append(inner)
            elif type(part) is Term:
                parts[place] = copy = Term(part.name)
                pending.append(inner := list(part.args))
                compounds.append((copy, inner))
    for copy, inner in compounds:
        copy.args = tuple(inner)
    return terms
