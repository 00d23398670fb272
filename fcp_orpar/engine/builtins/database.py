"""Declaring, removing and describing predicates. Clauses come and go in `library/database.pl`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fcp_orpar.engine.builtins.arguments import as_atom, as_integer, is_compound, mismatch, serving
from fcp_orpar.engine.builtins.registry import Effect, Result, builtin
from fcp_orpar.engine.protected import is_protected
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import domain_error, indicator, permission_error, type_error
from fcp_orpar.terms.keys import Key, key_of

if TYPE_CHECKING:
    from fcp_orpar.engine.engine import Engine


def _unqualified(term: Value) -> Value:
    while is_compound(term, ":", 2):
        term = term.args[1]
    return term


def key_of_indicator(term: Value) -> Key:
    term = _unqualified(term)
    if not (is_compound(term, "/", 2) or is_compound(term, "//", 2)):
        raise mismatch("predicate_indicator", term)
    name, arity = as_atom(_unqualified(term.args[0])), as_integer(term.args[1])
    if arity < 0:
        raise domain_error("not_less_than_zero", arity)
    return name, arity + (2 if term.name == "//" else 0)


def _is_static(engine: Engine, key: Key) -> bool:
    database = engine.database
    return (
        not database.predicates[key].dynamic if database.defines(key) else is_protected(key, database.library)
    )


@builtin("$create_dynamic", "+", Effect.SETTING)
def create_dynamic(engine: Engine, head: Value) -> Result:
    key = key_of(head)
    if _is_static(engine, key):
        raise permission_error("modify", "static_procedure", indicator(*key))
    engine.database.make_dynamic(key)
    return True


@builtin("$check_retractable", "+", Effect.ORDERED)
def check_retractable(engine: Engine, head: Value) -> Result:
    if _is_static(engine, key_of(head)):
        raise permission_error("modify", "static_procedure", indicator(*key_of(head)))
    return True


@builtin("$expose", "+", Effect.SETTING)
def expose(engine: Engine, head: Value) -> Result:
    if type(head) in (str, Term) and engine.database.defines(key_of(head)):
        engine.database.expose(key_of(head))
    return True


@builtin("$abolish", "+", Effect.SETTING)
@serving("abolish", 1)
def abolish(engine: Engine, term: Value) -> Result:
    key = key_of_indicator(term)
    if is_protected(key, engine.database.library):
        raise permission_error("modify", "static_procedure", indicator(*key))
    engine.database.remove(key)
    return True


@builtin("$predicates", "+--", Effect.ORDERED)
def predicates(engine: Engine, term: Value) -> Result:
    pattern = _unqualified(term)
    if type(pattern) is Var:
        pattern = Term("/", Var(), Var())
    if not is_compound(pattern, "/", 2):
        raise type_error("predicate_indicator", term)
    name, arity = _unqualified(pattern.args[0]), pattern.args[1]
    if type(name) not in (str, Var) or type(arity) not in (int, Var):
        raise type_error("predicate_indicator", term)
    database = engine.database
    known = type(name) is str and type(arity) is int
    hidden = ("$", *(f"{module}:" for module in engine.loader.program.modules.known))
    keys = [(name, arity)] if known else [key for key in database.predicates if not key[0].startswith(hidden)]
    wanted = _unqualified(term) if type(_unqualified(term)) is Var else Term("/", name, arity)
    return wanted, [
        indicator(*key) for key in keys if database.defines(key) and (type(name) is Var or name == key[0])
    ]


@builtin("$declared", "++", Effect.ORDERED)
def declared(engine: Engine, head: Value, kind: str) -> Result:
    program = engine.loader.program
    return any(
        (each.multifile if kind == "multifile" else each.discontiguous) and program.flat(each) == key_of(head)
        for each in program.definitions.values()
    )
