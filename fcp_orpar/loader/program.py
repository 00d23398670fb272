"""The clauses that sources have given, kept as written so that they can be translated again.

A clause may call what its module defines only further down, and a file may be loaded anew. So clauses wait
here, and `install` brings the database up to date before anything runs.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from fcp_orpar.engine.database.images import Batch
from fcp_orpar.engine.database.protected import is_protected
from fcp_orpar.engine.engine import Engine
from fcp_orpar.loader.errors import Place
from fcp_orpar.loader.goals import Translator, renamed
from fcp_orpar.loader.matching import no_match_clause
from fcp_orpar.loader.modules import Module, Modules
from fcp_orpar.loader.unsupported import predicate_refusal
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import indicator, permission_error
from fcp_orpar.terms.keys import Key


class Entry(NamedTuple):
    source: str
    place: Place
    context: Module  # of the body
    head: Value | Batch
    body: Value = "true"


@dataclass(eq=False)
class Definition:
    module: Module
    key: Key
    entries: list[Entry] = field(default_factory=list)
    installed: int = 0  # how many of the entries the database has
    multifile: bool = False
    discontiguous: bool = False
    matching: bool = False  # written with `=>`

    def __str__(self) -> str:
        prefix = "" if self.module.name == "user" else f"{self.module.name}:"
        return f"{prefix}{self.key[0]}/{self.key[1]}"


class Program:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self.database = engine.database
        self.modules = Modules(engine.database)
        self.translator = Translator(self.modules, engine.database)
        self.definitions: dict[tuple[Module, Key], Definition] = {}
        self._waiting: dict[Definition, None] = {}
        self._unsupported: dict[tuple[Module, Key], Entry] = {}

    def flat(self, definition: Definition) -> Key:
        if definition.module is self.modules.user:
            return definition.key
        return self.modules.declare(definition.module, definition.key)

    def is_dynamic(self, flat: Key) -> bool:
        return self.database.defines(flat) and self.database.predicates[flat].dynamic

    def definition(self, module: Module, key: Key, place: Place) -> Definition:
        """The module's predicate, which takes the place of an imported one unless that is open to all."""
        if is_protected(key, self.database.library):
            raise permission_error("modify", "static_procedure", indicator(*key))
        if (origin := module.imports.get(key)) is not None:
            theirs = self.definitions.get((origin, key))
            if theirs is not None and (theirs.multifile or self.is_dynamic(self.flat(theirs))):
                return theirs
            self._engine.warn(f"{place}: warning: {key[0]}/{key[1]} overrides the import from {origin.name}")
            self.modules.forget_import(module, key)
            if (bridge := self.definitions.get((module, key))) is not None:
                self.replace(bridge, [])
        if module is self.modules.user and key in self.modules.claims:
            self._evict(key)
        if module is self.modules.user and key in self.database.library:
            self.modules.hide(key)
        definition = self.definitions.setdefault((module, key), Definition(module, key))
        self.database.define(self.flat(definition))
        return definition

    def _evict(self, key: Key) -> None:
        dynamic = self.is_dynamic(key)
        evicted = self.definitions.get((self.modules.evict(key), key))
        self.database.remove(key)
        if evicted is not None:
            if dynamic:
                self.database.make_dynamic(self.flat(evicted))
            self.replace(evicted, evicted.entries)

    def add(self, definition: Definition, entry: Entry) -> None:
        if definition.matching and definition.installed:
            self.replace(definition, definition.entries)
        definition.entries.append(entry)
        self._waiting[definition] = None

    def replace(self, definition: Definition, entries: list[Entry]) -> None:
        self.database.clear(self.flat(definition))
        definition.entries, definition.installed = entries, 0
        self._waiting[definition] = None

    def unload(self, source: str) -> None:
        self._unsupported = {
            call: entry for call, entry in self._unsupported.items() if entry.source != source
        }
        for name, definition in list(self.definitions.items()):
            others = [entry for entry in definition.entries if entry.source != source]
            if len(others) == len(definition.entries):
                continue
            if others or definition.multifile or self.is_dynamic(self.flat(definition)):
                self.replace(definition, others)
            else:
                self.database.remove(self.flat(definition))
                self._waiting.pop(definition, None)
                del self.definitions[name]

    def import_into(self, module: Module, origin: Module, key: Key, alias: str, place: Place) -> None:
        modules, local = self.modules, (alias, key[1])
        name = modules.declare(origin, key)[0]
        if module is origin or module.names.get(local) == name:
            return
        own = self.definitions.get((module, local))
        if local in module.imports or (own is not None and own.entries):
            clash = f"{alias}/{key[1]} is not imported from {origin.name}: {module.name} already has one"
            self._engine.warn(f"{place}: warning: {clash}")
            return
        if module is modules.user and name != alias:
            # Goals that are built at run time look only for the plain name.
            args = [Var() for _ in range(key[1])]
            head = Term(alias, *args) if args else alias
            self.add(
                self.definition(module, local, place), Entry("", place, origin, head, renamed(head, name))
            )
        module.imports[local] = origin.imports.get(key, origin)
        modules.bind(module, local, name)

    def install(self) -> None:
        if self.modules.outdated:
            self.modules.outdated = False
            for definition in self.definitions.values():
                if definition.installed and self._can_translate_again(definition):
                    self.replace(definition, definition.entries)
        while self._waiting:
            definition = next(iter(self._waiting))
            del self._waiting[definition]
            self._install(definition)
        self.modules.publish()
        self.database.link()

    def _can_translate_again(self, definition: Definition) -> bool:
        """Not if that would undo an assert or a retract."""
        flat, entries = self.flat(definition), definition.entries[: definition.installed]
        if not self.database.defines(flat) or all(entry.body == "true" for entry in entries):
            return False
        count = self.database.stored.clause_count(self.database.predicates[flat])
        return not self.is_dynamic(flat) or count == len(entries)

    def _install(self, definition: Definition) -> None:
        database, flat = self.database, self.flat(definition)
        entries = definition.entries[definition.installed :]
        definition.installed = len(definition.entries)
        for entry in entries:
            context, head, body = entry.context, entry.head, entry.body
            if type(head) is Batch:
                database.add_batch(flat, head)
                continue
            if body != "true":
                self._engine.notice(body)
                body = self.translator.goal(context, body)
                for key in self.translator.unsupported:
                    self._unsupported.setdefault((context, key), entry)
            database.add_clause(head if flat == definition.key else renamed(head, flat[0]), body)
        if definition.matching and entries:
            head, body = no_match_clause(definition.key)
            database.add_clause(renamed(head, flat[0]), body)

    def refuse_unsupported_calls(self) -> None:
        calls, self._unsupported = self._unsupported, {}
        for (module, key), entry in calls.items():
            if key not in module.names and not self.database.defines(key):
                raise predicate_refusal(key, entry.place)
