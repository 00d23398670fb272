"""Telling the machine what names mean in each module, for the goals that are built at run time.

`machine/store/links.py` has the layout. A goal with no module is for `user`. So the plain name of a
predicate that `user` imports, or that wants its arguments qualified, leads to a bridge: a clause that makes
the call as the compiler would have.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable

from fcp_orpar.compiler import compile_predicate
from fcp_orpar.engine.database.goals import Translator, general_head
from fcp_orpar.engine.database.meta import TRANSPARENT, WITH_CONTEXT
from fcp_orpar.engine.database.modules import Module, Modules
from fcp_orpar.engine.database.symbols import LIBRARY_PREFIX, Symbols
from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine.store import links as K
from fcp_orpar.machine.store import records as S
from fcp_orpar.terms.keys import Key


class Publisher:
    def __init__(self, memory: Memory, symbols: Symbols, modules: Modules, translator: Translator) -> None:
        self._memory = memory
        self._symbols = symbols
        self._modules = modules
        self._translator = translator
        self._links: dict[tuple[Module, Key], tuple[Key | None, bool]] = {}
        self._specs: dict[Key, str | None] = {}
        self._bridged: set[Key] = set()

    def publish(self, keys: Iterable[Key]) -> None:
        for key in sorted(keys):
            if key not in self._modules.owners:
                self._link_modules(key)
                self._bridge(key)
            self.describe(key)

    def describe(self, symbol: Key) -> None:
        modules = self._modules
        spec, owner = modules.spec(symbol), modules.owners.get(symbol)
        if symbol in self._specs:
            if self._specs[symbol] == spec:
                return
        elif spec is None and owner is None and symbol not in self._symbols.library:
            return
        self._specs[symbol] = spec
        cell, kinds = self._symbols.constant, spec if spec in (None, TRANSPARENT, WITH_CONTEXT) else [*spec]
        fields = {K.ABOUT_KINDS: cell(kinds) if kinds else 0}
        if owner is not None:
            fields |= {K.ABOUT_HOME: cell(owner[0].name), K.ABOUT_NAME: cell(owner[1])}
        elif symbol[0].startswith(LIBRARY_PREFIX):
            fields[K.ABOUT_NAME] = cell(symbol[0].removeprefix(LIBRARY_PREFIX))
        self._rewrite(symbol, fields)

    def _fields(self, key: Key) -> array[int]:
        about = self._memory[self._symbols.record(key) + S.PREDICATE_ABOUT]
        return array("q", self._memory.read(about, about + K.ABOUT_LINKS + 8) if about else [0] * 4)

    def _rewrite(self, key: Key, changes: dict[int, int]) -> None:
        fields, linker = self._fields(key), self._symbols.linker
        for offset, value in changes.items():
            fields[offset >> 3] = value
        self._set(key, S.PREDICATE_ABOUT, linker.keep(fields) if any(fields) else 0)
        linker.version += 1

    def _set(self, key: Key, offset: int, value: int) -> None:
        self._memory[self._symbols.record(key) + offset] = value
        self._memory[S.VERSION] += 1

    def _link_modules(self, key: Key) -> None:
        modules, symbols = self._modules, self._symbols
        for module in modules.concerned(key):
            target, is_own = modules.visible(module, key), modules.own(module, key) is not None
            usual = key if module is modules.user else modules.visible(modules.user, key)
            if target == usual and (module is modules.user or not is_own):
                target = None
            link = (target, is_own and target is not None)
            if self._links.get((module, key), (None, False)) == link:
                continue
            self._links[module, key] = link
            record, following = symbols.record(target) if target else 0, self._fields(key)[K.ABOUT_LINKS >> 3]
            node = array("q", [symbols.constant(module.name), record, link[1], following])
            self._rewrite(key, {K.ABOUT_LINKS: symbols.linker.keep(node)})
            if target is not None:
                self.describe(target)

    def _bridge(self, key: Key) -> None:
        modules, symbols = self._modules, self._symbols
        symbol = modules.own(modules.user, key)
        if symbol is not None and (symbol != key or modules.meta.get(key, TRANSPARENT) != TRANSPARENT):
            head = general_head(key)
            label = symbols.new_label() if symbol == key else symbols.predicate(key).label
            clause = (head, self._translator.goal(modules.user, head))
            symbols.linker.install(compile_predicate(label, key[1], [clause], symbols))
            self._set(key, S.PREDICATE_LABEL, label)
            self._bridged.add(key)
        elif key in self._bridged:
            self._bridged.remove(key)
            if symbol is None:
                symbols.link_undefined(symbols.predicate(key))
            in_library = symbols.library.get(key, (0, 0))[symbols.coroutining]
            self._set(key, S.PREDICATE_LABEL, in_library if symbol is None else symbols.predicate(key).label)

    def restore_bridges(self) -> None:
        """After the library's names have been linked anew."""
        for key in sorted(self._bridged):
            self._bridge(key)
