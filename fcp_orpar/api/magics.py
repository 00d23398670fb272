"""`%load_ext fcp_orpar`: program text and queries as cells of a notebook."""

from __future__ import annotations

import re
from collections.abc import Callable
from html import escape
from typing import Any

from IPython.core.error import UsageError

from fcp_orpar.api.program import Program
from fcp_orpar.api.solution import Solution
from fcp_orpar.api.spelling import name_in_order, spell
from fcp_orpar.backends import BackendError
from fcp_orpar.loader.errors import LoadError
from fcp_orpar.parser import PrologSyntaxError
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.terms.operators import Operators
from fcp_orpar.terms.values import to_term

PROGRAM = "prolog"  # the notebook's variable that holds the program
_USUAL_LIMIT = 50


class Table(list[Solution]):
    """The solutions of a query cell, which show as a table."""

    def __init__(self, solutions: list[Solution], operators: Operators, note: str) -> None:
        super().__init__(solutions)
        self._operators = operators
        self._note = note

    def _rows(self) -> list[list[str]]:
        """The first is the heading."""
        waiting = any(solution.residuals for solution in self)
        rows = [[*self[0], *["where"] * waiting]] if self else [[]]
        for solution in self:
            terms = to_term(list(solution.values()))
            name_in_order([*terms, *solution.residuals])
            where = ", ".join(spell(goal, self._operators) for goal in solution.residuals)
            rows.append([*(spell(term, self._operators) for term in terms), *[where] * waiting])
        return rows if rows[0] else []

    def __repr__(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join([*lines, self._note])

    def _repr_html_(self) -> str:
        def line(tag: str, row: list[str]) -> str:
            cells = (f'<{tag} style="text-align:left"><code>{escape(cell)}</code></{tag}>' for cell in row)
            return f"<tr>{''.join(cells)}</tr>"

        rows = self._rows()
        body = "".join(line("td", row) for row in rows[1:])
        table = f"<table><thead>{line('th', rows[0])}</thead><tbody>{body}</tbody></table>" if rows else ""
        return f"{table}<p>{escape(self._note)}</p>"


class Magics:
    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._cells = 0

    @property
    def _program(self) -> Program:
        namespace = self._shell.user_ns
        program = namespace[PROGRAM] = namespace.get(PROGRAM) or Program()
        if not isinstance(program, Program):
            raise UsageError(f"the magics keep their Program in the variable `{PROGRAM}`: rename yours")
        return program

    def prolog(self, line: str, cell: str) -> None:
        """%%prolog [NAME]: load the cell as program text.

        Its predicates replace any of the same name and arity. With a NAME, so does all that was last
        loaded under it.
        """
        self._cells += 1
        name = f"<cell {line.strip() or self._cells}>"
        self._plainly(lambda: self._program.consult_text(cell, name, replace=True))

    def query(self, line: str, cell: str | None = None) -> Table:
        """%query GOAL, or %%query [OPTION=VALUE...] with the goal in the cell: show the answers.

        `N=size` gives the goal's N the value of the Python expression `size`. A word that starts in lower
        case is an option of `Program.solve`, as in `limit=None workers=4`.
        """
        settings = {} if cell is None else self._settings(line)
        inputs = {name: settings.pop(name) for name in list(settings) if not name[0].islower()}
        goal = line if cell is None else cell
        table: Table = self._plainly(lambda: self._solve(goal, inputs, settings))
        return table

    def _settings(self, line: str) -> dict[str, Any]:
        starts = list(re.finditer(r"(?:^|\s)([A-Za-z_]\w*)=(?!=)", line))
        if line[: starts[0].start() if starts else None].strip():
            raise UsageError("the first line takes inputs and options, as in %%query N=size limit=10")
        settings = {}
        for match, end in zip(starts, [*(each.start() for each in starts[1:]), None], strict=False):
            try:
                settings[match[1]] = self._shell.ev(line[match.end() : end].strip())
            except (NameError, SyntaxError) as error:
                raise UsageError(f"{match[1]}= takes a Python expression, so quote text: {error}") from None
        return settings

    def _solve(self, goal: str, inputs: dict[str, Any], options: dict[str, Any]) -> Table:
        program, limit = self._program, options.pop("limit", _USUAL_LIMIT)
        with program.solve(goal, inputs, limit=limit, **options) as solutions:
            found = list(solutions)
        note = {0: "false", 1: "1 answer" if found[:1] != [{}] else "true"}.get(len(found))
        if len(found) == limit:
            note = f"the first {limit}; for all, use %%query limit=None"
        return Table(found, program.engine.operators, note or f"{len(found)} answers")

    def _plainly(self, action: Callable[[], Any]) -> Any:
        """A mistake in Prolog is shown without Python's traceback."""
        try:
            return action()
        except (PrologSyntaxError, LoadError, BackendError, TimeoutError, TypeError, ValueError) as error:
            raise UsageError(str(error)) from None
        except PrologError as error:
            raise UsageError(self._program.engine.describe(error.term)) from None


def register(shell: Any) -> None:
    magics = Magics(shell)
    if PROGRAM not in shell.user_ns:
        shell.user_ns[PROGRAM] = Program()
    for name, kind in (("prolog", "cell"), ("query", "line_cell")):
        # IPython would otherwise paste the values of {X} and $x into the line.
        method = getattr(Magics, name)
        method._ipython_magic_no_var_expand = True
        shell.register_magic_function(getattr(magics, name), kind, name)
