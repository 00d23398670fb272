"""Compiling the library and the stubs of built-ins, once plainly and once for coroutining."""

from __future__ import annotations

from collections.abc import Sequence

from fcp_orpar.compiler import compile_predicate
from fcp_orpar.compiler.dcg import translate_rule
from fcp_orpar.compiler.inlined import INLINED
from fcp_orpar.compiler.normalise import EXPANDED
from fcp_orpar.engine.boot import Library, empty_stacks
from fcp_orpar.engine.core import Core
from fcp_orpar.engine.database import system_code
from fcp_orpar.engine.database.database import Database
from fcp_orpar.engine.database.linker import LONGEST_POLL_INTERVAL
from fcp_orpar.engine.database.meta import CONTEXTUAL, META
from fcp_orpar.engine.database.predicate import Clause
from fcp_orpar.engine.flags import default_flags
from fcp_orpar.engine.hosted import Builtin
from fcp_orpar.engine.memory import SMALLEST_LIMIT
from fcp_orpar.library import COROUTINING_NAMES, FOLDER, OPERATORS
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.constraints.kinds import CODES
from fcp_orpar.machine.instructions.code import CODE_TOP, LABEL_TOP
from fcp_orpar.machine.primitives.attributes import ALWAYS_LOOKING, COROUTINING, WITH_DETOURS
from fcp_orpar.machine.run import POLL_INTERVAL
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.words import PROGRAM
from fcp_orpar.parser import Reader
from fcp_orpar.terms import Term, Var
from fcp_orpar.terms.keys import Key, key_of
from fcp_orpar.terms.operators import Operators

_KINDS = {("$guarded", 2): L.SEQUENTIAL | L.GUARD, ("$watched", 2): L.SEQUENTIAL, ("$probe", 3): L.CATCH}
_KINDS |= {("$first_answer", 3): L.BAG, ("$combinations", 1): L.SEQUENTIAL}
_KINDS |= {("$attempt", 2): L.SEQUENTIAL, ("$await_redo", 1): L.SEQUENTIAL}
_KINDS |= {("$truth", 2): L.BAG, ("$ending", 3): L.BAG | L.WHOLE}


class _LibraryDatabase(Database):
    def __init__(self, core: Core) -> None:
        super().__init__(core)
        self.shares_constants = False
        self.unresolved: set[Key] = set()

    def may_call_directly(self, name: str, arity: int) -> bool:
        """The library is compiled once, whatever is switched off."""
        return False

    def label_of(self, name: str, arity: int) -> int | None:
        """A hook that only a program defines is looked up when it is called."""
        if (name, arity) not in self.library:
            self.unresolved.add((name, arity))
            return None
        return self.library[name, arity][self.coroutining]


def _library_of(home: str) -> str:
    return home.removesuffix(".pl").partition("/")[0]


def read_library(homes: dict[Key, str]) -> dict[Key, list[Clause]]:
    """`homes` gets the name of each predicate's file."""
    predicates: dict[Key, list[Clause]] = {}
    flags = default_flags()
    for path in sorted(FOLDER.rglob("*.pl")):
        operators, home = Operators(), path.relative_to(FOLDER).as_posix()
        for row in OPERATORS.get(_library_of(home), ()):
            operators.define(*row)
        reader = Reader(path.read_text(encoding="utf-8"), operators, flags, path.name)
        while (read := reader.read()) is not None:
            term = translate_rule(read.term) if key_of(read.term) == ("-->", 2) else read.term
            head, body = term.args if key_of(term) == (":-", 2) else (term, "true")
            if homes.setdefault(key_of(head), home) != home:
                raise ValueError(f"{key_of(head)} is in both {home} and {homes[key_of(head)]}")
            predicates.setdefault(key_of(head), []).append((head, body))
    modules = sorted({_library_of(home).removeprefix("dcg_") for home in homes.values()})
    predicates["$library_module", 1] = [(Term("$library_module", name), "true") for name in modules]
    predicates["$fd_kind", 2] = [(Term("$fd_kind", *pair), "true") for pair in CODES.items()]
    return predicates


def _stubs() -> dict[Key, list[Clause]]:
    """What compiles in line is also a predicate, for `call/N`."""
    goals = [
        Term(name, *(Var() for _ in range(arity))) if arity else name
        for name, arity in sorted(INLINED | EXPANDED)
    ]
    cutting = {("once", 1), ("ignore", 1)}  # see `engine/database/settling.py`
    return {
        key_of(goal): [(goal, Term(",", goal, "$settle") if key_of(goal) in cutting else goal)]
        for goal in goals
    }


def compile_library(builtins: Sequence[Builtin], unresolved: set[Key] | None = None) -> Library:
    """`unresolved` gets the predicates that the library calls but does not define."""
    core = Core(16 * SMALLEST_LIMIT, builtins)
    memory = core.memory
    core.atoms.add_known()
    empty_stacks(core)
    memory[CODE_TOP] = L.CODE + 8  # the first word is the empty list of live slots
    memory[LABEL_TOP] = L.FIRST_FREE_LABEL
    memory[POLL_INTERVAL] = LONGEST_POLL_INTERVAL
    memory[S.TOP] = S.FIRST_BLOCK
    database = _LibraryDatabase(core)
    linker = database.linker
    linker.install(system_code.fixed_labels())
    code, labels = system_code.system_predicates(linker.new_label)
    linker.install(code)
    for number, builtin in enumerate(builtins):
        label = labels[builtin.name, len(builtin.modes)] = linker.new_label()
        linker.install(system_code.hosted_predicate(label, builtin.name, len(builtin.modes), number))
    homes: dict[Key, str] = {}
    written = read_library(homes)
    if twice := written.keys() & (labels.keys() | INLINED):
        raise ValueError(f"the library redefines {twice}")
    written = _stubs() | written
    database.library = {key: (label, label) for key, label in labels.items()}
    # A library that makes attributed variables is compiled only for coroutining.
    once = {key for key, home in homes.items() if _library_of(home) in COROUTINING_NAMES}
    for key in written:
        label = linker.new_label()
        database.library[key] = (label, label if key in once else linker.new_label())
    for mode in (WITH_DETOURS, ALWAYS_LOOKING, 0):
        memory[COROUTINING] = mode
        for key, clauses in written.items():
            if (key in once) == (mode == WITH_DETOURS):
                label, kind = database.library[key][bool(mode)], _KINDS.get(key, 0)
                linker.install(compile_predicate(label, key[1], clauses, database, kind))
    database.link_library()
    for key in sorted((META.keys() | CONTEXTUAL) & database.library.keys()):
        database.publisher.describe(key)
    if unresolved is not None:
        unresolved |= database.unresolved
    return Library(
        core.atoms.names,
        memory.read(PROGRAM.start, PROGRAM.end),
        memory.read(L.CODE, memory[CODE_TOP]),
        memory.read(L.LABELS, L.LABELS + 8 * memory[LABEL_TOP]),
        memory.read(L.STORE, memory[S.TOP]),
        [(*key, plain, waking) for key, (plain, waking) in database.library.items()],
    )
