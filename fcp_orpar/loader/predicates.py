"""The built-ins that need the loader: loading files, and declaring and finding predicates."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Protocol

from fcp_orpar.builtins.arguments import is_compound
from fcp_orpar.builtins.database import unqualified
from fcp_orpar.builtins.registry import builtin
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.loader import declarations
from fcp_orpar.loader.loader import Loader
from fcp_orpar.parser import PrologSyntaxError
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import PrologError, indicator, type_error
from fcp_orpar.terms.keys import key_of
from fcp_orpar.terms.walk import count_variables


class Loading(Protocol):
    """What these built-ins are run on."""

    loader: Loader


def _loading(engine: Loading, action: Callable[[], object]) -> bool:
    """A ball has no room for a list of syntax errors, so they are shown here."""
    try:
        action()
    except PrologSyntaxError as error:
        engine.loader.engine.warn(str(error))
        raise
    engine.loader.program.install()
    return True


@builtin("load_files", "++", Effect.SETTING)
def load_files(engine: Loading, specs: Value, options: Value) -> Result:
    loader = engine.loader
    return _loading(engine, partial(loader.load_files, loader.program.modules.user, specs, options))


@builtin("$declare", "++", Effect.SETTING)
def declare(engine: Loading, kind: str, specs: Value) -> Result:
    program = engine.loader.program
    declarations.declare(program, kind, program.modules.user, specs, engine.loader.place)
    program.install()
    return True


@builtin("$declare_local", "++", Effect.SETTING)
def declare_local(engine: Loading, module: str, head: Value) -> Result:
    program = engine.loader.program
    program.modules.declare(program.modules.named(module), key_of(head))
    program.install()
    return True


@builtin("initialization", "++", Effect.SETTING)
def initialization(engine: Loading, goal: Value, when: Value) -> Result:
    engine.loader.initialization(goal, when)
    return True


@builtin("exists_source", "+", Effect.ORDERED)
def exists_source(engine: Loading, spec: Value) -> Result:
    try:
        engine.loader.locate(spec)
    except PrologError:
        return False
    return True


@builtin("$source_files", "-", Effect.ORDERED)
def source_files(engine: Loading) -> Result:
    return (list(engine.loader.loaded),)


@builtin("$load_context", "-", Effect.ORDERED)
def load_context(engine: Loading) -> Result:
    if not engine.loader.sources:
        return False
    source = engine.loader.sources[-1]
    file = os.path.abspath(source.place.file)
    context = {
        "module": source.module.name,
        "source": source.identity,
        "file": file,
        "directory": os.path.dirname(file),
        "dialect": "swi",
        "line": source.place.line,
    }
    return ([Term("-", key, value) for key, value in context.items()],)


@builtin("$written_clauses", "+-", Effect.ORDERED)
def written_clauses(engine: Loading, head: Value) -> Result:
    """A predicate's clauses with named variables as its source has them, each with those names."""
    program, key = engine.loader.program, key_of(head)
    found = []
    for definition in program.definitions.values():
        for entry in definition.entries if program.flat(definition) == key else []:
            clause = Term(":-", entry.head, entry.body)
            if names := [Term("=", each.name, each) for each in count_variables(clause) if each.name != "_"]:
                found.append(Term("-", clause, names))
    return (found,)


@builtin("$origin", "+---", Effect.ORDERED)
def origin(engine: Loading, head: Value) -> Result:
    program = engine.loader.program
    for definition in program.definitions.values():
        if definition.entries and program.flat(definition) == key_of(head):
            first = definition.entries[0]
            return first.source, first.place.line, definition.module.name
    return False


@builtin("unload_file", "+", Effect.SETTING)
def unload_file(engine: Loading, spec: Value) -> Result:
    with suppress(PrologError):
        engine.loader.unload(os.path.realpath(engine.loader.locate(spec) or ""))
    return True


@builtin("$predicates", "+--", Effect.ORDERED)
def predicates(engine: Loading, term: Value) -> Result:
    pattern = unqualified(term)
    if type(pattern) is Var:
        pattern = Term("/", Var(), Var())
    if not is_compound(pattern, "/", 2):
        raise type_error("predicate_indicator", term)
    name, arity = unqualified(pattern.args[0]), pattern.args[1]
    if type(name) not in (str, Var) or type(arity) not in (int, Var):
        raise type_error("predicate_indicator", term)
    database = engine.loader.program.database
    known = type(name) is str and type(arity) is int
    hidden = ("$", *(f"{module}:" for module in engine.loader.program.modules.known))
    keys = [(name, arity)] if known else [key for key in database.predicates if not key[0].startswith(hidden)]
    wanted = unqualified(term) if type(unqualified(term)) is Var else Term("/", name, arity)
    return wanted, [
        indicator(*key) for key in keys if database.defines(key) and (type(name) is Var or name == key[0])
    ]


@builtin("$declared", "++", Effect.ORDERED)
def declared(engine: Loading, head: Value, kind: str) -> Result:
    program = engine.loader.program
    return any(
        (each.multifile if kind == "multifile" else each.discontiguous) and program.flat(each) == key_of(head)
        for each in program.definitions.values()
    )
