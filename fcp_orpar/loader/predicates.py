"""The built-ins that need the loader: loading files, and declaring and describing predicates."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Protocol

from fcp_orpar.builtins.registry import builtin
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.library import AUTOLOADED, names_of
from fcp_orpar.loader import declarations
from fcp_orpar.loader.loader import Loader
from fcp_orpar.parser import PrologSyntaxError
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.errors import PrologError, permission_error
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


@builtin("$load_files", "++", Effect.SETTING)
def load_files(engine: Loading, specs: Value, options: Value) -> Result:
    loader = engine.loader
    return _loading(engine, partial(loader.load_files, loader.program.modules.user, specs, options))


@builtin("$load_text", "+++", Effect.SETTING)
def load_text(engine: Loading, name: Value, text: str, options: Value) -> Result:
    loader = engine.loader
    return _loading(engine, partial(loader.load_files, loader.program.modules.user, name, options, str(text)))


@builtin("compile_aux_clauses", "+", Effect.SETTING)
def compile_aux_clauses(engine: Loading, terms: Value) -> Result:
    if not engine.loader.sources:
        raise permission_error("compile", "clauses", terms)
    for term in terms if type(terms) is list else [terms]:
        engine.loader.sources[-1].take(term)
    engine.loader.program.install()
    return True


@builtin("$declare", "++", Effect.SETTING)
def declare(engine: Loading, kind: str, specs: Value) -> Result:
    program = engine.loader.program
    declarations.declare(program, kind, program.modules.user, specs, engine.loader.place)
    program.install()
    return True


@builtin("initialization", "++", Effect.SETTING)
def initialization(engine: Loading, goal: Value, when: Value) -> Result:
    engine.loader.initialization(goal, when)
    return True


@builtin("exists_source", "+", Effect.ORDERED)
def exists_source(engine: Loading, spec: Value) -> Result:
    return engine.loader.exists(spec)


@builtin("$is_system", "+")
def is_system(engine: Loading, name: str) -> Result:
    """Of a built-in: SWI-Prolog has it without loading a library."""
    return not any(name in names_of(library) for library in AUTOLOADED)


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
        "script": "true" if source.identity in engine.loader.scripts else "false",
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


@builtin("$origin", "+--", Effect.ORDERED)
def origin(engine: Loading, head: Value) -> Result:
    program = engine.loader.program
    for definition in program.definitions.values():
        if definition.entries and program.flat(definition) == key_of(head):
            first = definition.entries[0]
            return first.source, first.place.line
    return False


@builtin("unload_file", "+", Effect.SETTING)
def unload_file(engine: Loading, spec: Value) -> Result:
    with suppress(PrologError):
        engine.loader.unload(os.path.realpath(engine.loader.locate(spec) or ""))
    return True


@builtin("$declared", "++", Effect.ORDERED)
def declared(engine: Loading, head: Value, kind: str) -> Result:
    program = engine.loader.program
    return any(
        (each.multifile if kind == "multifile" else each.discontiguous) and program.flat(each) == key_of(head)
        for each in program.definitions.values()
    )


@builtin("$declared_modes", "+-", Effect.ORDERED)
def declared_modes(engine: Loading, head: Value) -> Result:
    modes = engine.loader.program.modes.get(key_of(head))
    return modes is not None and (modes,)


@builtin("$import", "++", Effect.SETTING)
def import_predicate(engine: Loading, name: str, qualified: Value) -> Result:
    """The predicate need not be exported."""
    program = engine.loader.program
    module = program.modules.named(name)
    origin, plain = program.modules.strip(module, qualified)
    key = declarations.key_of_indicator(plain)
    origin = program.modules.strip(origin, plain.args[0])[0]
    program.import_into(module, origin, key, key[0], engine.loader.place)
    return True


@builtin("export", "+", Effect.SETTING)
def export(engine: Loading, qualified: Value) -> Result:
    modules = engine.loader.program.modules
    engine.loader.export(*modules.strip(modules.user, qualified))
    return True


@builtin("$empty_module", "+", Effect.SETTING)
def empty_module(engine: Loading, name: str) -> Result:
    engine.loader.program.empty(engine.loader.program.modules.named(name))
    return True
