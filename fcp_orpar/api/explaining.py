"""What a replay can tell: `Program.explain`, and the arguments in a backtrace."""

from __future__ import annotations

from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.proof.arguments import add_arguments
from fcp_orpar.proof.replay import ExplainError, Question, replay
from fcp_orpar.proof.steps import read_nodes
from fcp_orpar.proof.tree import Proof
from fcp_orpar.search.goals import Goal, Goals
from fcp_orpar.terms import Value
from fcp_orpar.terms.errors import PrologError


def explain(
    engine: Prolog, goals: Goals, goal: Goal, values: list[Value], path: str, timeout: float
) -> Proof:
    if engine.database.debugging.is_on:
        raise ExplainError("paths differ under the debugger: call nodebug/0, and solve the goal again")
    engine.notice(goal.term)
    engine.database.link_for_query()
    question = Question(goal.inputs, *goals.body_and_answer(goal), values, goals.asked.get(goal.text))
    found, confirmed = replay(engine, question, path, timeout)
    _, *bound = found.sandbox.decode(found.answer)
    bindings = dict(zip(goal.names, bound, strict=True))
    nodes = read_nodes(engine, found)
    return Proof(goal.text, path, bindings, nodes, found.searched, confirmed, found.sandbox.operators)


def recall_arguments(
    engine: Prolog, goals: Goals, goal: Goal, values: list[Value], error: PrologError
) -> None:
    add_arguments(engine, Question(goal.inputs, *goals.body_and_answer(goal), values, None), error)
