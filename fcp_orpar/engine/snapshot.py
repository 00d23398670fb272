"""All that a program has put in its machine, for another machine with the same memory limit."""

from __future__ import annotations

from typing import NamedTuple

from fcp_orpar.engine.query import Query
from fcp_orpar.engine.stacks import freeze_stacks, melt_stacks
from fcp_orpar.engine.world import World
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.instructions.code import CODE_TOP, LABEL_TOP
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.words import PROGRAM


class Snapshot(NamedTuple):
    atoms: list[str | None]  # beyond the library's
    areas: dict[int, bytes]  # by address
    stacks: list[bytes]  # which hold the global variables
    tables: list[bytes]


def take_snapshot(engine: World) -> Snapshot:
    Query(engine, L.TRUE_LABEL, []).close()  # puts any open query aside
    memory = engine.memory
    ends = {
        PROGRAM.start: PROGRAM.end,
        L.CODE: memory[CODE_TOP],
        L.LABELS: L.LABELS + 8 * memory[LABEL_TOP],
        L.STORE: memory[S.TOP],
    }
    areas = {start: memory.read(start, end) for start, end in ends.items()}
    return Snapshot(
        engine.atoms.since(engine.atoms.permanent), areas, freeze_stacks(memory), engine.tables.freeze()
    )


def restore_snapshot(engine: World, snapshot: Snapshot) -> None:
    """The machine must have only the library."""
    engine.atoms.extend(snapshot.atoms)
    for start, content in snapshot.areas.items():
        engine.memory.write(start, content)
    engine.hot.interpret_new_labels()
    melt_stacks(engine.memory, snapshot.stacks)
    engine.tables.melt(snapshot.tables)
