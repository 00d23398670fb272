"""Operators and flags."""

from __future__ import annotations

from fcp_orpar.builtins.arguments import (
    as_atom,
    as_integer,
    as_list,
    as_options,
    is_compound,
    mismatch,
    serving,
)
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.core import Core
from fcp_orpar.engine.database.modules import Operator
from fcp_orpar.engine.engine import Engine
from fcp_orpar.engine.evaluation import EVALUABLES
from fcp_orpar.engine.flags import set_flag
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import domain_error
from fcp_orpar.terms.operator_table import MAX_PRIORITY

_OPERATOR_TYPES = ("xfx", "xfy", "yfx", "fy", "fx", "xf", "yf")
_STYLES = ("singleton", "discontiguous", "no_effect", "var_branches", "charset", "atom")


def _priority(term: Value) -> int:
    if not 0 <= as_integer(term) <= MAX_PRIORITY:
        raise domain_error("operator_priority", term)
    return int(term)


def _operator_type(term: Value) -> str:
    if as_atom(term) not in _OPERATOR_TYPES:
        raise domain_error("operator_specifier", term)
    return str(term)


def _unqualified(term: Value) -> Value:
    return term.args[1] if is_compound(term, ":", 2) else term


def operator_rows(priority: Value, kind: Value, names: Value) -> list[tuple[str | None, Operator]]:
    """What op/3 would define, each with the module that it names, if any."""
    level, fixity = _priority(priority), _operator_type(kind)
    outer, names = names.args if is_compound(names, ":", 2) else (None, names)
    each: list[Value] = [names] if type(names) is str else as_list(names)
    pairs = [name.args if is_compound(name, ":", 2) else (outer, name) for name in each]
    return [(module and as_atom(module), (level, fixity, as_atom(name))) for module, name in pairs]


@builtin("op", "+++", Effect.SETTING)
def op(engine: Engine, priority: Value, kind: Value, names: Value) -> Result:
    syntax, modules = engine.database.syntax, engine.database.modules
    for module, row in operator_rows(priority, kind, names):
        syntax.define(syntax.source if module is None else modules.named(module), [row])
    return True


@builtin("$module_operators", "++++-", Effect.ORDERED)
def module_operators(engine: Engine, module: str, priority: Value, kind: Value, name: Value) -> Result:
    with engine.database.syntax.within(engine.database.modules.named(module)):
        return operators(engine, priority, kind, name)


@builtin("$operators", "+++-")
@serving("current_op", 3)
def operators(context: Context, priority: Value, kind: Value, name: Value) -> Result:
    rows = context.operators.rows()
    for index, (term, check) in enumerate(((priority, _priority), (kind, _operator_type), (name, as_atom))):
        if type(term) is not Var:
            wanted = check(term)
            rows = [row for row in rows if row[index] == wanted]
    return ([Term("op", *row) for row in rows],)


@builtin("set_prolog_flag", "++", Effect.SETTING)
def set_prolog_flag(context: Context, name: Value, value: Value) -> Result:
    set_flag(context.flags, as_atom(_unqualified(name)), value)
    return True


@builtin("create_prolog_flag", "+++", Effect.SETTING)
def create_prolog_flag(context: Context, name: Value, value: Value, options: Value) -> Result:
    settings = as_options(options)
    if as_atom(name) not in context.flags or settings.get("keep") != "true":
        set_flag(context.flags, name, value, keep_type=False)
    return True


@builtin("$flags", "+-")
@serving("current_prolog_flag", 2)
def flags(context: Core, name: Value) -> Result:
    """A flag whose name starts with `$` is the system's own, and is found only by that name."""
    if type(name) is str and name in context.flags:
        context.standby.note_flag(name, context.flags[name])
    names = (
        [key for key in context.flags if not key.startswith("$")] if type(name) is Var else [as_atom(name)]
    )
    return ([Term("-", key, context.flags[key]) for key in names if key in context.flags],)


@builtin("style_check", "+", Effect.SETTING)
def style_check(context: Context, request: Value) -> Result:
    """A style that is switched off has the flag `$style_NAME` set to false."""
    for change in request if type(request) is list else [request]:
        if type(change) is not Term or change.name not in ("+", "-", "?") or len(change.args) != 1:
            raise mismatch("style_spec", change)
        if as_atom(change.args[0]) not in _STYLES:
            raise domain_error("style_name", change.args[0])
        flag = f"$style_{change.args[0]}"
        if change.name != "?":
            context.flags[flag] = "true" if change.name == "+" else "false"
        elif context.flags.get(flag) == "false":
            return False
    return True


@builtin("$evaluables", "+-")
def evaluables(context: Context, head: Value) -> Result:
    keys = EVALUABLES
    if type(head) is not Var:
        wanted = (head.name, len(head.args)) if type(head) is Term else (as_atom(head), 0)
        keys = [key for key in keys if key == wanted]
    return ([Term(name, *(Var() for _ in range(arity))) if arity else name for name, arity in keys],)
