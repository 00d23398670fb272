"""One answer, and making many of them from what a machine logged."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import Any, NoReturn

from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine.cells import ATOM, INT, NIL
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.cycles import spread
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


def _atomic(cells: Iterable[int], atoms: dict[int, str]) -> list[Value]:
    return [cell >> 3 if cell & 7 == INT else [] if cell == NIL else atoms[cell >> 3] for cell in cells]


def solution_of(engine: Prolog, names: Sequence[str], answer: Answer) -> Solution:
    return _solution(names, spread(engine.decode(answer.image)), answer.path)


def solutions_of(engine: Prolog, names: Sequence[str], logged: Logged) -> Iterator[Solution]:
    """An answer that cannot be converted raises in its turn."""
    columns = _atomic_columns(engine, len(names), logged)
    if columns is None:
        made: Iterator[Solution] = (
            _solution(names, spread(engine.decode(logged.image(number))), None)
            for number in range(len(logged))
        )
    else:
        rows = zip(*columns, strict=True) if columns else repeat((), len(logged))
        made = map(Solution, map(zip, repeat(names), rows))
    for number, solution in enumerate(made):
        solution._origin, solution._number = logged, number
        yield solution


def _atomic_columns(engine: Prolog, count: int, logged: Logged) -> list[list[Value]] | None:
    """The values, if all are atoms or small integers. An image is then a root and a pair for each."""
    words, starts, atoms = logged.words, logged.image_starts, engine.atoms.by_number
    if sum(logged.path_starts) - sum(starts) != len(starts) * (2 * count + 5):
        return None
    columns: list[list[Value]] = []
    for offset in range(3, 3 + 2 * count, 2):
        cells = [words[start + offset] for start in starts]
        tags = {cell & 7 for cell in cells}
        if tags == {INT}:
            columns.append([cell >> 3 for cell in cells])
        elif tags <= {INT, ATOM}:
            columns.append(_atomic(cells, atoms))
        else:
            return None
    return columns
