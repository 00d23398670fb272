"""Frozen states: the driver's machine as bytes, from which explorers trace.

An explorer boots the library by itself. The program, the store and the stacks are sent when the driver
shares work, less what has not changed since they were last sent.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain, repeat, starmap, zip_longest
from typing import Any

from fcp_orpar.engine.atoms import MELTED, SHARED
from fcp_orpar.engine.core import Core
from fcp_orpar.engine.stacks import freeze_stacks, frozen_size, melt_stacks
from fcp_orpar.engine.world import World
from fcp_orpar.loader import assembly
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.instructions.code import CODE_TOP, LABEL_TOP
from fcp_orpar.machine.paths.accesses import AVOIDED
from fcp_orpar.machine.paths.handover import GIVE_UP
from fcp_orpar.machine.paths.steering import rebuild_indexes
from fcp_orpar.machine.primitives.bags import WANT_PATHS
from fcp_orpar.machine.words import PROGRAM
from fcp_orpar.terms import Term
from fcp_orpar.terms.operators import Operators
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.ages import LONG_CHAIN
from fcp_orpar.tracer.checks import check_program, check_stacks
from fcp_orpar.tracer.pages import Runs, changed_pages, with_pages
from fcp_orpar.tracer.stores import Store, StoreFreezer, StoreMelter
from fcp_orpar.tracer.tables import TableFreezer, TableMelter


def _library_ends() -> tuple[int, int]:
    library = assembly.library()
    return L.CODE + len(library.code), L.LABELS + len(library.labels)


class Freezer:
    def __init__(self, engine: World) -> None:
        self._engine = engine
        self.count = self.copied = 0  # states, and their bytes
        self.start_afresh()

    def start_afresh(self) -> None:
        """The next state is for explorers that have seen none."""
        self._atoms = len(assembly.library().atoms)
        self._epoch = self._engine.atoms.epoch
        self._program: object = None
        self._store = StoreFreezer(self._engine.memory)
        self._tables = TableFreezer(self._engine)
        self._stacks: list[bytes] = []

    def _first_record(self, kept: int) -> int:
        """Explorers read the path above all their work only to name answers, and to recognise a chain."""
        return 0 if self._engine.memory[WANT_PATHS] else max(kept - LONG_CHAIN, 0)

    def cost(self, kept: int) -> int:
        """The bytes that the next frozen state has to copy, leaving out the program."""
        return (
            frozen_size(self._engine.memory, self._first_record(kept))
            + self._store.cost()
            + self._tables.cost()
        )

    def freeze(self, give_up: int, avoided: int = 0, kept: int = 0) -> tuple[int, int, bytes]:
        """Returns the state's number, how many atoms it has, and the notice that carries it.

        `kept` is the length of the path above the oldest choice point that is given away.
        """
        engine, memory = self._engine, self._engine.memory
        if self._epoch != engine.atoms.epoch:
            self._epoch, self._atoms, self._program = engine.atoms.epoch, engine.atoms.permanent, None
        version = (engine.database.linker.version, engine.settings_version)
        program = self._freeze_program() if version != self._program else None
        atoms = [self._atoms, engine.atoms.since(self._atoms)]
        stacks = freeze_stacks(memory, (), self._first_record(kept))
        engine.atoms.pin(SHARED, engine.atoms.count)
        pages = list(starmap(changed_pages, zip_longest(self._stacks, stacks, fillvalue=b"")))
        self._program, self._stacks, self._atoms = version, stacks, engine.atoms.count
        self.count += 1
        settings = [give_up, memory[WANT_PATHS], memory[R.DEPTH], avoided]
        store, tables = self._store.freeze(), self._tables.freeze()
        notice = M.pack([M.FROZEN, self.count, atoms, program, store, pages, settings, tables])
        self.copied += max(sum(map(len, stacks)), len(notice))
        return self.count, self._atoms, notice

    def _freeze_program(self) -> list[Any]:
        engine, memory = self._engine, self._engine.memory
        code, labels = _library_ends()
        flags = engine.heap.encode([Term("-", *pair) for pair in engine.flags.items()], 0, {})
        return [
            memory.read(PROGRAM.start, PROGRAM.end),
            memory.read(code, memory[CODE_TOP]),
            memory.read(labels, L.LABELS + 8 * memory[LABEL_TOP]),
            engine.operators.rows(),
            flags.tobytes(),
        ]


@dataclass
class Frozen:
    atoms: int
    names: list[str | None]  # of those atoms, and perhaps of later ones
    program: list[Any]
    store: Store
    stacks: list[bytes]
    give_up: int
    want_paths: int
    depth: int
    avoided: int
    tables: list[bytes]


class Melter:
    def __init__(self, core: Core) -> None:
        self._core = core
        self.states: dict[int, Frozen] = {}
        self.newest = 0
        self.copied = 0  # bytes of stacks
        self._names = list(assembly.library().atoms)  # the driver's atoms
        self._shared_atoms = len(self._names)  # how many of them the machine has
        self._melted_names = self._names
        self._program: list[Any] = []
        self._store = StoreMelter(core.memory)
        self._tables = TableMelter(core)
        self._stacks: list[bytes] = []
        self._melted: object = None

    def receive(
        self,
        number: int,
        atoms: list[Any],
        program: list[Any] | None,
        store: list[Any],
        pages: list[Runs],
        settings: list[int],
        tables: list[bytes] | None,
    ) -> None:
        if atoms[0] < len(self._names):  # the driver has collected some
            self._names = self._names[: atoms[0]]
        self._names += atoms[1]
        self._program = program or self._program
        earlier = chain(self._stacks, repeat(b""))
        self._stacks = list(map(with_pages, earlier, pages))
        self.copied += sum(map(len, self._stacks))
        clauses = self._store.receive(*store)
        give_up, want_paths, depth, avoided = settings
        parts = (clauses, self._stacks, give_up, want_paths, depth, avoided, self._tables.receive(tables))
        self.states[number] = Frozen(len(self._names), self._names, self._program, *parts)
        self.newest = number

    @property
    def program(self) -> object:
        """The one that the machine has: the same object until another is melted."""
        return self._melted

    @property
    def can_copy(self) -> bool:
        return not self._core.tables.are_being_read

    def own_atoms(self) -> list[str | None]:
        return self._core.atoms.since(self._shared_atoms)

    def copy(self) -> list[Any]:
        """This machine's search, for another that has the same frozen state."""
        self.copied += frozen_size(self._core.memory)
        return [freeze_stacks(self._core.memory), self.own_atoms()]

    def melt(self, state: Frozen, copy: list[Any] | None = None) -> None:
        core, memory = self._core, self._core.memory
        stacks, atoms = copy or (state.stacks, [])
        kept = self._shared_atoms if self._melted_names is state.names else core.atoms.permanent
        loses_atoms = core.atoms.count > min(kept, state.atoms)
        core.atoms.truncate(min(kept, state.atoms))
        core.atoms.extend(state.names[core.atoms.count : state.atoms] + atoms)
        core.atoms.pin(MELTED, state.atoms)
        self._shared_atoms, self._melted_names = state.atoms, state.names
        if self._melted is not state.program:
            self._melt_program(*state.program)
        check_stacks(memory, stacks)
        melt_stacks(memory, stacks)
        self.copied += sum(map(len, stacks))
        self._store.melt(state.store)
        self._tables.melt(state.tables, state.program, loses_atoms)
        self._melted = state.program
        if copy:
            memory.call(rebuild_indexes)
        memory[GIVE_UP], memory[WANT_PATHS], memory[AVOIDED] = state.give_up, state.want_paths, state.avoided

    def _melt_program(
        self, registers: bytes, code: bytes, labels: bytes, rows: list[Any], flags: bytes
    ) -> None:
        core, memory = self._core, self._core.memory
        code_start, labels_start = _library_ends()
        check_program(registers, code_start + len(code), labels_start + len(labels))
        memory.write(PROGRAM.start, registers)
        memory.write(code_start, code)
        memory.write(labels_start, labels)
        core.hot.interpret_from((labels_start - L.LABELS) // 8)
        core.operators = Operators(rows)
        core.flags = dict(pair.args for pair in core.decode(flags))
