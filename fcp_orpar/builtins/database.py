"""Declaring, removing and describing predicates. Clauses come and go in `library/database.pl`."""

from __future__ import annotations

from fcp_orpar.builtins.arguments import as_atom, as_integer, is_compound, mismatch, serving
from fcp_orpar.builtins.registry import builtin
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
