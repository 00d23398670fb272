"""Goals as a module writes them, to goals over symbols, which the compiler can call directly.

What cannot be decided now is left as `Module:Goal`, for `library/modules.pl`. Each predicate is remembered
with the meanings that it relied on, so that it is translated again when one of them changes.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from fcp_orpar.engine.database.meta import CONTROL, TRANSPARENT, WITH_CONTEXT
from fcp_orpar.engine.database.modules import Module, Modules
from fcp_orpar.engine.database.symbols import Symbols
from fcp_orpar.terms import CONS, Term, Value, Var
from fcp_orpar.terms.keys import Key, key_of
from fcp_orpar.terms.walk import Steps, run_steps

OWN_BODY = "$in"  # `'$in'(Module, Body)` is the body of a clause that was written in its predicate's module

_GRAMMAR_CONSTRUCTS = CONTROL | {("{}", 1), ("{}", 0), ("!", 0), (CONS, 2), (":", 2)}
# A program can see the goals that it gives to these, so they keep their names.
SHOWING = {"freeze", "when", "assertion", "initialization", "at_halt"}
_CHANGING = {"assert", "asserta", "assertz", "retract", "retractall"}


def renamed(term: Value, name: str) -> Value:
    return Term(name, *term.args) if type(term) is Term else name


def general_head(key: Key) -> Value:
    return Term(key[0], *(Var() for _ in range(key[1]))) if key[1] else key[0]


def _is(term: Value, name: str) -> bool:
    return type(term) is Term and term.name == name and len(term.args) == 2


def _has_module(term: Value) -> bool:
    return _is(term, ":") and type(term.args[0]) is str


class _Meaning(NamedTuple):
    symbol: str | None  # None if it must be looked up at each call
    spec: str | None = None
    is_declared: bool = False  # by the program, whose meta-predicates are given `Module:Argument`
    is_own: bool = False


class _Where(NamedTuple):
    module: Module
    caller: Var | None = None  # in a transparent predicate, the module of the goals that it is given
    adds_variables: bool = True  # not under bagof/3, which would group by them

    @property
    def context(self) -> Value:
        return self.module.name if self.caller is None else self.caller


class Translator:
    """Each step pushes the translation of one term on `_done`."""

    def __init__(self, modules: Modules, symbols: Symbols) -> None:
        self._modules = modules
        self._symbols = symbols
        self._done: list[Value] = []
        self._owner: Key | None = None
        self._relied: defaultdict[Key, dict[Module, tuple[_Meaning, set[Key | None]]]] = defaultdict(dict)
        self.called: list[tuple[Module, Key]] = []  # by the last goal

    def goal(self, module: Module, goal: Value) -> Value:
        return self._translated(None, _Where(module), goal)

    def body(self, owner: Key, body: Value) -> Value:
        """Of a clause of the predicate with this symbol."""
        if body == "true":
            return body
        caller = Var() if self._modules.meta.get(owner) == TRANSPARENT else None
        body = self._translated(owner, _Where(self._modules.user, caller), body)
        return body if caller is None else Term(",", Term("$take_context", caller), body)

    def outdated(self, keys: Iterable[Key]) -> set[Key | None]:
        """The predicates for which one of these names has changed its meaning. None stands for goals."""
        found: set[Key | None] = set()
        for key in keys:
            relied = self._relied.get(key, {})
            for module in [each for each in relied if relied[each][0] != self._look_up(each, key)]:
                found |= relied.pop(module)[1]
        return found

    def unknown(self) -> list[tuple[Module, Key, set[Key | None]]]:
        """The names that have been called and mean nothing, each with the predicates that called it."""
        return [
            (module, key, set(owners))
            for key, relied in self._relied.items()
            for module, (_, owners) in relied.items()
            if self._modules.visible(module, key) is None
        ]

    def _translated(self, owner: Key | None, where: _Where, goal: Value) -> Value:
        self._owner, self.called = owner, []
        run_steps(self._closure(where, goal, 0))
        return self._done.pop()

    def _look_up(self, module: Module, key: Key) -> _Meaning:
        modules = self._modules
        symbol, is_user = modules.visible(module, key), module is modules.user
        if symbol is None:
            return _Meaning(key[0] if is_user else None)
        is_own = not is_user and modules.own(module, key) is not None
        is_defined, spec = self._symbols.defines(symbol), modules.spec(symbol)
        if is_defined and not (is_user or is_own) and self._symbols.predicates[symbol].dynamic:
            return _Meaning(None)  # the first call imports it, unless an assert has made another by then
        return _Meaning(symbol[0], spec, is_defined and spec is not None, is_own)

    def _meaning(self, module: Module, key: Key) -> _Meaning:
        relied = self._relied[key]
        if module not in relied:
            relied[module] = (self._look_up(module, key), set())
        meaning, owners = relied[module]
        owners.add(self._owner)
        return self._look_up(module, key) if key in self._modules.touched else meaning

    def _qualify(self, context: Value, term: Value) -> None:
        self._done.append(term if context == "user" or _has_module(term) else Term(":", context, term))

    def _closure(self, where: _Where, goal: Value, extra: int) -> Steps | None:
        while _has_module(goal) or (_is(goal, OWN_BODY) and type(goal.args[0]) is str):
            caller = where.caller if goal.name == OWN_BODY else None
            where, goal = (
                _Where(self._modules.named(goal.args[0]), caller, where.adds_variables),
                goal.args[1],
            )
        if type(goal) not in (str, Term) or _is(goal, ":"):
            self._qualify(where.context, goal)
            return None
        name, args = (goal.name, goal.args) if type(goal) is Term else (goal, ())
        key = (name, len(args) + extra)
        self.called.append((where.module, key))
        symbol, spec, is_declared, _ = self._meaning(where.module, key)
        if symbol is None:
            self._qualify(where.module.name, goal)
        elif spec is None or (spec in (TRANSPARENT, WITH_CONTEXT) and where.context == "user"):
            self._done.append(goal if symbol == name else renamed(goal, symbol))
        elif spec == TRANSPARENT and not extra:
            self._done.append(Term(",", Term("$give_context", where.context), renamed(goal, symbol)))
        elif spec == WITH_CONTEXT and not extra:
            self._done.append(Term("$with_context", goal, where.context))
        elif spec in (TRANSPARENT, WITH_CONTEXT) or spec[len(args) :].strip("?"):
            self._qualify(where.module.name, goal)
        elif is_declared:
            self._declared(where, goal, symbol, spec, extra)
        else:
            if name == ">>" and type(params := _parameters(args[0])) is list and len(params) <= key[1] - 2:
                spec = f"?{key[1] - 2 - len(params)}{spec[2:]}"
            return self._arguments(where, key, symbol, args, spec)
        return None

    def _declared(self, where: _Where, goal: Term, symbol: str, spec: str, extra: int) -> None:
        args, checks = [], []
        for arg, kind in zip(goal.args, spec, strict=False):
            if kind != "?" and (type(arg) is Var or _is(arg, ":")):
                checks.append(Term("$qualified", where.context, arg, arg := Var()))
            elif kind != "?":
                arg = Term(":", where.context, arg)
            args.append(arg)
        call = Term(symbol, *args)
        if checks and (extra or not where.adds_variables):
            call, checks = Term("$call_in", where.module.name, goal), []
        for check in reversed(checks):
            call = Term(",", check, call)
        self._done.append(call)

    def _arguments(self, where: _Where, key: Key, symbol: str, args: tuple[Value, ...], spec: str) -> Steps:
        hidden = key[0] not in SHOWING and (where.caller is None or key in CONTROL)
        for arg, kind in zip(args, spec, strict=False):
            if kind == "?":
                self._done.append(arg)
            elif not hidden:
                self._note_calls(where, arg, kind)
                self._qualify(where.context, arg)
            elif kind == "c" and key[0] in _CHANGING:
                self._fact(where, arg)
            else:
                yield self._argument(where, arg, kind)
        first = len(self._done) - len(args)
        self._done[first:] = [Term(symbol, *self._done[first:])]

    def _note_calls(self, where: _Where, arg: Value, kind: str) -> None:
        if kind.isdigit() and type(arg) in (str, Term):
            name, arity = key_of(arg)
            self.called.append((where.module, (name, arity + int(kind))))

    def _argument(self, where: _Where, arg: Value, kind: str) -> Steps | None:
        if kind == "^":
            return self._closure(where._replace(adds_variables=False), arg, 0)
        if kind.isdigit():
            return self._closure(where, arg, int(kind))
        if kind == "/" and type(arg) in (str, Term) and key_of(arg) not in _GRAMMAR_CONSTRUCTS:
            return self._closure(where, arg, 2)
        self._qualify(where.context, arg)
        return None

    def _fact(self, where: _Where, arg: Value) -> None:
        if where.module is not self._modules.user and type(arg) in (str, Term):
            meaning = self._meaning(where.module, key_of(arg))
            if meaning.is_own and meaning.symbol is not None:
                self._done.append(renamed(arg, meaning.symbol))
                return
        self._qualify(where.context, arg)


def _parameters(term: Value) -> Value:
    return term.args[1] if _is(term, "/") else term
