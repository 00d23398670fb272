"""Asking about modules, and changing what they inherit."""

from __future__ import annotations

from fcp_orpar.builtins.arguments import as_atom, as_list
from fcp_orpar.builtins.registry import builtin
from fcp_orpar.engine.database.modules import Module
from fcp_orpar.engine.engine import Engine
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import indicator, permission_error
from fcp_orpar.terms.keys import Key, key_of


@builtin("$modules", "-", Effect.ORDERED)
def module_names(engine: Engine) -> Result:
    return (list(engine.database.modules.known),)


@builtin("$module_properties", "+-", Effect.ORDERED)
def module_properties(engine: Engine, name: str) -> Result:
    module = engine.database.modules.named(name)
    found = [Term("class", "system" if name == "system" else "library" if module.is_library else "user")]
    if module.origin is not None:
        found += [Term("file", module.origin[0]), Term("line_count", module.origin[1])]
    found.append(Term("exports", [indicator(*key) for key in module.exports]))
    if module.exported_operators:
        found.append(Term("exported_operators", [Term("op", *row) for row in module.exported_operators]))
    return (found,)


@builtin("$module_bases", "+-", Effect.ORDERED)
def module_bases(engine: Engine, name: Value) -> Result:
    if as_atom(name) in ("user", "system"):
        return (["system"] if name == "user" else [],)
    return ([base.name for base in engine.database.modules.named(name).bases],)


@builtin("$set_module_bases", "++", Effect.SETTING)
def set_module_bases(engine: Engine, name: Value, names: Value) -> Result:
    modules = engine.database.modules
    module, bases = modules.named(as_atom(name)), [modules.named(as_atom(each)) for each in as_list(names)]
    for base in bases:
        if module in base.lineage() or module is modules.user:
            raise permission_error("add_import", "module", base.name)
    module.bases = bases
    modules.reconsider(module)
    return True


@builtin("$import_inherited", "+", Effect.SETTING)
def import_inherited(engine: Engine, goal: Value) -> Result:
    modules = engine.database.modules
    module, head = modules.strip(modules.user, goal)
    if (symbol := modules.visible(module, key_of(head))) is not None:
        module.imports[key_of(head)] = modules.owners.get(symbol, (modules.user,))[0]
        modules.bind(module, key_of(head), symbol[0])
    return True


@builtin("$current_source_module", "-", Effect.ORDERED)
def current_source_module(engine: Engine) -> Result:
    return (engine.database.syntax.source.name,)


@builtin("$set_source_module", "+", Effect.SETTING)
def set_source_module(engine: Engine, name: Value) -> Result:
    engine.database.syntax.enter(engine.database.modules.named(as_atom(name)))
    return True


def _names(engine: Engine, module: Module, name: Value) -> list[Key]:
    """Those with a `$` are the library's."""
    modules, keys = engine.database.modules, list(module.names)
    if module is modules.user:
        keys += [key for key in engine.database.predicates if key not in modules.owners]
    if type(name) is not Var:
        keys = [key for key in keys if key[0] == name]
    return [key for key in dict.fromkeys(keys) if key[0][:1] != "$" and modules.own(module, key)]


@builtin("$predicates", "++-", Effect.ORDERED)
def predicates(engine: Engine, qualifier: Value, name: Value) -> Result:
    """What a module defines or imports; for any module, only what it defines."""
    modules, is_open = engine.database.modules, type(qualifier) is Var
    chosen = list(modules.known.values()) if is_open else [modules.named(as_atom(qualifier))]
    return (
        [
            Term(":", module.name, indicator(*key))
            for module in chosen
            for key in _names(engine, module, name)
            if not (is_open and key in module.imports)
        ],
    )
