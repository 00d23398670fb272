"""aggregate_all/3 with a known template, as the bag that computes it. `machine.primitives.folds` has rows."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from fcp_orpar.machine.primitives import folds
from fcp_orpar.terms import Term, Value, Var

_EXTREMES = {"max": (folds.LARGEST, folds.ABOVE), "min": (folds.SMALLEST, folds.BELOW)}


class _Column(NamedTuple):
    evaluation: Value  # the goal that makes its number from a solution
    given: Sequence[Value]  # its three arguments in a solution's row
    final: Sequence[Value]  # and in the last row
    result: Value


def _column(template: Value, is_alone: bool) -> _Column | None:
    name, args = (template.name, template.args) if type(template) is Term else (template, ())
    value, total, witness = Var(), Var(), Var()
    final = (Var(), total, witness)
    match name if type(name) is str else None, args:
        case "count", () if type(template) is str:
            return _Column("true", (folds.COUNT, 1, []), final, total)
        case "sum", (term,):
            # Adding 0 refuses the infinities and drops the sign of -0.0, as adding to the sum would.
            return _Column(Term("is", value, Term("+", 0, term)), (folds.SUM, value, []), final, total)
        case (("max" | "min"), (term,)):
            return _Column(Term("is", value, term), (_EXTREMES[name][0], value, []), final, total)
        case (("max" | "min"), (score, other)):
            evaluation = Term("$score", score, value) if is_alone else Term("is", value, score)
            best = Term(name, score if is_alone else value, other)
            return _Column(evaluation, (_EXTREMES[name][1], value, best), final, witness)
    return None


def _reduction(goal: Value, columns: Sequence[_Column], made: Value, result: Value) -> Value:
    for column in columns:
        goal = Term(",", goal, column.evaluation)
    given = Term("row", *(cell for column in columns for cell in column.given))
    final = Term("row", *(cell for column in columns for cell in column.final))
    rules = [column.given[0] for column in columns]
    zeros = Term("row", *chain.from_iterable([rule, 0, []] for rule in rules))
    if_empty = zeros if set(rules) <= {folds.COUNT, folds.SUM} else "none"
    close = Term(",", Term("$fold_close", if_empty, final), Term("=", result, made))
    return Term("$reduce", goal, given, close)


def expand_aggregate(template: Value, goal: Value, result: Value) -> Value | None:
    """The goal's cuts must already be local. None leaves the template to the library."""
    if type(template) is str and template == "count":
        return Term("$count", goal, result)
    if (column := _column(template, True)) is not None:
        return _reduction(goal, [column], column.result, result)
    if type(template) is not Term or not template.args:
        return None
    if template.name == "bag" and len(template.args) == 1:
        return Term("$findall", template.args[0], goal, result, [])
    if template.name == "set" and len(template.args) == 1:
        return Term("$set", template.args[0], goal, result)
    columns = [column for each in template.args if (column := _column(each, False)) is not None]
    if len(columns) < len(template.args):
        return None
    return _reduction(goal, columns, Term(template.name, *(column.result for column in columns)), result)
