"""Loading files and declaring predicates from a running goal."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from fcp_orpar.engine.builtins.registry import Effect, Result, builtin
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.terms.keys import key_of
from fcp_orpar.terms.walk import count_variables

if TYPE_CHECKING:
    from fcp_orpar.engine.engine import Engine


def _loading(engine: Engine, action: Callable[[], object]) -> bool:
    """A ball has no room for a list of syntax errors, so they are shown here."""
    from fcp_orpar.parser import PrologSyntaxError

    try:
        action()
    except PrologSyntaxError as error:
        engine.warn(str(error))
        raise
    engine.loader.program.install()
    return True


@builtin("load_files", "++", Effect.SETTING)
def load_files(engine: Engine, specs: Value, options: Value) -> Result:
    loader = engine.loader
    return _loading(engine, partial(loader.load_files, loader.program.modules.user, specs, options))


@builtin("$declare", "++", Effect.SETTING)
def declare(engine: Engine, kind: str, specs: Value) -> Result:
    from fcp_orpar.engine.loader import declarations

    program = engine.loader.program
    declarations.declare(program, kind, program.modules.user, specs, engine.loader.place)
    program.install()
    return True


@builtin("$declare_local", "++", Effect.SETTING)
def declare_local(engine: Engine, module: str, head: Value) -> Result:
    program = engine.loader.program
    program.modules.declare(program.modules.named(module), key_of(head))
    program.install()
    return True


@builtin("initialization", "++", Effect.SETTING)
def initialization(engine: Engine, goal: Value, when: Value) -> Result:
    engine.loader.initialization(goal, when)
    return True


@builtin("exists_source", "+", Effect.ORDERED)
def exists_source(engine: Engine, spec: Value) -> Result:
    try:
        engine.loader.locate(spec)
    except PrologError:
        return False
    return True


@builtin("$source_files", "-", Effect.ORDERED)
def source_files(engine: Engine) -> Result:
    return (list(engine.loader.loaded),)


@builtin("$load_context", "-", Effect.ORDERED)
def load_context(engine: Engine) -> Result:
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
def written_clauses(engine: Engine, head: Value) -> Result:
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
def origin(engine: Engine, head: Value) -> Result:
    program = engine.loader.program
    for definition in program.definitions.values():
        if definition.entries and program.flat(definition) == key_of(head):
            first = definition.entries[0]
            return first.source, first.place.line, definition.module.name
    return False


@builtin("unload_file", "+", Effect.SETTING)
def unload_file(engine: Engine, spec: Value) -> Result:
    with suppress(PrologError):
        engine.loader.unload(os.path.realpath(engine.loader.locate(spec) or ""))
    return True
