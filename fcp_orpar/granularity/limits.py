"""What in a program keeps its search sequential, or makes workers repeat themselves."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fcp_orpar.builtins.registry import BUILTINS
from fcp_orpar.engine.hosted import Effect
from fcp_orpar.granularity.builtins import keys
from fcp_orpar.granularity.choices import Choices
from fcp_orpar.granularity.goals import ARITHMETIC_TESTS, Clause, Goal, Kind, arguments, called, every_goal
from fcp_orpar.granularity.modes import Facts, Variant
from fcp_orpar.granularity.source import ENTRY, Source
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.keys import Key, key_of

REASONS = {
    "no_choice_points": "no choice points, so there is no or-parallelism",
    "unshared": "its alternatives are never shared",
    "cleanup": "nothing is shared while its goal has exited with choice points left",
    "restart": "restarts the sharing each time it runs",
    "soft_cut": "restarts the sharing when its condition leaves choice points",
    "exception": "restarts the sharing when it catches an exception from a shared branch",
    "stale_read": "a branch that reads this is searched again if a branch to its left changes it",
    "state": "the driver repeats it in order, which costs when it is frequent",
    "unknown": "not known until it runs, so whatever it calls is not listed here",
}
_DATABASE = keys("assert/1 assert/2 asserta/1 asserta/2 assertz/1 assertz/2 retract/1 retractall/1")
_SETTERS = keys(
    "nb_setval/2 nb_linkval/2 nb_delete/1 flag/3 set_flag/2 recorda/2 recorda/3 recordz/2 recordz/3"
)
_GETTERS = keys("nb_getval/2 b_getval/2 nb_current/2 get_flag/2 recorded/2 recorded/3")
_STATE = (
    _DATABASE
    | _SETTERS
    | keys("""
    erase/1 gensym/2 reset_gensym/0 reset_gensym/1 random/1 random/3 random_between/3 random_member/2
    random_select/3 random_permutation/2 random_perm2/4 random_subseq/3 random_numlist/4 randset/3 randseq/3
    maybe/0 maybe/1 maybe/2 getrand/1 setrand/1 read_line_to_codes/3 read_stream_to_codes/2
    read_stream_to_codes/3 read_file_to_string/3 read_file_to_codes/3 read_file_to_terms/3 phrase_from_file/2
    phrase_from_file/3 phrase_from_stream/2 with_output_to/2 stream_property/2 tmp_file_stream/3
    copy_stream_data/2 time/1 call_with_time_limit/2 debug/1 nodebug/1 call_nth/2 limit/2 offset/2
    distinct/1 distinct/2 reduced/1 reduced/3 findnsols/4 findnsols/5
""")
)
_RESTARTING = keys("""
    nb_setarg/3 nb_linkarg/3 add_nb_set/2 add_nb_set/3 abolish/1 abolish/2 consult/1 ensure_loaded/1
    use_module/1 use_module/2 dynamic/1
