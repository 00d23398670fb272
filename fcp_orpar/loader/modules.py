"""Modules over the database's one namespace.

A predicate of module `m` has the flat name `'m:name'`, except that an exported one takes its own name while
that is free. What a module neither defines nor imports is looked up under its own name: in `user`, and then
in the library. Goals that are built at run time find the same names in tables that `publish` keeps.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from fcp_orpar.builtins.arguments import is_compound
from fcp_orpar.engine.database.database import Database
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.keys import Key


@dataclass(eq=False)
class Module:
    name: str
    exports: list[Key] = field(default_factory=list)
    names: dict[Key, str] = field(default_factory=dict)  # the flat names of its own and imported predicates
    imports: dict[Key, Module] = field(default_factory=dict)
    assumed: set[Key] = field(default_factory=set)  # what translated clauses have looked up here
    uses_libraries: bool = False  # so it means theirs, even where `user` has a predicate of that name


class Modules:
    def __init__(self, database: Database) -> None:
        self._database = database
        self.user = Module("user")
        self.known = {"user": self.user, "system": self.user}
        self.claims: dict[Key, Module] = {}  # exported predicates that have their own names
        self.meta: dict[Key, str] = {}  # by flat name
        self.hidden: dict[Key, str] = {}  # other names for the library predicates that `user` redefines
        self.outdated = False  # a clause was translated with a name that has changed since
        self._changed = False

    def named(self, name: str) -> Module:
        if name not in self.known:
            self.known[name] = Module(name)
            self._changed = True
        return self.known[name]

    def strip(self, module: Module, term: Value) -> tuple[Module, Value]:
        while is_compound(term, ":", 2) and type(term.args[0]) is str:
            module, term = self.named(term.args[0]), term.args[1]
        return module, term

    def bind(self, module: Module, key: Key, name: str) -> None:
        if module.names.get(key) != name:
            self.outdated |= key in module.assumed and module.names.get(key, key[0]) != name
            module.names[key] = name
            self._changed = True

    def declare(self, module: Module, key: Key) -> Key:
        """The flat key of a predicate, which is from now on the module's own unless it is imported."""
        if module is not self.user and key not in module.names:
            database = self._database
            taken = key in self.claims or key in database.library or database.defines(key)
            if key in module.exports and not taken:
                self.claims[key] = module
                self.bind(module, key, key[0])
            else:
                self.bind(module, key, f"{module.name}:{key[0]}")
        return module.names.get(key, key[0]), key[1]

    def hide(self, key: Key) -> None:
        if key not in self.hidden:
            self.hidden[key] = self._database.library_alias(key)
            self.outdated |= len(self.known) > 2
            self._changed = True

    def flat_name(self, module: Module, key: Key) -> str:
        module.assumed.add(key)
        return module.names.get(key) or (self.hidden.get(key, key[0]) if module.uses_libraries else key[0])

    def forget_import(self, module: Module, key: Key) -> None:
        del module.imports[key], module.names[key]
        self.outdated = self._changed = True

    def evict(self, key: Key) -> Module:
        """Give an exported predicate its qualified name, because `user` wants the plain one."""
        owner = self.claims.pop(key)
        flat = f"{owner.name}:{key[0]}"
        for module in self.known.values():
            for alias, name in list(module.names.items()):
                if (name, alias[1]) == key:
                    self.bind(module, alias, flat)
        if key in self.meta:
            self.meta[flat, key[1]] = self.meta.pop(key)
        return owner

    def declare_meta(self, module: Module, key: Key, spec: str) -> None:
        self.meta[self.declare(module, key)] = spec
        self.outdated = self._changed = True

    def publish(self) -> None:
        if not self._changed:
            return
        self._changed = False
        modules = [module for module in self.known.values() if module is not self.user]
        tables: dict[Key, list[tuple[Value, ...]]] = {
            ("$module", 1): [(module.name,) for module in modules],
            ("$uses_libraries", 1): [(module.name,) for module in modules if module.uses_libraries],
            ("$visible", 4): [
                (*key, each.name, name) for each in modules for key, name in each.names.items()
            ],
            ("$exports", 2): [
                (each.name, [Term("/", *key) for key in each.exports]) for each in modules if each.exports
            ],
            ("$hidden", 3): [(*key, alias) for key, alias in self.hidden.items()],
            ("$declared_meta", 3): [(*key, list(spec)) for key, spec in self.meta.items()],
        }
        for key, rows in tables.items():
            self._database.make_dynamic(key)
            self._database.clear(key)
            self._database.add_facts(key[0], rows)
