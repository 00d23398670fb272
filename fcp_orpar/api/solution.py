"""One answer, and making many of them from what a machine logged."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import repeat
from typing import Any, NoReturn

from fcp_orpar.api.columns import columns_of
from fcp_orpar.loader.assembly import library
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine.cells import ATOM, functor
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.cycles import spread
from fcp_orpar.terms.values import SPECIAL_NAMES, from_term
from fcp_orpar.tracer.answers import Answer, Logged
from fcp_orpar.tracer.paths import AnswerPath


class Solution(dict[str, Value]):
    """The goal's variables and their values, in the goal's order. It cannot be changed."""

    __slots__ = ("_number", "_origin", "_residuals")
    _origin: Logged | AnswerPath | str | None
    _number: int  # among the answers of a `Logged`
    _residuals: list[Value]

    @property
    def path(self) -> str | None:
        """The answer's place in the search tree; None if it took more choices than a path holds."""
        path = self._origin.path(self._number) if isinstance(self._origin, Logged) else self._origin
        return None if path is None else str(path)

    @property
    def residuals(self) -> list[Value]:
        """The goals, such as `dif/2`, that are still waiting."""
        return getattr(self, "_residuals", [])

    def _refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise TypeError("a Solution is read-only: change a copy, made with dict(solution)")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __bool__(self) -> bool:
        """A solution is true even if it binds nothing, so that `if program.once(goal)` works."""
        return True

    def __repr__(self) -> str:
        return f"Solution({', '.join(f'{name}={_shown(value)}' for name, value in self.items())})"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (list(self), Term("solution", self.residuals, *self.values()), self.path)


def _shown(value: Value) -> str:
    """As `repr`, which recurses on lists."""
    return repr(Term("", value)).removeprefix("Term('', ").removesuffix(")")


def _restore(names: Sequence[str], content: Term, path: str | None) -> Solution:
    return _solution(names, content.args, path)


def _solution(names: Sequence[str], parts: Sequence[Value], origin: Any) -> Solution:
    solution = Solution(zip(names, parts[1:], strict=True))
    solution._residuals, solution._origin = parts[0], origin
    return solution


@cache
def _special_marks() -> list[bytes]:
    """The lower half of a functor's word holds its name, and the library's atoms are the same everywhere."""
    cells = [library().atoms.index(name) << 3 | ATOM for name in SPECIAL_NAMES]
    return [functor(cell, 0).to_bytes(8, "little")[:4] for cell in cells]


class Converter:
    """Makes the solutions of one goal. With `as_terms`, `@(none)` and dicts stay as Prolog has them."""

    def __init__(self, engine: Prolog, names: Sequence[str], as_terms: bool) -> None:
        self.engine, self.names = engine, names
        self._special = () if as_terms else _special_marks()

    def _may_be_special(self, images: bytes) -> bool:
        return any(map(images.__contains__, self._special))

    def _decoded(self, image: bytes, origin: Any, may_be_special: bool) -> Solution:
        parts = spread(self.engine.decode(image))
        return _solution(self.names, [parts[0], *from_term(parts[1:])] if may_be_special else parts, origin)

    def one(self, answer: Answer) -> Solution:
        return self._decoded(answer.image, answer.path, self._may_be_special(answer.image))

    def many(self, logged: Logged) -> Iterable[Solution]:
        """An answer that cannot be converted raises in its turn."""
        columns = columns_of(logged, self.engine.atoms.by_number)
        if columns is None:
            return self._one_by_one(logged)
        pairs = [zip(repeat(name), column) for name, column in zip(self.names, columns, strict=True)]
        made = list(map(Solution, zip(*pairs, strict=True) if pairs else repeat((), len(logged))))
        for number, solution in enumerate(made):
            solution._origin = logged
            solution._number = number
        return made

    def _one_by_one(self, logged: Logged) -> Iterator[Solution]:
        may_be_special = self._may_be_special(logged.items)
        for number in range(len(logged)):
            solution = self._decoded(logged.image(number), logged, may_be_special)
            solution._number = number
            yield solution
