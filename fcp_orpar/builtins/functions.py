"""Python functions as predicates."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fcp_orpar.terms import String, Term, Value, Var
from fcp_orpar.terms.errors import PrologError, indicator
from fcp_orpar.terms.values import to_term


class _Calling(threading.local):
    owner: int | None = None  # the id of the program whose function this thread is in


calling = _Calling()


@dataclass(frozen=True)
class Function:
    name: str
    function: Callable[..., Any]
    owner: int

    def __call__(self, arguments: list[Value]) -> Value:
        formal: Value = "instantiation_error"
        if not any(type(argument) is Var for argument in arguments):
            outer, calling.owner = calling.owner, self.owner
            try:
                return to_term(self.function(*arguments))
            except PrologError:
                raise
            except (Exception, SystemExit) as error:
                formal = Term("python_error", type(error).__name__, String(error))
            finally:
                calling.owner = outer
        context = Term("context", indicator(self.name, len(arguments) + 1), Var())
        raise PrologError(Term("error", formal, context))


def count_inputs(function: Callable[..., Any]) -> int:
    """How many positional parameters have no default."""
    from inspect import Parameter, signature

    advice = "say how many arguments to pass, as in add_function(name, function, inputs=2)"
    try:
        parameters = signature(function).parameters.values()
    except ValueError:
        raise TypeError(f"{function!r} has no signature: {advice}") from None
    required = [each for each in parameters if each.default is Parameter.empty]
    if any(each.kind is Parameter.VAR_POSITIONAL for each in required):
        raise TypeError(f"{function!r} takes any number of arguments: {advice}")
    if named := [each.name for each in required if each.kind is Parameter.KEYWORD_ONLY]:
        raise TypeError(f"Prolog cannot pass the keyword {named[0]!r}: fix it with functools.partial")
    return sum(each.kind is not Parameter.VAR_KEYWORD for each in required)
