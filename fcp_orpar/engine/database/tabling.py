"""The code of tabled predicates, and which tables a change of the program outdates.

Calls of a tabled predicate go to a wrapper, and its clauses are linked under another name. `machine.tabling`
wants the aggregated arguments last, and a predicate that merges their old values with new ones.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce

from fcp_orpar.compiler import compile_predicate
from fcp_orpar.compiler.purity import UNKNOWN, subgoals
from fcp_orpar.engine.database.goals import Translator, general_head, renamed
from fcp_orpar.engine.database.meta import META
from fcp_orpar.engine.database.predicate import Clause, Mode, Predicate, Tabled
from fcp_orpar.engine.database.symbols import Symbols
from fcp_orpar.engine.tables import Tables
from fcp_orpar.machine import tabled as W
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.keys import Key, key_of

_CLAUSES, _MODED, _MERGE = "$tabled ", "$moded ", "$merge "
_HEADS = ("$tabled_heads", 3)
_ANY_CALL = ("$tabled_call", 1)
_RULES = {"first": W.FIRST, "last": W.LAST, "min": W.MIN, "max": W.MAX, "sum": W.SUM}


def predicate_of(goal: Key) -> Key:
    """From the name and arity that its tables have."""
    return goal[0].partition(" ")[2] or goal[0].removeprefix("$"), goal[1]


def _both(first: Value, second: Value) -> Term:
    return Term(",", first, second)


def _merging(mode: Mode, old: Var, new: Var, kept: Var) -> Value:
    def keep_old_if(test: Value) -> Term:
        return Term(";", Term("->", test, Term("=", kept, old)), Term("=", kept, new))

    if mode.name == "lattice":
        return Term(":", mode.module, Term(mode.predicate, old, new, kept))
    if mode.name == "po":
        return keep_old_if(Term(":", mode.module, Term(mode.predicate, old, new)))
    if mode.name == "sum":
        return Term("is", kept, Term("+", old, new))
    if mode.name in ("min", "max"):
        return keep_old_if(Term("@<" if mode.name == "min" else "@>", old, new))
    return Term("=", kept, old if mode.name == "first" else new)


def _merge_clause(key: Key, modes: Sequence[Mode]) -> Clause:
    old, new, kept = ([Var() for _ in modes] for _ in range(3))
    return Term(f"{_MERGE}{key[0]}/{key[1]}", *old, *new, *kept), reduce(
        _both, map(_merging, modes, old, new, kept)
    )


class Tabling:
    def __init__(
        self,
        symbols: Symbols,
        tables: Tables,
        translator: Translator,
        rules_of: Callable[[Predicate], list[Clause]],
    ) -> None:
        self._symbols = symbols
        self._tables = tables
        self._translator = translator
        self._rules_of = rules_of  # of a predicate in the store
        self.keys: dict[Key, None] = {}  # of the tabled predicates
        self.is_observed = False  # the program may ask which tables exist
        self._heads_changed = False
        self._changed: dict[Key, bool] = {}  # since the last link, and whether each could be called before

    def copy_from(self, other: Tabling) -> None:
        self.keys, self.is_observed = dict(other.keys), other.is_observed

    def declare(self, predicate: Predicate, tabled: Tabled | None) -> None:
        """It takes effect when the predicate is next linked."""
        if tabled == predicate.tabled:
            return
        self.note_change(predicate, bool(predicate.clauses) or predicate.in_store)
        if predicate.tabled is not None:
            self._tables.outdate(self._symbols.functor(*key_of(self._goal(predicate)[1])))
            del self.keys[predicate.key]
        predicate.tabled, predicate.clauses_label, self._heads_changed = tabled, 0, True
        if tabled is not None:
            predicate.clauses_label = self._label((_CLAUSES + predicate.key[0], predicate.key[1]))
            self.keys[predicate.key] = None

    def _label(self, key: Key) -> int:
        symbols = self._symbols
        return symbols.library[key][0] if key in symbols.library else symbols.add_to_library(key)

    def _install(self, clauses: Sequence[Clause], key: Key) -> None:
        self._symbols.linker.install(compile_predicate(self._label(key), key[1], clauses, self._symbols))

    def _goal(self, predicate: Predicate) -> tuple[Value, Value]:
        """A head, and the goal that its tables are made for."""
        assert predicate.tabled is not None
        head, modes = general_head(predicate.key), predicate.tabled.modes
        if not modes:
            return head, renamed(head, _CLAUSES + predicate.key[0])
        order = sorted(range(predicate.key[1]), key=lambda number: number in modes)
        return head, Term(_MODED + head.name, *(head.args[number] for number in order))

    def _spec(self, predicate: Predicate) -> int:
        assert predicate.tabled is not None
        spec = W.INCREMENTAL * predicate.tabled.incremental | W.OBSERVED * self.is_observed
        if modes := list(predicate.tabled.modes.values()):
            spec |= W.ORDER_MATTERS * any(mode.name not in ("min", "max") for mode in modes)
            spec |= (_RULES.get(modes[0].name, 0) if len(modes) == 1 else 0) << W.RULE_SHIFT
            merge = self._symbols.immediate(_merge_clause(predicate.key, modes)[0].name) or 0
            spec |= len(modes) << W.MODED_SHIFT | merge >> 3 << W.MERGE_SHIFT
        return spec

    def wrapper(self, predicate: Predicate) -> Clause:
        (head, goal), call, step = self._goal(predicate), Var(), Var()
        lookup = Term("$call_table", self._spec(predicate), call, step)
        return head, _both(Term("=", call, goal), _both(lookup, Term("$tabled", step, call)))

    def link(self, predicate: Predicate) -> None:
        """All but its own clauses."""
        assert predicate.tabled is not None
        key, symbols, self._heads_changed = predicate.key, self._symbols, True
        symbols.linker.install(compile_predicate(predicate.label, key[1], [self.wrapper(predicate)], symbols))
        if predicate.tabled.modes:
            head, goal = self._goal(predicate)
            self._install([(goal, renamed(head, _CLAUSES + key[0]))], key_of(goal))
            merge, body = self._merge(predicate)
            self._install([(merge, body)], key_of(merge))

    def _merge(self, predicate: Predicate) -> Clause:
        assert predicate.tabled is not None
        head, body = _merge_clause(predicate.key, list(predicate.tabled.modes.values()))
        return head, self._translator.body(predicate.key, body)

    def note_change(self, predicate: Predicate, was_callable: bool) -> None:
        if self._tables.exist:
            self._changed.setdefault(predicate.key, was_callable)

    def finish_linking(self) -> None:
        predicates = [self._symbols.predicates[key] for key in self.keys]
        if self._heads_changed:
            self._heads_changed = False
            goals = [(self._goal(each), self._spec(each)) for each in predicates]
            facts = [(Term(_HEADS[0], head, spec, goal), "true") for (head, goal), spec in goals]
            label = self._symbols.add_to_library(_HEADS)
            self._symbols.linker.install(compile_predicate(label, _HEADS[1], facts, self._symbols))
        if self._changed:
            changed, self._changed = self._changed, {}
            outdated = self._reaching({*changed, *[UNKNOWN] * any(changed.values())})
            for key in [
                _ANY_CALL,
                *(key_of(self._goal(each)[1]) for each in predicates if each.key in outdated),
            ]:
                self._tables.outdate(self._symbols.functor(*key))

    def _calls(self, key: Key) -> set[Key]:
        predicate = self._symbols.predicates.get(key)
        if predicate is None or not predicate.defined:
            return set()
        clauses = list(self._rules_of(predicate) if predicate.in_store else predicate.clauses)
        if predicate.tabled is not None and predicate.tabled.modes:
            clauses.append(self._merge(predicate))
        return {callee for _, body in clauses if body != "true" for callee, _ in subgoals(body, META)}

    def _reaching(self, changed: set[Key]) -> set[Key]:
        """Among what the tabled predicates may call, all that may call one of these."""
        callers: dict[Key, set[Key]] = {key: set() for key in self.keys}
        pending = list(self.keys)
        while pending:
            key = pending.pop()
            for callee in self._calls(key):
                pending += [callee] * (callee not in callers)
                callers.setdefault(callee, set()).add(key)
        found, pending = set(changed), list(changed)
        while pending:
            fresh = callers.get(pending.pop(), set()) - found
            found |= fresh
            pending += fresh
        return found
