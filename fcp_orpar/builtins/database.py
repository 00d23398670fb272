"""Declaring, removing and describing predicates. Clauses come and go in `library/database.pl`."""

from __future__ import annotations

from fcp_orpar.builtins.arguments import as_atom, as_integer, is_compound, mismatch, serving
from fcp_orpar.builtins.registry import builtin
from fcp_orpar.engine.database.modules import Module
from fcp_orpar.engine.database.protected import is_protected
from fcp_orpar.engine.engine import Engine
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.errors import domain_error, indicator, permission_error
from fcp_orpar.terms.keys import Key, key_of


def unqualified(term: Value) -> Value:
    while is_compound(term, ":", 2):
        term = term.args[1]
    return term


def key_of_indicator(term: Value) -> Key:
    term = unqualified(term)
    if not (is_compound(term, "/", 2) or is_compound(term, "//", 2)):
        raise mismatch("predicate_indicator", term)
    name, arity = as_atom(unqualified(term.args[0])), as_integer(term.args[1])
    if arity < 0:
        raise domain_error("not_less_than_zero", arity)
    return name, arity + (2 if term.name == "//" else 0)


def _check_changeable(engine: Engine, symbol: Key) -> None:
    database = engine.database
    if database.defines(symbol) and not database.predicates[symbol].dynamic:
        raise permission_error("modify", "static_procedure", database.modules.indicator(symbol))


def _own_key(engine: Engine, term: Value) -> tuple[Module, Key]:
    modules = engine.database.modules
    module, head = modules.unqualify(modules.user, term)
    if is_protected(key_of(head), engine.database.library):
        raise permission_error("modify", "static_procedure", indicator(*key_of(head)))
    return module, key_of(head)


@builtin("$create_dynamic", "+", Effect.SETTING)
def create_dynamic(engine: Engine, head: Value) -> Result:
    modules, (module, key) = engine.database.modules, _own_key(engine, head)
    symbol = modules.declare(module, key)
    _check_changeable(engine, symbol)
    if module is modules.system:
        modules.bind(module, key, symbol[0])
    engine.database.make_dynamic(symbol)
    return True


@builtin("$compile_shape", "", Effect.SETTING)
def compile_shape(engine: Engine) -> Result:
    engine.database.compile_due_shape()
    return True


@builtin("$check_retractable", "+", Effect.ORDERED)
def check_retractable(engine: Engine, head: Value) -> Result:
    if (symbol := engine.database.modules.own(*_own_key(engine, head))) is not None:
        _check_changeable(engine, symbol)
    return True


@builtin("$expose", "+", Effect.SETTING)
def expose(engine: Engine, term: Value) -> Result:
    database = engine.database
    module, head = database.modules.strip(database.modules.user, term)
    symbol = database.modules.visible(module, key_of(head)) if type(head) in (str, Term) else None
    if symbol is not None and database.defines(symbol):
        database.expose(symbol)
    return True


@builtin("$abolish", "+", Effect.SETTING)
@serving("abolish", 1)
def abolish(engine: Engine, term: Value) -> Result:
    key = key_of_indicator(term)
    if is_protected(key, engine.database.library):
        raise permission_error("modify", "static_procedure", indicator(*key))
    modules = engine.database.modules
    module, plain = modules.strip(modules.user, term)
    if (symbol := modules.own(modules.strip(module, plain.args[0])[0], key)) is not None:
        engine.database.remove(symbol)
    return True
