"""Error terms for what kernels and built-ins report."""

from __future__ import annotations

from fcp_orpar.machine import state
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import indicator


def formal_error(kind: int, name: Value, culprit: Value) -> Value:
    return {
        state.INSTANTIATION: "instantiation_error",
        state.TYPE: Term("type_error", name, culprit),
        state.DOMAIN: Term("domain_error", name, culprit),
        state.REPRESENTATION: Term("representation_error", name),
        state.MEMORY: Term("resource_error", "memory"),
        state.UNINSTANTIATION: Term("uninstantiation_error", culprit),
        state.EXISTENCE: Term("existence_error", "argument", name, culprit),
    }[kind]


def in_context(ball: Value, name: str, arity: int) -> Value:
    """Name the built-in that raised an error, if the error does not say yet."""
    is_error = type(ball) is Term and ball.name == "error" and len(ball.args) == 2
    if not is_error or type(ball.args[1]) is not Var or name.startswith("$"):
        return ball
    return Term("error", ball.args[0], Term("context", Term(":", "system", indicator(name, arity)), Var()))
