"""How a built-in written in Python is declared, and what it may use.

    @builtin("atom_length", "+?")
    def atom_length(context: Context, text: Value, length: Value) -> Result:
        return (len(any_text(text)),)

The modes have a character for each argument: `+` is converted to a Python term and passed, `-` is not
passed but unified with a result, and `?` is both. The function returns False to fail, True to succeed,
or a tuple with a value for each `-` and `?`. A `Var` that came in an argument stands for the same
variable in a result; any other `Var` is fresh. Built-ins are deterministic: those with several
solutions are written in Prolog over these, so that every choice point is one that can be shared.
"""

from __future__ import annotations

from collections.abc import Callable
from random import Random
from typing import Protocol, TypeVar

from fcp_orpar.engine.hosted import Builtin, Effect, Result
from fcp_orpar.engine.streams import Streams
from fcp_orpar.terms import Value
from fcp_orpar.terms.operators import Operators

Function = TypeVar("Function", bound=Callable[..., Result])


class Context(Protocol):
    operators: Operators
    flags: dict[str, Value]

    @property
    def streams(self) -> Streams: ...

    @property
    def random(self) -> Random: ...

    def once(self, goal: Value) -> Value | None:
        """Run a copy of `goal` and return that copy as its first solution left it, or None."""

    def spend(self, toil: int) -> None:
        """Call it before work that is far larger than the arguments, which an explorer may then refuse."""

    def usage(self) -> dict[str, int]:
        """`inferences`, `collections`, and the bytes in use in `heap`, `local` and `trail`."""


BUILTINS: dict[tuple[str, int], Builtin] = {}


def builtin(name: str, modes: str, effect: Effect = Effect.PURE) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        key, declared = (name, len(modes)), Builtin(name, modes, effect, function)
        BUILTINS.setdefault(key, declared).function = function  # machines may already hold a stand-in
        return function

    return register
