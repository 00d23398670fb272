"""The store of a frozen state. It is sent whole once, and then as patches of the predicates that change.

Whole leaves out the pages that are as the library has them, since every explorer has those.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from fcp_orpar.engine.memory import Memory
from fcp_orpar.loader import assembly
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store.patches import apply_patch, list_edited, write_patch
from fcp_orpar.tracer.checks import check_store, check_store_top, place_patch
from fcp_orpar.tracer.pages import Runs, changed_pages, with_pages


class Store(NamedTuple):
    whole: bytes  # as it was when it was last sent so
    patches: dict[int, bytes]  # the latest for each predicate that has changed since
    top: int
    generation: int


def _library_store() -> bytes:
    return bytes(assembly.library().store)


class StoreFreezer:
    """For explorers that have seen none yet."""

    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._version: int | None = None
        self._edits = 0

    def cost(self) -> int:
        """The bytes of the next, except for the first."""
        if self._version is None:
            return 0
        sizes = self._patch_sizes()
        return self._memory[S.TOP] - L.STORE if sizes is None else sum(sizes.values())

    def _patch_sizes(self) -> dict[int, int] | None:
        """By predicate. None if the whole store must be sent, or may as well be."""
        memory = self._memory
        if memory[S.VERSION] != self._version:
            return None
        if memory[S.EDITS] == self._edits:
            return {}
        edited = memory.words[memory[A.SCRATCH] >> 3 : memory.call(list_edited, self._edits) >> 3].tolist()
        sizes = {predicate: memory.call(write_patch, predicate, 0) for predicate in edited}
        return sizes if 2 * sum(sizes.values()) < memory[S.TOP] - L.STORE else None

    def freeze(self) -> list[Any]:
        """The arguments of `StoreMelter.receive`."""
        memory, sizes = self._memory, self._patch_sizes()
        self._version, self._edits = memory[S.VERSION], memory[S.EDITS]
        whole = (
            changed_pages(_library_store(), memory.read(L.STORE, memory[S.TOP])) if sizes is None else None
        )
        start = memory[A.SCRATCH]
        patches = [memory.read(start, start + memory.call(write_patch, each, start)) for each in sizes or ()]
        return [whole, patches, memory[S.TOP], memory[S.GENERATION]]


class StoreMelter:
    """The indexes that an explorer builds for itself last until their predicate changes."""

    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._newest = Store(b"", {}, 0, 0)
        self._whole: bytes | None = None  # what the machine has
        self._patches: dict[int, bytes] = {}

    def receive(self, whole: Runs | None, patches: list[bytes], top: int, generation: int) -> Store:
        earlier = self._newest if whole is None else Store(with_pages(_library_store(), whole), {}, 0, 0)
        fresh = {int.from_bytes(patch[:8], "little"): patch for patch in patches}
        self._newest = Store(earlier.whole, earlier.patches | fresh, top, generation)
        return self._newest

    def melt(self, store: Store) -> None:
        memory = self._memory
        check_store_top(memory, store.whole, store.top)
        can_patch = self._patches.keys() <= store.patches.keys() and store.top <= memory[S.OWN_FLOOR]
        if self._whole is not store.whole or not can_patch:
            self._melt_whole(store.whole)
        memory[S.TOP], memory[S.GENERATION] = store.top, store.generation
        for predicate, patch in store.patches.items():
            if self._patches.get(predicate) is not patch:
                memory.call(apply_patch, *place_patch(memory, patch))
                self._patches[predicate] = patch

    def _melt_whole(self, whole: bytes) -> None:
        memory = self._memory
        check_store(memory, whole)
        memory.write(L.STORE, whole)
        memory.write(S.FREE_LISTS, bytes(S.BUCKETS - S.FREE_LISTS))  # those blocks are the driver's to use
        memory[S.OWN_FLOOR] = memory[A.STORE_END]
        self._whole, self._patches = whole, {}
