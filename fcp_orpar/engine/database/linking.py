"""Keeping each predicate's code up to date with its clauses: compiled, or a walk of a table."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from fcp_orpar.compiler import compile_predicate
from fcp_orpar.compiler.conjunctions import Plan
from fcp_orpar.compiler.forms import Meters
from fcp_orpar.compiler.purity import Clauses
from fcp_orpar.engine.core import Core
from fcp_orpar.engine.database import system_code
from fcp_orpar.engine.database.conjunctions import is_outdated, make_plan
from fcp_orpar.engine.database.debugging import Debugging
from fcp_orpar.engine.database.goals import Translator
from fcp_orpar.engine.database.maps import MapSites
from fcp_orpar.engine.database.metering import Metering
from fcp_orpar.engine.database.modules import Modules
from fcp_orpar.engine.database.predicate import Clause, Predicate
from fcp_orpar.engine.database.publishing import Publisher
from fcp_orpar.engine.database.settling import Settling, has_urgent_cleanup
from fcp_orpar.engine.database.stored import Stored
from fcp_orpar.engine.database.symbols import Symbols
from fcp_orpar.engine.database.syntax import Syntax
from fcp_orpar.engine.database.tabling import Tabling
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.paths.speculation import EVERYTHING, WRITES
from fcp_orpar.machine.primitives.attributes import ALWAYS_LOOKING, COROUTINING
from fcp_orpar.machine.store import records as S
from fcp_orpar.native.regions.options import Optimisation
from fcp_orpar.terms import Value
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.terms.keys import Key
from fcp_orpar.terms.walk import names_in

_MOST_COMPILED_FACTS = L.MAX_CLAUSES - 1
# Rules that are asserted take about a millisecond each to compile, and may run only once.
_MOST_COMPILED_RULES = 500
_MOST_COMPILATIONS = 8
_ALLOWANCE = 1500  # clauses, for the whole program
_LARGEST_MEAN_CLAUSE = 4096  # bytes
_STATIC_ONLY = {"cut_clause", "cut_goal", "commit"}


class Linking(Symbols):
    def __init__(self, core: Core) -> None:
        super().__init__(core)
        self.stored = Stored(core)
        self.modules = Modules(self)
        self.syntax = Syntax(core, self.modules)
        self.translator = Translator(self.modules, self)
        self.publisher = Publisher(core.memory, self, self.modules, self.translator)
        self.tabling = Tabling(self, core.tables, self.translator, self.rules_of)
        self.settling = Settling()
        self._stale: dict[Key, Predicate] = {}
        self.debugging = Debugging(self)
        self.metering: Metering | None = None  # for a profile; set before anything is loaded
        self.has_conjunctions = False  # some clause or goal mentions `&`
        self.plan: Plan | None = None
        self.maps = MapSites(self)
        self.allowance = _ALLOWANCE
        self.relinks = 0  # how often all compiled code has gone out of date

    def may_call_directly(self, name: str, arity: int) -> bool:
        is_enabled = Optimisation.CLOSURES in self._core.hot.optimisations
        return is_enabled and (name, arity) not in self.modules.meta

    def link(self) -> None:
        """Bring the code of every changed predicate up to date."""
        if self._stale or self.modules.touched:
            self._translate_stale()
            self._withdraw_maps(self._stale.values())
        if self.has_conjunctions:
            self._plan_conjunctions()
        self._link_stale()
        self.tabling.finish_linking()

    def _translate_stale(self) -> None:
        self._publish_names()
        self._translate(self._stale.values())
        if self.settling.is_wanted:
            callers = sorted(self.settling.learn(self._stale.values()))
            self.refresh(callers)
            self._translate(self._stale[key] for key in callers if key in self._stale)

    def _translate(self, predicates: Iterable[Predicate]) -> None:
        for predicate in predicates:
            predicate.clauses = [] if predicate.in_store else self.translated(predicate)

    def _publish_names(self) -> None:
        keys, self.modules.touched = self.modules.touched, set()
        outdated = self.translator.outdated(keys)
        self.relinks += None in outdated
        self.refresh(sorted(key for key in outdated if key is not None))
        self.publisher.publish(keys)

    def refresh(self, keys: Iterable[Key]) -> None:
        """Have these predicates translated and compiled again, if they run as compiled code."""
        for key in filter(self.defines, keys):
            if not (predicate := self.predicates[key]).in_store or self.compiled_label(predicate):
                self._stale[key] = predicate

    def translated(self, predicate: Predicate) -> list[Clause]:
        clauses = self.stored.clauses_of(predicate)
        return [
            (head, self.settling.body(self.translator.body(predicate.key, body))) for head, body in clauses
        ]

    def rules_of(self, predicate: Predicate) -> list[Clause]:
        """Of one in the store, translated. A large one that was loaded with no rule is taken to have none."""
        is_data = not predicate.has_rules and self.stored.clause_count(predicate) > _MOST_COMPILED_FACTS
        return [] if is_data else self.translated(predicate)

    def link_for_query(self) -> None:
        """As `link`, with the sites of a parallel maplist."""
        self.link()
        self._stale |= {key: self.predicates[key] for key in self.maps.find()}
        self._link_stale()

    def _withdraw_maps(self, changed: Iterable[Predicate]) -> None:
        if (withdrawn := self.maps.withdraw(changed)) is not None:
            self._stale |= {key: self.predicates[key] for key in sorted(withdrawn) if self.defines(key)}
            self.relinks += 1  # a query may have had sites too

    def _link_stale(self) -> None:
        while self._stale:
            predicate = self._stale.pop(next(iter(self._stale)))
            self._memory[WRITES] |= EVERYTHING
            if predicate.tabled is not None:
                self.tabling.link(predicate)
            elif self.debugging.wraps(predicate):
                self.debugging.link_wrapper(predicate)
            if predicate.in_store:
                self._link_table(predicate)
                self._compile_dynamic(predicate)
            elif self.is_table(predicate):
                self.stored.refill(predicate)
                self._link_table(predicate)
            else:
                self._compile(predicate, self.label_of_clauses(predicate), self.planned_clauses(predicate))
                self._set_flags(predicate, 0)

    def label_of_clauses(self, predicate: Predicate) -> int:
        """The predicate's own label is a wrapper's, if it has one."""
        if self.debugging.wraps(predicate):
            return self.debugging.inner_label(predicate)
        return predicate.clauses_label or predicate.label

    def meters(self, key: Key | None, label: int) -> Meters | None:
        return None if self.metering is None else self.metering.of(key, label)

    def _compile(self, predicate: Predicate, label: int, clauses: Clauses) -> None:
        key, kind = predicate.key, L.SEQUENTIAL * (predicate.sequential or self.debugging.is_on)
        meters = self.meters(key, label)
        clauses = self.debugging.clauses(predicate, clauses)
        self.linker.install(compile_predicate(label, key[1], clauses, self, kind, meters), key)

    def link_undefined(self, predicate: Predicate, label: int = 0) -> None:
        super().link_undefined(predicate, self.label_of_clauses(predicate))
        if self.debugging.wraps(predicate):
            self.debugging.link_wrapper(predicate)

    def switch_debugging(self, is_on: bool) -> None:
        """Calls that are running finish in the code that they began in."""
        if is_on != self.debugging.is_on:
            self.debugging.is_on = is_on
            self.relinks += 1
            for key, predicate in list(self.predicates.items()):
                if predicate.defined:
                    self._stale[key] = predicate
                else:
                    self.link_undefined(predicate)
            self.publisher.restore_bridges()

    def planned_clauses(self, predicate: Predicate) -> Clauses:
        """With the code for their `&` and their parallel maplists."""
        if self.debugging.is_on:
            return predicate.clauses
        clauses = self.maps.clauses.get(predicate.key, predicate.clauses)
        return self.plan.clauses(predicate.key, clauses) if self.plan else clauses

    def _relink_all(self) -> None:
        self._stale |= {
            key: each
            for key, each in self.predicates.items()
            if each.defined and (not each.in_store or each.tabled or self.compiled_label(each))
        }
        self._borrowed.clear()
        self.relinks += 1

    def notice_cleanups(self, term: Value) -> None:
        if not self.settling.is_wanted and has_urgent_cleanup(term):
            self.settling.is_wanted = True
            self._relink_all()

    def allow_assignment(self) -> None:
        """Switch to code that builds its ground terms anew at each call, as setarg/3 may change them."""
        if self.shares_constants:
            self.shares_constants = False
            self._relink_all()

    def enable_coroutining(self, mode: int = ALWAYS_LOOKING) -> None:
        """Switch to code that looks for bound attributed variables."""
        if self._memory[COROUTINING] < mode:
            self._memory[COROUTINING] = mode
            self.link_library()
            self.publisher.restore_bridges()
            self._relink_all()

    def _plan_conjunctions(self) -> None:

        if is_outdated(self.plan, self._stale.values()):
            self._memory[WRITES] |= EVERYTHING
            self.plan = make_plan(self, self.metering)
            self._stale |= {key: self.predicates[key] for key in sorted(self.plan.purity.sites)}

    def planned(self, goal: Value, inputs: Value) -> Value:
        """A query's goal, likewise."""
        if (boxed := self.debugging.goal(goal)) is not goal:
            return boxed
        goal = self.maps.query(self.settling.body(goal))
        if self.plan is None or self.defines(("&", 2)):
            return goal
        return self.plan.body(goal, (), [inputs, goal])

    def is_table(self, predicate: Predicate) -> bool:
        clauses = predicate.clauses
        many_facts = len(clauses) > _MOST_COMPILED_FACTS and all(body == "true" for _, body in clauses)
        return predicate.in_store or many_facts

    def _may_compile(self, predicate: Predicate) -> bool:
        return (
            predicate.dynamic
            and predicate.has_rules
            and self.stored.clause_count(predicate) <= _MOST_COMPILED_FACTS
        )

    def _compile_dynamic(self, predicate: Predicate) -> None:
        """Many predicates are dynamic only for clause/2, and never change."""
        if self._may_compile(predicate):
            self._compile_stored(predicate, self.translated(predicate))
            return
        if predicate.dynamic and (predicate.has_rules or self.compiled_label(predicate)):
            self._memory[predicate.record + S.PREDICATE_FLAGS] |= S.NEW_RULES
        self._set(predicate, S.PREDICATE_COMPILED, 0)

    def _compile_stored(self, predicate: Predicate, clauses: Clauses) -> None:
        label = 0
        self._memory[predicate.record + S.PREDICATE_FLAGS] &= ~S.NEW_RULES
        if clauses and _STATIC_ONLY.isdisjoint(names_in([body for _, body in clauses])):
            self._compile(predicate, label := self.new_label(), clauses)
        self._set(predicate, S.PREDICATE_COMPILED, label)

    def compile_new_rules(self, predicate: Predicate) -> None:
        """At the first call after a rule is added. Paths show the outcome, so no count of calls decides."""
        flags, clauses = predicate.record + S.PREDICATE_FLAGS, []
        self._memory[WRITES] |= EVERYTHING
        with suppress(PrologError):  # past a limit of the compiler; the table can still run it
            if self._is_worth_compiling(predicate):
                clauses = self.translated(predicate)
                facts = sum(body == "true" for _, body in clauses)
                self._compile_stored(predicate, clauses := clauses if facts <= _MOST_COMPILED_FACTS else [])
        predicate.compilations += 1
        self.allowance -= len(clauses)
        self._set(predicate, S.PREDICATE_FLAGS, self._memory[flags] & ~S.NEW_RULES)
        if not self.compiled_label(predicate) or predicate.compilations >= _MOST_COMPILATIONS:
            self._memory[flags] |= S.NEVER_COMPILED

    def _is_worth_compiling(self, predicate: Predicate) -> bool:
        count = self.stored.clause_count(predicate)
        return (
            Optimisation.RULES in self._core.hot.optimisations
            and predicate.dynamic
            and count <= min(self.allowance, _MOST_COMPILED_RULES)
            and self.stored.size_of(predicate) <= _LARGEST_MEAN_CLAUSE * count
        )

    def compiled_label(self, predicate: Predicate) -> int:
        """Of a dynamic predicate that has not changed since it was compiled; else 0."""
        return self._memory[predicate.record + S.PREDICATE_COMPILED]

    def _link_table(self, predicate: Predicate) -> None:
        name, arity = predicate.key
        steer = self.new_label()
        self.linker.install(
            system_code.table_predicate(
                self.label_of_clauses(predicate),
                steer,
                predicate.record,
                self.functor(name, arity),
                arity,
                self.meters(predicate.key, self.label_of_clauses(predicate)),
            )
        )
        flags = S.HAS_CLAUSES | S.DYNAMIC * predicate.dynamic | S.UNSHARED * predicate.sequential
        self._set_flags(predicate, flags)

    def _set(self, predicate: Predicate, offset: int, value: int) -> None:
        self._memory[predicate.record + offset] = value
        self._memory[S.VERSION] += 1

    def _set_flags(self, predicate: Predicate, flags: int) -> None:
        kept = self._memory[predicate.record + S.PREDICATE_FLAGS] & (S.NEW_RULES | S.NEVER_COMPILED)
        flags |= kept if predicate.dynamic else 0
        flags |= S.DEFINED * predicate.defined | S.IN_LIBRARY * (predicate.key in self.library)
        self._set(predicate, S.PREDICATE_FLAGS, flags)
