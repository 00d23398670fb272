"""Modules: which predicate a name means in each.

The predicate `p` of module `m` is linked under the symbol `'m:p'`, and one of `user` under its own name.
A module looks a name up among its own predicates and its imports, then in its bases, and last in the library.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field
from typing import TypeAlias

from fcp_orpar.engine.database.meta import CONTEXTUAL, META, WITH_CONTEXT
from fcp_orpar.engine.database.symbols import LIBRARY_PREFIX, Symbols
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.errors import indicator, instantiation_error, type_error
from fcp_orpar.terms.keys import Key

Operator: TypeAlias = tuple[int, str, str]


@dataclass(eq=False, repr=False)
class Module:
    name: str
    bases: list[Module] = field(default_factory=list)
    names: dict[Key, str] = field(default_factory=dict)  # the symbols of its own and imported predicates
    imports: dict[Key, Module] = field(default_factory=dict)
    exports: list[Key] = field(default_factory=list)
    exported_operators: list[Operator] = field(default_factory=list)
    operators: dict[tuple[str, str], Operator] = field(default_factory=dict)  # its own, by position and name
    library_names: set[str] = field(default_factory=set)  # imported, so those of `user` do not hide them
    is_library: bool = False  # as `lists` in `lists:append(A, B, C)`
    origin: tuple[str, int] | None = None  # the file and line of its header

    def lineage(self) -> Iterator[Module]:
        """Itself and all that it inherits from, in the order of looking."""
        pending, seen = [self], set()
        while pending:
            if (module := pending.pop()) not in seen:
                seen.add(module)
                yield module
                pending += reversed(module.bases)


class Modules:
    def __init__(self, symbols: Symbols) -> None:
        self._symbols = symbols
        self.user = Module("user")
        self.system = Module("system", [self.user], is_library=True)
        self.known = {"user": self.user, "system": self.system}
        self.library_modules: frozenset[str] = frozenset()
        self.meta: dict[Key, str] = {}  # what the program declares, by symbol
        self.owners: dict[Key, tuple[Module, str]] = {}  # by symbol
        self.touched: set[Key] = set()  # names whose meaning may have changed in some module
        self._holders: defaultdict[Key, dict[Module, None]] = defaultdict(dict)  # that have had the name
        self._aliases: defaultdict[Key, set[Key]] = defaultdict(set)  # the names that a symbol has had
        self._unusual: dict[Module, None] = {}  # those that do not just inherit from `user`

    def copy_from(self, other: Modules) -> None:
        vars(self).update(deepcopy(vars(other), {id(other._symbols): self._symbols}))

    def named(self, name: str) -> Module:
        if name not in self.known:
            self.known[name] = Module(name, [self.user], is_library=name in self.library_modules)
        return self.known[name]

    def strip(self, module: Module, term: Value) -> tuple[Module, Value]:
        while type(term) is Term and term.name == ":" and len(term.args) == 2 and type(term.args[0]) is str:
            module, term = self.named(term.args[0]), term.args[1]
        return module, term

    def unqualify(self, module: Module, term: Value) -> tuple[Module, Value]:
        """As `strip`, but a qualifier that is no atom is an error."""
        module, term = self.strip(module, term)
        if type(term) is Term and term.name == ":" and len(term.args) == 2:
            bad = term.args[0]
            raise (
                type_error("module", bad) if type(bad) in (Term, list, int, float) else instantiation_error()
            )
        return module, term

    def writable(self, module: Module) -> Module:
        """What is given to `system` is for every module to see, as it is in `user`."""
        return self.user if module is self.system else module

    def declare(self, module: Module, key: Key) -> Key:
        """The symbol of a predicate, which is from now on the module's own unless it is imported."""
        module = self.writable(module)
        if module is not self.user and key not in module.names:
            symbol = f"{module.name}:{key[0]}"
            self.owners[symbol, key[1]] = (module, key[0])
            self.bind(module, key, symbol)
        return module.names.get(key, key[0]), key[1]

    def own(self, module: Module, key: Key) -> Key | None:
        """The symbol of a predicate that the module defines or imports."""
        module = self.writable(module)
        name = module.names.get(key, key[0] if module is self.user else None)
        if name is None or not (self._symbols.defines((name, key[1])) or name.startswith(LIBRARY_PREFIX)):
            return None
        return name, key[1]

    def bind(self, module: Module, key: Key, symbol: str) -> None:
        """Those that imported the name from the module, before it had a meaning there, follow."""
        earlier, module.names[key] = module.names.get(key), symbol
        self._holders[key][module] = None
        self._aliases[symbol, key[1]].add(key)
        self.touched.add(key)
        if earlier not in (None, symbol) and self.owners.get((str(earlier), key[1])) == (module, key[0]):
            for alias in list(self._aliases[str(earlier), key[1]]):
                for holder in list(self._holders[alias]):
                    if holder.names.get(alias) == earlier:
                        self.bind(holder, alias, symbol)

    def forget_import(self, module: Module, key: Key) -> None:
        del module.imports[key], module.names[key]
        self.touched.add(key)

    def declare_meta(self, module: Module, key: Key, spec: str) -> Key:
        symbol = self.declare(module, key)
        self.meta[symbol] = spec
        self.note_change(symbol)
        return symbol

    def note_change(self, symbol: Key) -> None:
        """A predicate has come, gone, or changed its kind."""
        self.touched.add(symbol)
        self.touched.update(self._aliases.get(symbol, ()))

    def reconsider(self, module: Module) -> None:
        """Its bases or its libraries have changed."""
        self._unusual[module] = None
        self.touched.update(key for each in self.known.values() for key in each.names)
        self.touched.update(key for key in self._symbols.predicates if key in self._symbols.library)

    def concerned(self, key: Key) -> list[Module]:
        """The modules in which the name may mean something else than a plain call of it does."""
        modules = list(self._holders.get(key, {}) | self._unusual)
        return [*modules, self.system] if key in self._symbols.library else modules

    def may_know(self, key: Key) -> bool:
        """If not, it is visible in no module. This is far quicker to tell."""
        return key in self._symbols.predicates or key in self._holders or key in self._symbols.library

    def visible(self, module: Module, key: Key) -> Key | None:
        """The symbol that a call in the module reaches."""
        in_library = key in self._symbols.library
        for each in module.lineage():
            if each is not self.system and (symbol := self.own(each, key)) is not None:
                return symbol
            if in_library and (each.is_library or key[0] in each.library_names):
                break
        if not in_library:
            return None
        return key if self.own(self.user, key) is None else (self._symbols.library_alias(key), key[1])

    def spec(self, symbol: Key) -> str | None:
        """Which arguments of a predicate depend on the caller's module; see `meta`."""
        if self._symbols.defines(symbol):
            return self.meta.get(symbol)
        key = (symbol[0].removeprefix(LIBRARY_PREFIX), symbol[1])
        return WITH_CONTEXT if key in CONTEXTUAL else META.get(key)

    def indicator(self, symbol: Key) -> Value:
        """As an error names it."""
        module, name = self.owners.get(symbol, (self.user, symbol[0]))
        plain = indicator(name, symbol[1])
        return plain if module is self.user else Term(":", module.name, plain)

    def shown(self, symbol: Key) -> str:
        """The name without its module, if that is enough for `user` to find it."""
        name = self.owners.get(symbol, (None, symbol[0]))[1]
        return name if self.user.names.get((name, symbol[1])) == symbol[0] else symbol[0]
