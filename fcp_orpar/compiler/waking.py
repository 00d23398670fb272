"""For coroutining: after each step that may bind a variable, run the goals that wait on it.

The call of `'$wake'` also ends the guard, so that a cut never commits before those goals have run.
"""

from __future__ import annotations

from fcp_orpar.compiler.forms import Clause, Goal, Procedure, occurrences
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.primitives.definition import PRIMITIVE_NUMBERS
from fcp_orpar.terms import Var

_WAKE = Goal("$wake", (), L.RETURN)
_NEVER_BIND = {"$effect", "$bag_add", "$set_add", "$exit_catch", "$caught", "$throw", "$table", "$attributes"}
_NEVER_BIND |= {"$race", "$drop_alternatives", "$drop_deeper", "$erase_clause", "$coroutining", "$log_answer"}
_NEVER_BIND |= {"$fold_one", "$fold_row", "$refuse_first_score"}
# These bind only new variables, or say themselves when there are goals to wake.
_NEVER_BIND |= {name for name, _ in PRIMITIVE_NUMBERS if name.startswith("$fd_")}
_NEVER_BIND |= {
    "is_list",
    "ground",
    "same_term",
    "$set_attributes",
    "$off_route",
    "$stop_siblings",
    "$bag_in_doubt",
}


def _may_bind(goal: Goal, seen: set[Var]) -> bool:
    if goal.label is not None:
        return False
    if goal.name in ("=", "is"):
        sides = goal.args if goal.name == "=" else goal.args[:1]
        return not any(type(side) is Var and side not in seen for side in sides)
    return (goal.name, len(goal.args)) in PRIMITIVE_NUMBERS and goal.name not in _NEVER_BIND


def _with_wake_points(clause: Clause) -> list[Goal]:
    seen = set(occurrences(clause.args))
    distinct_variables = len(seen) == len(clause.args) and all(type(arg) is Var for arg in clause.args)
    goals = [] if distinct_variables else [_WAKE]
    for goal in clause.goals:
        goals += [goal, _WAKE] if _may_bind(goal, seen) else [goal]
        seen.update(occurrences(goal.args))
    return goals


def add_wake_points(procedures: list[Procedure]) -> None:
    for procedure in procedures:
        for clause in procedure.clauses:
            clause.goals = _with_wake_points(clause)
