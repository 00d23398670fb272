"""For coroutining: after each step that may bind a variable, run the goals that wait on it.

The call of `'$wake'` also ends the guard, so that a cut never commits before those goals have run.

A program that uses library(clpfd) often has no attributed variable at all, so it is compiled with more care.
Wake points and arithmetic constraints become `detours`. A clause with a guard keeps it, on the assumption
that none of them would be taken; if one would, the clause starts again in its general form. That moves necks
and so changes paths. Other programs are not compiled this way, so that their checkpoints still resume.
"""

from __future__ import annotations

from dataclasses import replace

from fcp_orpar.compiler.constraints import COMPARISONS, as_arithmetic
from fcp_orpar.compiler.forms import ASSUME, Clause, Goal, Procedure, Symbols, occurrences
from fcp_orpar.compiler.inlined import GUARDS
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.primitives.definition import PRIMITIVE_NUMBERS
from fcp_orpar.terms import Var

WAKE_IF_NEEDED = "$wake_if_needed"
QUIET = "$quiet"  # no attributed variable has been bound
_WAKE = Goal("$wake", (), L.RETURN)
_NEVER_BIND = {"$effect", "$bag_add", "$set_add", "$exit_catch", "$caught", "$throw", "$table", "$attributes"}
_NEVER_BIND |= {"$race", "$drop_alternatives", "$drop_deeper", "$erase_clause", "$coroutining", "$log_answer"}
_NEVER_BIND |= {"$add_fact", "$fact_table", "$erase_matching", "$shape_due"}
_NEVER_BIND |= {"$fold_one", "$fold_row", "$refuse_first_score", "$throw_again"}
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


def _with_detours(clause: Clause, symbols: Symbols) -> tuple[list[Goal], list[Goal]]:
    """Its goals in their general form, and with a guard that makes assumptions."""
    seen = set(occurrences(clause.args))
    general: list[Goal] = []
    guard: list[Goal] = []
    guarded = 0  # the general goals that the guard stands for
    for goal in _with_wake_points(clause):
        steps, quick = [goal], None
        if goal is _WAKE:
            steps, quick = [Goal(WAKE_IF_NEEDED, ())], [Goal(ASSUME, (QUIET,))]
        elif goal.label is None and (goal.name, len(goal.args)) in GUARDS:
            quick = [goal]
        elif _is_comparison(goal, symbols) and (arithmetic := as_arithmetic(goal, seen)):
            steps = [Goal(goal.name, goal.args)]
            quick = [*(Goal(ASSUME, (test.name, *test.args)) for test in arithmetic.tests), arithmetic.goal]
            if _may_bind(arithmetic.goal, seen):
                steps.append(Goal(WAKE_IF_NEEDED, ()))
                quick.append(Goal(ASSUME, (QUIET,)))
        if quick is not None and guarded == len(general):
            guard += quick
            guarded += len(steps)
        general += steps
        seen.update(occurrences(goal.args))
    return general, guard + general[guarded:]


def _is_comparison(goal: Goal, symbols: Symbols) -> bool:
    is_named = goal.name in COMPARISONS and len(goal.args) == 2
    return is_named and symbols.is_builtin(goal.name, 2) and goal.label == symbols.label_of(goal.name, 2)


def add_wake_points(procedures: list[Procedure], symbols: Symbols) -> None:
    for procedure in procedures:
        for clause in procedure.clauses:
            if not symbols.has_constraints:
                clause.goals = _with_wake_points(clause)
                continue
            general, clause.goals = _with_detours(clause, symbols)
            assumed = sum(goal.name == ASSUME for goal in clause.goals)
            is_useful = clause.commits or len(clause.guards) > assumed
            if assumed and is_useful and clause is not procedure.clauses[-1]:
                clause.general = replace(clause, goals=general)
            else:
                clause.goals = general
