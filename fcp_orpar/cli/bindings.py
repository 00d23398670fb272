"""An answer as the top level shows it, which is as SWI-Prolog's does."""

from __future__ import annotations

from itertools import count, pairwise
from string import ascii_uppercase

from fcp_orpar.api import Solution
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.cycles import cycles_of
from fcp_orpar.terms.operators import Operators
from fcp_orpar.terms.walk import count_variables
from fcp_orpar.terms.writer import format_term

USUAL_DEPTH = 10


def depth_in(options: Value) -> int:
    """Of the flag `answer_write_options`. With 0, terms are written in full."""
    for option in options if type(options) is list else ():
        match option:
            case Term("max_depth", (int(depth),)):
                return depth
    return 0


def _groups(solution: Solution) -> list[tuple[list[str], Value]]:
    """The variables that have the same value."""
    groups: list[tuple[list[str], Value]] = []
    for name, value in solution.items():
        same = next((names for names, other in groups if Term("", other) == Term("", value)), None)
        if same is None:
            groups.append(([name], value))
        else:
            same.append(name)
    return groups


def bindings_text(solution: Solution, operators: Operators, depth: int) -> str:
    names: dict[Var, str] = {}
    cycles: dict[Var, Value] = {}
    lines: list[list[tuple[str | Var, Value]]] = []  # of equations
    for group, value in _groups(solution):
        lines.append([(name, Var(other)) for name, other in pairwise(group)])
        if own := cycles_of(value):
            value, cycles = value.args[0], cycles | own
        if type(value) is Var and value not in names:
            names[value] = group[-1]
            lines[-1] += [(group[-1], cycles[value])] if value in cycles else []
        else:
            lines[-1].append((group[-1], value))
    lines += [[(each, value)] for each, value in cycles.items() if each not in names]
    equations = [list(each) for line in lines for each in line]
    letters = (f"_{ascii_uppercase[n % 26]}{n // 26 or ''}" for n in count())
    for each, times in count_variables([*equations, *solution.residuals]).items():
        if each not in names and each.name not in solution:
            names[each] = next(letters) if times > 1 else "_"

    def spell(term: Value, priority: int) -> str:
        return format_term(
            term,
            operators,
            quoted=True,
            numbervars=True,
            priority=priority,
            spacing="next_argument",
            max_depth=depth,
            variable_names=names,
        )

    def equation(name: str | Var, value: Value) -> str:
        is_operator = type(value) is str and any(row[2] == value for row in operators.rows())
        text = f"({spell(value, 1200)})" if is_operator else spell(value, 699)
        return f"{names[name] if type(name) is Var else name} = {text}"

    texts = [", ".join(equation(*each) for each in line) for line in lines if line]
    return ",\n".join(texts + [spell(goal, 999) for goal in solution.residuals]) or "true"
