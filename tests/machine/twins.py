"""A machine with the kernels that stand in for Python, or one without them."""

import io
import re
from collections import Counter

from fcp_orpar.engine.database.system_code import stopping_predicate
from fcp_orpar.loader.assembly import hosted_builtins
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.primitives.shortcut import SHORTCUT_FOR
from fcp_orpar.machine.standby import BIGNUMS, EXTRAS
from fcp_orpar.parser import parse_term
from fcp_orpar.terms import Term, Var
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.terms.writer import format_canonical


class Machine(Prolog):
    def __init__(self, shortcuts=True, checked=False):
        super().__init__(checked=checked)
        self.hosted = Counter()
        self.standby.count = self._count_trip
        for number, builtin in enumerate(() if shortcuts else hosted_builtins()):
            key = (builtin.name, len(builtin.modes))
            if key in SHORTCUT_FOR:
                stub = stopping_predicate(self.database.library[key][0], key[1], L.HOST, number)
                self.database.linker.install(stub)

    def _count_trip(self, unit, trips=1):
        self.hosted["$standby"] += 1
        return False

    def with_units(self):
        self.standby.load(EXTRAS)
        self.standby.load(BIGNUMS)
        return self

    def _call_builtin(self, builtin):
        self.hosted[builtin.name] += 1
        return super()._call_builtin(builtin)

    def outcome(self, goal):
        """What it prints, and its solutions or its error."""
        if type(goal) is str:
            goal = parse_term(goal, self.operators, self.flags).term
        self.output.redirect(printed := io.StringIO())
        try:
            result = self.once(Term("findall", goal, goal, Var())).args[2]
        except PrologError as error:
            result = error.term
        return tuple(re.sub(r"_G\d+", "_G", text) for text in (printed.getvalue(), format_canonical(result)))
