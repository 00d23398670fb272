"""Compiling a program for the debugger, and what the debugger has been told.

Until trace/0, spy/1 or debug/0 runs, only a clause that calls trace/0 differs. After that each predicate's
label is a wrapper that calls its clauses in a *box*, which has the ports, and each built-in goal of a clause
is called in one too. `library/debugger.pl` runs the boxes.
"""

from __future__ import annotations

from fcp_orpar.compiler import compile_predicate
from fcp_orpar.compiler.calls import calls_in
from fcp_orpar.compiler.purity import Clauses
from fcp_orpar.engine.database.goals import SHOWING, general_head, renamed
from fcp_orpar.engine.database.meta import CONTROL, META
from fcp_orpar.engine.database.predicate import Predicate
from fcp_orpar.engine.database.symbols import LIBRARY_PREFIX, Symbols
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.keys import Key, key_of
from fcp_orpar.terms.walk import Steps, run_steps

BOX = "$box"
PORTS = ("call", "exit", "fail", "redo", "exception")
_CLAUSES = "$boxed "
_TRANSPARENT = {*CONTROL, ("^", 2), ("call", 1), (":", 2), ("true", 0), ("trace", 0), ("notrace", 0)}
_TRANSPARENT |= {(name, 0) for name in ("!", "cut_clause", "cut_goal", "commit", "nodebug", "debug", "halt")}
_TRANSPARENT |= {(name, 1) for name in ("spy", "nospy", "leash", "visible")}


class Debugging:
    def __init__(self, symbols: Symbols) -> None:
        self._symbols = symbols
        self.is_on = False
        self.is_mentioned = False  # some clause or goal has the name `trace`
        self.is_tracing = False  # else it stops only at spy points
        self.skipped = 0  # the depth of the goal that is being run unseen
        self.spied: set[Key] = set()
        self.leashed, self.visible = set(PORTS), set(PORTS)
        self.is_brief = True  # long terms are shortened

    def wraps(self, predicate: Predicate) -> bool:
        """A tabled predicate is in its caller's box, as the order of its work is not the program's."""
        return self.is_on and predicate.tabled is None and not predicate.key[0].startswith("$")

    def inner_label(self, predicate: Predicate) -> int:
        symbols, key = self._symbols, (_CLAUSES + predicate.key[0], predicate.key[1])
        return symbols.library[key][0] if key in symbols.library else symbols.add_to_library(key)

    def link_wrapper(self, predicate: Predicate) -> None:
        head = general_head(predicate.key)
        clause = (head, Term(BOX, head, renamed(head, _CLAUSES + predicate.key[0])))
        self._symbols.linker.install(
            compile_predicate(predicate.label, predicate.key[1], [clause], self._symbols)
        )

    def clauses(self, predicate: Predicate, clauses: Clauses) -> Clauses:
        """In a box, a clause ends with a goal of the library's, so that backtraces have all its calls."""
        if self.wraps(predicate):
            return [
                (head, Term(",", "$enter_clause", Term(",", self.goal(body), "$leave_clause")))
                for head, body in clauses
            ]
        if not self.is_mentioned or predicate.tabled is not None:
            return clauses
        return [(head, self.goal(body)) for head, body in clauses]

    def goal(self, body: Value) -> Value:
        if not self.is_on and not (self.is_mentioned and self._starts_tracing(body)):
            return body
        done: list[Value] = []
        run_steps(self._boxed(body, done))
        return done[0]

    def _starts_tracing(self, body: Value) -> bool:
        calls = calls_in(body, META)
        return not self._symbols.defines(("trace", 0)) and any(each.key == ("trace", 0) for each in calls)

    def _boxed(self, goal: Value, done: list[Value]) -> Steps:
        if type(goal) not in (str, Term):
            done.append(goal)
            return
        symbols, key = self._symbols, key_of(goal)
        if key not in symbols.library or symbols.defines(key):
            is_tabled = key in symbols.predicates and symbols.predicates[key].tabled is not None
            done.append(Term(BOX, goal, goal) if is_tabled else goal)
            return
        name, args = key[0].removeprefix(LIBRARY_PREFIX), list(goal.args if key[1] else ())
        for number, kind in enumerate("" if name in (*SHOWING, "notrace") else META.get((name, key[1]), "")):
            if kind in "0^":
                yield self._boxed(args[number], done)
                args[number] = done.pop()
        inner = Term("," if name == "&" else key[0], *args) if args else goal
        is_shown = key not in _TRANSPARENT and name != "&" and not name.startswith("$")
        done.append(Term(BOX, renamed(goal, name), inner) if is_shown else inner)
