"""Python functions as predicates."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from fcp_orpar.engine.hosted import Result
from fcp_orpar.terms import String, Term, Value, Var
from fcp_orpar.terms.errors import PrologError, indicator
from fcp_orpar.terms.flat import flatten
from fcp_orpar.terms.values import PLAIN, from_term, to_term

_MOST_PAUSED = 1024
_AHEAD = 32  # a generator is asked for one more value at a time for each so many that it has given
_LARGEST_RUN = 1024


class _Calling(threading.local):
    owner: int | None = None  # the id of the program whose function this thread is in


calling = _Calling()


class _Paused:
    """The generators that have more to give, by their arguments and by how many values they have given.

    Any call may go to any worker, so this only saves time: one that is not here is started again.
    """

    def __init__(self) -> None:
        self._generators: dict[tuple[str, int], Iterator[Any]] = {}

    def take(self, key: tuple[str, int]) -> Iterator[Any] | None:
        return self._generators.pop(key, None)

    def keep(self, key: tuple[str, int], generator: Iterator[Any]) -> None:
        self._generators[key] = generator
        if len(self._generators) > _MOST_PAUSED:
            for oldest in list(self._generators)[: _MOST_PAUSED // 2]:
                self.take(oldest)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Paused, ()


@dataclass(eq=False, repr=False)
class Function:
    name: str
    function: Callable[..., Any]
    owner: int
    is_test: bool = False  # its result only says whether the call succeeds
    paused: _Paused = field(default_factory=_Paused)

    def __call__(self, arguments: list[Value], given: int) -> Result:
        """The result. Of a generator, some results after the first `given`, as library/python.pl says."""
        if any(type(argument) is Var for argument in arguments):
            raise self._error("instantiation_error", arguments)
        outer, calling.owner = calling.owner, self.owner
        try:
            return self._results(arguments, given)
        except PrologError:
            raise
        except (Exception, SystemExit) as error:
            raise self._error(Term("python_error", type(error).__name__, String(error)), arguments) from error
        finally:
            calling.owner = outer

    def _error(self, formal: Value, arguments: list[Value]) -> PrologError:
        context = Term("context", indicator(self.name, len(arguments) + (not self.is_test)), Var())
        return PrologError(Term("error", formal, context))

    def _results(self, arguments: list[Value], given: int) -> Result:
        generator = self.paused.take((repr(flatten(arguments)), given)) if given else None
        if generator is None:
            values = arguments if PLAIN.issuperset(map(type, arguments)) else from_term(arguments)
            result = self.function(*values)
            if not hasattr(result, "__next__"):
                return bool(result) if self.is_test else (to_term(result),)
            if self.is_test:
                raise TypeError("a test returns true or false, and a generator belongs in add_function")
            generator = result
            next(islice(generator, given, given), None)
        return (Term("$yielded", *self._run(generator, arguments, given)),)

    def _run(self, generator: Iterator[Any], arguments: list[Value], given: int) -> tuple[list[Value], int]:
        wanted = min(1 + given // _AHEAD, _LARGEST_RUN)
        results: list[Value] = []
        try:
            results.extend(map(to_term, islice(generator, wanted)))
        except Exception:
            if not results:
                raise
            # The next call starts it again, and meets the error in its turn.
            return results, given + len(results)
        if len(results) < wanted:
            return results, 0
        self.paused.keep((repr(flatten(arguments)), given + wanted), generator)
        return results, given + wanted


def count_inputs(function: Callable[..., Any], stated: int | None) -> int:
    """How many positional parameters have no default, unless that is `stated`."""
    from inspect import Parameter, isasyncgenfunction, iscoroutinefunction, signature

    if not callable(function):
        raise TypeError(f"{function!r} is not a function")
    if iscoroutinefunction(function) or isasyncgenfunction(function):
        raise TypeError(f"{function!r} is async, and a search cannot await it: give an ordinary function")
    if stated is not None:
        return stated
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