""")
_OUTPUT = keys("format/3 writef/1 listing/0 listing/1 listing/2 debug/3 halt/0 halt/1")
_CLEANUP = {("setup_call_cleanup", 3): 1, ("setup_call_catcher_cleanup", 4): 1, ("call_cleanup", 2): 0}
_CHANGING_FUNCTIONS = {"random", "random_float", "cputime", "realtime"}


class Limit(NamedTuple):
    kind: str
    key: Key | None  # the predicate that it is in
    clause: Clause | None
    goal: Value | None


def _evaluates_state(goal: Goal) -> bool:
    pending = list(goal.args) if goal.key[0] in ("is", *ARITHMETIC_TESTS) else []
    for term in pending:
        if type(term) in (str, Term) and key_of(term)[0] in _CHANGING_FUNCTIONS:
            return True
        pending += arguments(term)
    return False


def effect_of_builtin(key: Key) -> str | None:
    """`output`, `state` or `restart` for one that does more than unify."""
    effect = BUILTINS[key].effect if key in BUILTINS else Effect.PURE
    if key in _OUTPUT or effect is Effect.OUTPUT:
        return "output"
    if key in _RESTARTING or effect is Effect.SETTING:
        return "restart"
    return "state" if key in _STATE or effect is Effect.ORDERED else None


def effect_of(goal: Goal, source: Source) -> str | None:
    if goal.key in source.clauses:
        return None
    return effect_of_builtin(goal.key) or ("state" if _evaluates_state(goal) else None)


def _predicate_in(clause: Value) -> Key | None:
    while type(clause) is Term and key_of(clause) in ((":-", 2), (":", 2)):
        clause = clause.args[clause.name == ":"]
    return key_of(clause) if type(clause) in (str, Term) else None


def _variable_in(name: Value) -> str | None:
    return name if type(name) is str else None


class _Finder:
    def __init__(self, source: Source, modes: Mapping[Variant, Facts]) -> None:
        self._source = source
        self.choices = Choices(source, modes)
        self._variants: dict[Key, list[Variant]] = {}
        for variant in modes:
            self._variants.setdefault(variant[0], []).append(variant)
        goals = [goal for key in source.live for goal in source.goals(key) if goal.key not in source.clauses]
        # None stands for a name that is not known until the goal runs.
        self._changed = {_predicate_in(goal.args[0]) for goal in goals if goal.key in _DATABASE}
        self._set = {_variable_in(goal.args[0]) for goal in goals if goal.key in _SETTERS}
        throwers = [key for key in source.live if any(g.key == ("throw", 1) for g in source.goals(key))]
        self._throwing = source.callers_of(throwers) | {("throw", 1)}

    def in_predicate(self, key: Key) -> Iterator[Limit]:
        clauses = self._source.clauses[key]
        if key in self._source.own and self._source.own[key].sequential:
            yield Limit("unshared", key, clauses[0] if clauses else None, Term("sequential", Term("/", *key)))
        for clause in clauses:
            for goal in every_goal(clause.body) if clause.file else ():
                if (kind := self._kind(key, goal)) is not None:
                    yield Limit(kind, key, clause, goal.term)

    def _kind(self, key: Key, goal: Goal) -> str | None:
        variants = self._variants.get(key, [])
        if goal.kind is Kind.UNKNOWN:
            return "unknown"
        if self._reads_changed(goal):
            return "stale_read"
        if goal.key in self._source.clauses:
            return None
        if goal.key == ("repeat", 0):
            return "unshared"
        if goal.kind is Kind.SOFT_IF or goal.key in _CLEANUP:
            part = goal.parts[_CLEANUP.get(goal.key, 0)]
            kind = "cleanup" if goal.key in _CLEANUP else "soft_cut"
            return kind if any(self.choices.may_leave(each, part) for each in variants) else None
        if goal.key == ("catch", 3) and self._throwing.intersection(called(goal.parts[0])):
            searches = any(self.choices.may_search(each, goal.parts[0]) for each in variants)
            return "exception" if searches else None
        effect = effect_of(goal, self._source)
        return None if effect == "output" else effect

    def _reads_changed(self, goal: Goal) -> bool:
        source = self._source
        if goal.key in _GETTERS and goal.key not in source.clauses:
            name = _variable_in(goal.args[0])
            return bool(self._set) and (name is None or not self._set.isdisjoint({name, None}))
        read = _predicate_in(goal.args[0]) if goal.key == ("clause", 2) else goal.key
        if read is None:
            return bool(self._changed)
        if read in source.own:
            return source.is_dynamic(read) and not self._changed.isdisjoint({read, None})
        return read in self._changed


def find_limits(source: Source, modes: Mapping[Variant, Facts]) -> list[Limit]:
    finder = _Finder(source, modes)
    limits = [limit for key in source.live for limit in finder.in_predicate(key)]
    limits.sort(key=lambda limit: (limit.clause.file, limit.clause.line) if limit.clause else ("", 0))
    searching = finder.choices.searching
    if (ENTRY, "") not in searching if ENTRY in source.clauses else not searching:
        limits.insert(0, Limit("no_choice_points", None, None, None))
    return limits
