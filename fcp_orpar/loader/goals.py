"""Goals as a module writes them, to goals over flat names.

What cannot be decided now is left as `Module:Goal`, for `library/modules.pl`.
"""

from __future__ import annotations

from fcp_orpar.builtins.arguments import is_compound
from fcp_orpar.engine.database.database import Database
from fcp_orpar.engine.database.meta import CONTROL, META
from fcp_orpar.loader.modules import Module, Modules
from fcp_orpar.loader.unsupported import PREDICATES
from fcp_orpar.terms import CONS, Term, Value
from fcp_orpar.terms.keys import Key, key_of
from fcp_orpar.terms.walk import Steps, run_steps

_GRAMMAR_CONSTRUCTS = CONTROL | {("{}", 1), ("{}", 0), ("!", 0), (CONS, 2)}


def renamed(term: Value, name: str) -> Value:
    return Term(name, *term.args) if type(term) is Term else name


def _is_qualified(term: Value) -> bool:
    return is_compound(term, ":", 2)


class Translator:
    """Each step pushes the translation of one term on `_done`."""

    def __init__(self, modules: Modules, database: Database) -> None:
        self._modules = modules
        self._database = database
        self._done: list[Value] = []
        self.unsupported: list[Key] = []  # what the last goal calls of the features that are refused

    def goal(self, module: Module, goal: Value) -> Value:
        self.unsupported = []
        run_steps(self._closure(module, goal, 0))
        return self._done.pop()

    def _later(self, module: Module, term: Value) -> None:
        plain = module is self._modules.user or (_is_qualified(term) and type(term.args[0]) is str)
        self._done.append(term if plain else Term(":", module.name, term))

    def _closure(self, module: Module, goal: Value, extra: int) -> Steps | None:
        if _is_qualified(goal):
            return self._qualified(module, goal, extra)
        if type(goal) not in (str, Term):
            self._later(module, goal)
            return None
        name, args = (goal.name, goal.args) if type(goal) is Term else (goal, ())
        key = (name, len(args) + extra)
        flat = (self._modules.flat_name(module, key), key[1])
        if flat in PREDICATES:
            self.unsupported.append(flat)
        declared = self._modules.meta.get(flat)
        spec = declared or (META.get(key) if self._is_built_in(flat) else None)
        if spec is None:
            self._done.append(goal if flat == key else renamed(goal, flat[0]))
        elif spec[len(args) :].strip("?"):
            self._later(module, goal)
        elif declared:
            self._done.append(Term(flat[0], *self._declared_arguments(module, flat, args, declared)))
        else:
            if name == ">>" and type(params := _parameters(args[0])) is list and len(params) <= key[1] - 2:
                spec = f"?{key[1] - 2 - len(params)}{spec[2:]}"
            return self._arguments(module, flat[0], args, spec)
        return None

    def _is_built_in(self, flat: Key) -> bool:
        return flat in self._database.library and not self._database.defines(flat)

    def _declared_arguments(
        self, module: Module, flat: Key, args: tuple[Value, ...], spec: str
    ) -> list[Value]:
        """Within `user` a goal needs no module, and is faster without one."""
        modules = self._modules
        within_user = module is modules.user and flat not in modules.claims and ":" not in flat[0]
        return [
            arg
            if kind == "?" or _is_qualified(arg) or (within_user and kind != ":")
            else Term(":", module.name, arg)
            for arg, kind in zip(args, spec, strict=False)
        ]

    def _qualified(self, module: Module, goal: Term, extra: int) -> Steps:
        name, inner = goal.args
        if name == "user" and module is not self._modules.user and type(inner) in (str, Term):
            yield self._closure(self._modules.user, inner, extra)
        else:
            self._done.append(goal)

    def _arguments(self, module: Module, name: str, args: tuple[Value, ...], spec: str) -> Steps:
        for arg, kind in zip(args, spec, strict=False):
            yield self._argument(module, arg, kind)
        first = len(self._done) - len(args)
        self._done[first:] = [Term(name, *self._done[first:])]

    def _argument(self, module: Module, arg: Value, kind: str) -> Steps | None:
        if kind == "?":
            self._done.append(arg)
        elif kind == "^" and is_compound(arg, "^", 2):
            return self._arguments(module, "^", arg.args, "?^")
        elif kind == "^" or kind.isdigit():
            return self._closure(module, arg, 0 if kind == "^" else int(kind))
        elif kind == "/" and type(arg) in (str, Term) and key_of(arg) not in _GRAMMAR_CONSTRUCTS:
            return self._closure(module, arg, 2)
        elif kind == "c" and type(arg) in (str, Term):
            module.assumed.add(key_of(arg))
            if key_of(arg) in module.names:
                self._done.append(renamed(arg, module.names[key_of(arg)]))
            else:
                self._later(module, arg)
        else:
            self._later(module, arg)
        return None


def _parameters(term: Value) -> Value:
    return term.args[1] if is_compound(term, "/", 2) else term
