"""The clauses that sources have given, kept with their places so that a file can be loaded anew.

Clauses wait here, and `install` brings the database up to date before anything runs.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from fcp_orpar.engine.database.goals import OWN_BODY, renamed
from fcp_orpar.engine.database.images import Batch
from fcp_orpar.engine.database.modules import Module
from fcp_orpar.engine.database.protected import is_protected
from fcp_orpar.engine.engine import Engine
from fcp_orpar.loader.errors import Place
from fcp_orpar.loader.matching import no_match_clause
from fcp_orpar.loader.unsupported import NAMES, PREDICATES, check_arithmetic, predicate_refusal
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.errors import indicator, permission_error
from fcp_orpar.terms.keys import Key
from fcp_orpar.terms.walk import names_in

# Any file may add to these without a declaration, and so may a running program.
_EXPANSIONS = {(name, arity) for name in ("term_expansion", "goal_expansion") for arity in (2, 4)}
_OPEN_HOOKS = {
    "user": {*_EXPANSIONS, ("file_search_path", 2), ("portray", 1), ("message_hook", 3)},
    "prolog": {("message", 3), ("error_message", 3), ("message_context", 3)},
    "error": {("has_type", 2)},
    "clpfd": {("run_propagator", 2)},
}


class Entry(NamedTuple):
    source: str
    place: Place
    context: Module  # of the body
    head: Value | Batch
    body: Value = "true"


@dataclass(eq=False, repr=False)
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
        self.engine = engine
        self.database = engine.database
        self.modules = engine.database.modules
        self.translator = engine.database.translator
        self.definitions: dict[tuple[Module, Key], Definition] = {}
        self.modes: dict[Key, list[Value]] = {}  # as meta_predicate/1 gave them, by symbol
        self._waiting: dict[Definition, None] = {}
        self._unsupported: list[tuple[Definition, Entry]] = []  # clauses that mention such a name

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
        module = self.modules.writable(module)
        if (origin := module.imports.get(key)) is not None:
            symbol = self.modules.declare(module, key)
            owner, name = self.modules.owners.get(symbol, (origin, symbol[0]))
            theirs = self.definitions.get((owner, (name, key[1])))
            if self.is_dynamic(symbol) or (theirs is not None and theirs.multifile):
                return self.definition(owner, (name, key[1]), place)
            self.engine.warn(f"{place}: warning: {key[0]}/{key[1]} overrides the import from {origin.name}")
            self.modules.forget_import(module, key)
        definition = self.definitions.setdefault((module, key), Definition(module, key))
        self.database.define(self.flat(definition))
        if key in _OPEN_HOOKS.get(module.name, ()) and not definition.multifile:
            definition.multifile = True
            self.database.make_dynamic(self.flat(definition))
        return definition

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
        self._unsupported = [each for each in self._unsupported if each[1].source != source]
        for definition in list(self.definitions.values()):
            others = [entry for entry in definition.entries if entry.source != source]
            if len(others) == len(definition.entries):
                continue
            if others or definition.multifile or self.is_dynamic(self.flat(definition)):
                self.replace(definition, others)
            else:
                self._forget(definition.module, definition.key, self.flat(definition))

    def import_into(self, module: Module, origin: Module, key: Key, alias: str, place: Place) -> None:
        modules, local = self.modules, (alias, key[1])
        module = modules.writable(module)
        if origin.is_library and key in self.database.library and key not in origin.names:
            symbol = self.database.library_alias(key)
        else:
            symbol = modules.declare(origin, key)[0]
        if module is origin or module.names.get(local, alias if module is modules.user else None) == symbol:
            return
        if (
            (own := modules.own(module, local))
            and local not in module.imports
            and self._is_empty(module, local)
        ):
            self._forget(module, local, own)
        if modules.own(module, local) is not None:
            clash = f"{alias}/{key[1]} is not imported from {origin.name}: {module.name} already has one"
            self.engine.warn(f"{place}: warning: {clash}")
            return
        module.imports[local] = origin.imports.get(key, origin)
        modules.bind(module, local, symbol)

    def _is_empty(self, module: Module, key: Key) -> bool:
        """It has only been declared."""
        definition, predicate = (
            self.definitions.get((module, key)),
            self.database.predicates[self.modules.declare(module, key)],
        )
        return not (definition and definition.entries) and not self.database.stored.clause_count(predicate)

    def _forget(self, module: Module, key: Key, symbol: Key) -> None:
        if (definition := self.definitions.pop((module, key), None)) is not None:
            self._waiting.pop(definition, None)
        self.database.remove(symbol)

    def empty(self, module: Module) -> None:
        """Take away its predicates and its imports."""
        for key in list(module.names):
            if key in module.imports:
                self.modules.forget_import(module, key)
            else:
                self._forget(module, key, self.modules.declare(module, key))

    def install(self) -> None:
        while self._waiting:
            definition = next(iter(self._waiting))
            del self._waiting[definition]
            self._install(definition)
        self.database.link()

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
                self.engine.notice(body)
                if not NAMES.isdisjoint(names_in(body)):
                    self._unsupported.append((definition, entry))
                if context is not definition.module:
                    body = Term(":", context.name, body)
                elif context is not self.modules.user:
                    body = Term(OWN_BODY, context.name, body)
            database.add_clause(head if flat == definition.key else renamed(head, flat[0]), body)
        if definition.matching and entries:
            head, body = no_match_clause(definition.key)
            database.add_clause(renamed(head, flat[0]), body)

    def refuse_unsupported_calls(self, source: str) -> None:
        """Those of an imported module wait until something mentions their predicate, however indirectly."""
        if not self._unsupported:
            return
        used, clauses = self._mentioned_from(source), self._unsupported
        self._unsupported = [each for each in clauses if each[0] not in used]
        for entry in (entry for definition, entry in clauses if definition in used):
            if not self.database.defines(("$function", 3)):
                check_arithmetic(entry.body, entry.place)
            self.translator.goal(entry.context, entry.body)
            for module, key in self.translator.called:
                if key in PREDICATES and self.modules.visible(module, key) is None:
                    raise predicate_refusal(key, entry.place)

    def _mentioned_from(self, source: str) -> set[Definition]:
        """By name alone, and in data too, as that may be called."""
        pending, by_name = [], defaultdict(list)
        for each in self.definitions.values():
            is_root = each.module is self.modules.user or each.multifile
            if is_root or any(entry.source == source for entry in each.entries):
                pending.append(each)
            else:
                by_name[each.key[0]].append(each)
        found = set(pending)
        while pending and by_name:
            for entry in pending.pop().entries:
                for name in () if type(entry.head) is Batch else names_in([entry.head, entry.body]):
                    pending += (reached := by_name.pop(name, []))
                    found.update(reached)
        return found
