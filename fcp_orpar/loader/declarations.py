"""Declarations about predicates, and lists of imports."""

from __future__ import annotations

from collections.abc import Iterator

from fcp_orpar.builtins.arguments import as_atom, as_list, is_compound, mismatch
from fcp_orpar.builtins.database import key_of_indicator
from fcp_orpar.engine.database.meta import TRANSPARENT
from fcp_orpar.engine.database.modules import Module, Operator
from fcp_orpar.loader import tabling
from fcp_orpar.loader.errors import Place
from fcp_orpar.loader.program import Program
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.keys import Key, key_of

__all__ = ["KINDS", "declare", "imported", "imported_operators", "items", "key_of_indicator"]

KINDS = (
    "dynamic",
    "thread_local",
    "discontiguous",
    "multifile",
    "sequential",
    "meta_predicate",
    "module_transparent",
    "table",
    "untable",
)


def items(term: Value) -> Iterator[Value]:
    """The parts of a list or conjunction, each with the module that qualified the whole."""
    pending = [term]
    while pending:
        term = pending.pop()
        if type(term) is list or is_compound(term, ",", 2):
            pending += reversed(term if type(term) is list else term.args)
        elif is_compound(term, ":", 2) and (type(term.args[1]) is list or is_compound(term.args[1], ",", 2)):
            inner = term.args[1] if type(term.args[1]) is list else term.args[1].args
            pending += [Term(":", term.args[0], each) for each in reversed(inner)]
        else:
            yield term


def declare(program: Program, kind: str, context: Module, specs: Value, place: Place) -> None:
    if kind in ("table", "untable"):
        tabling.declare(program, kind, context, specs, place)
        return
    modules = program.modules
    context, specs = modules.strip(context, specs)
    for item in items(specs.args[0] if is_compound(specs, "as", 2) else specs):
        module, spec = modules.strip(context, item.args[0] if is_compound(item, "as", 2) else item)
        if kind == "meta_predicate":
            if type(spec) is str:
                continue
            if type(spec) is not Term:
                raise mismatch("compound", spec)
            kinds = "".join(map(_meta_character, spec.args))
            if kinds.strip("?"):
                program.modes[modules.declare_meta(module, key_of(spec), kinds)] = list(spec.args)
            continue
        key = key_of_indicator(spec)
        module = modules.strip(module, spec.args[0])[0]
        if kind == "sequential":
            program.database.make_sequential(modules.declare(module, key))
        elif kind == "module_transparent":
            program.database.refresh([modules.declare_meta(module, key, TRANSPARENT)])
        elif kind in ("dynamic", "thread_local"):
            program.database.make_dynamic(program.flat(program.definition(module, key, place)))
        elif kind == "multifile":
            program.definition(module, key, place).multifile = True
        else:
            program.definition(module, key, place).discontiguous = True


def _meta_character(mode: Value) -> str:
    if type(mode) is int and 0 <= mode <= 9:
        return str(mode)
    return mode[0] if mode in (":", "^", "//") else "?"


def imported(exports: list[Key], imports: Value) -> dict[Key, str]:
    """The predicates that an import list asks for, with the names that it gives them."""
    everything = {key: key[0] for key in exports}
    if imports == "all":
        return everything
    excepting = is_compound(imports, "except", 1)
    chosen = everything if excepting else {}
    for item in as_list(imports.args[0] if excepting else imports):
        if is_compound(item, "as", 2):
            chosen[key_of_indicator(item.args[0])] = as_atom(item.args[1])
        elif is_compound(item, "op", 3):
            continue
        elif excepting:
            chosen.pop(key_of_indicator(item), None)
        else:
            key = key_of_indicator(item)
            chosen[key] = key[0]
    return chosen


def imported_operators(exports: list[Operator], imports: Value) -> list[Operator]:
    """An import list names them by patterns, as in `op(_, _, ===>)`."""
    if imports == "all":
        return exports
    excepting = is_compound(imports, "except", 1)
    patterns = [
        item.args for item in as_list(imports.args[0] if excepting else imports) if is_compound(item, "op", 3)
    ]

    def is_named(row: Operator) -> bool:
        return any(all(type(a) is Var or a == b for a, b in zip(each, row, strict=True)) for each in patterns)

    return [row for row in exports if is_named(row) != excepting]
