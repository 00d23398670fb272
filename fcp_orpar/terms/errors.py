"""Prolog exceptions, and constructors for the ISO error terms."""

from __future__ import annotations

from fcp_orpar.terms.frames import Frame, frame_lines
from fcp_orpar.terms.messages import describe
from fcp_orpar.terms.operator_table import DEFAULT_OPERATORS
from fcp_orpar.terms.term import Term, Value, Var


class PrologError(Exception):
    """A thrown ball, which is `term`. `backtrace` has the calls that were running, the innermost first."""

    backtrace: tuple[Frame, ...] = ()

    def __init__(self, term: Value) -> None:
        super().__init__(term)
        self.term = term

    def __str__(self) -> str:
        return describe(self.term, DEFAULT_OPERATORS) + frame_lines(self.backtrace)


def error(formal: Value) -> PrologError:
    """`error(Formal, _)`. The engine fills in the context when a built-in raises it."""
    return PrologError(Term("error", formal, Var()))


def formal_of(ball: Value) -> Value:
    """Without its context, if it is an error."""
    return ball.args[0] if type(ball) is Term and (ball.name, len(ball.args)) == ("error", 2) else ball


def instantiation_error() -> PrologError:
    return error("instantiation_error")


def type_error(kind: Value, culprit: Value) -> PrologError:
    return error(Term("type_error", kind, culprit))


def domain_error(domain: Value, culprit: Value) -> PrologError:
    return error(Term("domain_error", domain, culprit))


def existence_error(kind: str, culprit: Value) -> PrologError:
    return error(Term("existence_error", kind, culprit))


def permission_error(action: str, kind: str, culprit: Value) -> PrologError:
    return error(Term("permission_error", action, kind, culprit))


def representation_error(limit: str) -> PrologError:
    return error(Term("representation_error", limit))


def evaluation_error(kind: str) -> PrologError:
    return error(Term("evaluation_error", kind))


def resource_error(resource: str) -> PrologError:
    return error(Term("resource_error", resource))


def indicator(name: str, arity: int) -> Term:
    return Term("/", name, arity)
