"""Fingerprints: of the program and the goal, which no release may change, and of the call numbering."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from itertools import chain

from fcp_orpar.builtins.functions import Function
from fcp_orpar.engine.database.goals import renamed
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import INT
from fcp_orpar.machine.heap.globals import LASTING_TOP
from fcp_orpar.machine.store import records as S
from fcp_orpar.native.cache import source_digest
from fcp_orpar.native.regions.options import BEFORE_TIERS
from fcp_orpar.search.goals import Goal
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.terms.flat import flatten
from fcp_orpar.tracer.messages import pack


def _digest(parts: Iterator[Value]) -> str:
    digest = sha256()
    for part in parts:
        digest.update(pack(flatten(part)))
    return digest.hexdigest()[:32]


def _data(engine: Prolog) -> Iterator[Value]:
    """What directives, earlier queries and Python have put there. Names with a `$` are the library's."""
    database = engine.database
    dynamic = {
        (database.modules.shown(key), key[1]): each
        for key, each in database.predicates.items()
        if each.dynamic
    }
    for (shown, _), predicate in sorted(dynamic.items()):
        if not shown.startswith("$"):
            yield from ([renamed(head, shown), body] for head, body in database.stored.clauses_of(predicate))
    name, value = Var(), Var()
    with suppress(PrologError):
        found = engine.once(Term("findall", [name, value], Term("nb_current", name, value), Var()))
        pairs = [pair for pair in found.args[2] if not str(pair[0]).startswith("$")] if found else []
        yield from sorted(pairs, key=lambda pair: str(pair[0]))


def program_digest(engine: Prolog) -> str:
    """Of the text of the sources, wherever they are kept, and of the data."""
    texts = [each.digest for source in engine.loader.loaded for each in engine.loader.texts.get(source, ())]
    functions = sorted(each.name for each in engine.functions.values() if isinstance(each, Function))
    return _digest(chain([texts, functions], _data(engine)))


def goal_digest(engine: Prolog, goal: Goal, inputs: Value) -> str:
    asked = [goal.mode.name, goal.term, goal.inputs, list(goal.shown), inputs, engine.flags.get("argv", [])]
    return _digest(iter([asked]))


def _clause_numbers(engine: Prolog) -> Iterator[Value]:
    memory = engine.memory
    for _, predicate in sorted(engine.database.predicates.items()):
        if predicate.dynamic:
            yield [memory[predicate.record + end] for end in (S.PREDICATE_LOWEST, S.PREDICATE_HIGHEST)]
            yield engine.database.stored.numbers_of(predicate)


def numbering_digest(engine: Prolog) -> str:
    """A path counts calls in the library and in compiled control, so any other source may count otherwise."""
    modes = [int(engine.database.coroutining), int(engine.database.shares_constants)]
    modes.append((engine.hot.optimisations & BEFORE_TIERS).value)
    modes += [engine.memory[S.SHAPES_SEEN], engine.memory[S.SHAPES_COMPILED]]
    return _digest(chain([source_digest(""), modes], _clause_numbers(engine)))


def bits_digest(engine: Prolog) -> str:
    """Of the order in which predicates became dynamic and global variables lasting: it deals their bits."""
    memory, database = engine.memory, engine.database
    dynamic = sorted((key, each.record) for key, each in database.predicates.items() if each.dynamic)
    bits: list[Value] = [[*key, memory[record + S.PREDICATE_BIT]] for key, record in dynamic]
    keys = [memory[entry] for entry in range(L.GLOBALS, memory[LASTING_TOP], 16)]
    names = [each if each & 7 == INT else engine.atoms.by_number[each >> 3 & 0xFFFFFFFF] for each in keys]
    return _digest(iter([bits, names]))
