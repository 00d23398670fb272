"""Which goals may run out of turn, or twice, without a program noticing.

A goal is pure if all that it can call is static and known to be free of effects. In doubt, it is not.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

from fcp_orpar.compiler.inlined import GUARDS, ORDER_TESTS, TYPE_TESTS
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.keys import Key, key_of
from fcp_orpar.terms.walk import count_variables, names_in

Clauses: TypeAlias = Sequence[tuple[Value, Value]]

AND = ("&", 2)
EXTRA = {"^": 0, "/": 2} | {str(n): n for n in range(10)}  # the arguments that a kind of goal lacks
UNKNOWN = ("$unknown", 0)
_THROW = ("throw", 1)
_APPEND = ("append", 3)
_BETWEEN = ("between", 3)
_UNSTEADY = {"random", "random_float", "cputime", "realtime"}
_ARITHMETIC = {"is", "<", ">", "=<", ">=", "=:=", "=\\=", "aggregate_all"}

# Built-ins by name. The goals that they are given are judged separately.
_BRIEF = r"""
    , ; | -> *-> & ! \+ not true otherwise fail false call once ignore catch throw functor arg =.. compare
    copy_term ground is_list succ plus term_variables unify_with_occurs_check subsumes_term =@= \=@= must_be
    type_error domain_error existence_error instantiation_error atom_length atom_chars atom_codes char_code
    atom_number number_codes number_chars atom_string number_string string_chars string_codes string_code
    string_length string_lower string_upper upcase_atom downcase_atom atomic_list_concat split_string
    char_type code_type name empty_assoc get_assoc put_assoc del_assoc min_assoc max_assoc empty_heap
    add_to_heap get_from_heap rb_new rb_empty rb_lookup rb_insert rb_insert_new rb_update rb_delete divmod
    is_dict put_dict dict_pairs dict_create :< >:< md5_hash sha_hash hash_atom crypto_data_hash hex_bytes
    re_match re_matchsub re_replace re_split
    >>
"""
_LENGTHY = """
    between repeat length member memberchk append select selectchk nth0 nth1 last reverse permutation
    flatten numlist sum_list sumlist max_list min_list max_member min_member delete subtract union
    intersection subset list_to_set is_set nextto same_length clumped sort msort keysort predsort
    pairs_keys_values pairs_keys pairs_values transpose_pairs group_pairs_by_key map_list_to_pairs
    list_to_assoc assoc_to_list assoc_to_keys assoc_to_values gen_assoc list_to_heap heap_to_list
    list_to_ord_set ord_union ord_subtract ord_memberchk ord_add_element ord_del_element ord_intersection
    ord_subset atom_concat string_concat sub_atom sub_string findall forall bagof setof aggregate_all ^
    maplist foldl scanl include exclude partition convlist phrase $python_result get_dict del_dict
"""
BRIEF = {*_BRIEF.split(), *(name for name, _ in GUARDS)}
LENGTHY = set(_LENGTHY.split())
# These raise no error, whatever they are given.
_QUIET = r"""
    , ; | -> *-> & ! \+ not true otherwise fail false call once ignore forall repeat = \= == \== =@= \=@=
    ground is_list copy_term subsumes_term unify_with_occurs_check member select maplist
"""
_QUIET_NAMES = {*_QUIET.split(), *TYPE_TESTS, *ORDER_TESTS}


def spec_of(goal: Term, extra: int, meta: Mapping[Key, str]) -> str:
    """Which arguments are goals. What a lambda's body lacks depends on how many parameters it has."""
    spec = meta.get((goal.name, len(goal.args) + extra), "")
    if spec and goal.name == ">>" and len(goal.args) > 1:
        params = goal.args[0]
        if type(params) is Term and key_of(params) == ("/", 2):
            params = params.args[1]
        if type(params) is list and len(params) <= len(spec) - 2:
            return f"?{len(spec) - 2 - len(params)}{spec[2:]}"
    return spec


def subgoals(body: Value, meta: Mapping[Key, str], extra: int = 0) -> Iterator[tuple[Key, Value]]:
    """Each goal or closure in a body, with the predicate that it calls."""
    pending = [(body, extra)]
    while pending:
        goal, extra = pending.pop()
        if type(goal) not in (str, Term):
            yield UNKNOWN, goal
            continue
        name, arity = key_of(goal)
        yield (name, arity + extra), goal
        if name in _ARITHMETIC and not _UNSTEADY.isdisjoint(names_in(goal)):
            yield UNKNOWN, goal
        for index, kind in enumerate(spec_of(goal, extra, meta) if arity else meta.get((name, extra), "")):
            if kind != "?" and (index >= arity or kind not in EXTRA):
                yield UNKNOWN, goal
            elif kind != "?":
                pending.append((goal.args[index], EXTRA[kind]))


def _only_counts(goal: Value, whole: Value) -> bool:
    """It is a between/3 with good bounds, whose value is a variable that `whole` has nowhere else."""
    if type(goal) is not Term or key_of(goal) != _BETWEEN:
        return False
    low, high, value = goal.args
    bounded = type(low) is int and (type(high) is int or high in ("inf", "infinite"))
    return bounded and type(value) is Var and count_variables(whole).get(value) == 1


class Purity:
    def __init__(
        self,
        static: Mapping[Key, Clauses],
        own: Container[Key],
        library: Iterable[Key],
        meta: Mapping[Key, str],
    ) -> None:
        """`own` is all that the program defines, and `meta` says which arguments of built-ins are goals."""
        harmless = BRIEF | LENGTHY
        self._static = static
        self.builtins = {key for key in library if key[0] in harmless and key not in own}
        self.meta = {key: spec for key, spec in meta.items() if key not in own}
        self._callers: defaultdict[Key, set[Key]] = defaultdict(set)
        self._calls = {
            key: {callee for _, body in clauses if body != "true" for callee in self.calls(body)}
            for key, clauses in static.items()
        }
        for key, callees in self._calls.items():
            for callee in callees:
                self._callers[callee].add(key)
        doubtful = [key for key in self._callers if key not in static and key not in self.builtins]
        self.pure = (static.keys() | self.builtins) - self.reaching(doubtful)
        self._throwing = self.reaching([_THROW])
        self.forking = self.reaching([AND]) - {AND}
        self.sites = set(self._callers[AND])
        self._big = self._recursive() | self.reaching(key for key in self.builtins if key[0] in LENGTHY)

    def calls(self, body: Value, extra: int = 0) -> set[Key]:
        return {key for key, _ in subgoals(body, self.meta, extra)}

    def reaching(self, keys: Iterable[Key]) -> set[Key]:
        """These predicates, and all that may call one of them."""
        found = set(keys)
        pending = list(found)
        while pending:
            fresh = self._callers.get(pending.pop(), set()) - found
            found |= fresh
            pending += fresh
        return found

    def _recursive(self) -> set[Key]:
        """What is left when the predicates that call nothing are taken away, again and again."""
        left = {key: len(callees & self._calls.keys()) for key, callees in self._calls.items()}
        pending = [key for key, count in left.items() if not count]
        while pending:
            for caller in self._callers.get(pending.pop(), ()):
                left[caller] -= 1
                if not left[caller]:
                    pending.append(caller)
        return {key for key, count in left.items() if count}

    def is_pure(self, goal: Value, extra: int = 0) -> bool:
        return self.calls(goal, extra) <= self.pure

    def is_big(self, goal: Value, extra: int = 0) -> bool:
        return not self._big.isdisjoint(self.calls(goal, extra))

    def forks(self, goal: Value, extra: int) -> bool:
        return any(key == AND or key in self.forking for key in self.calls(goal, extra))

    def risk(self, goal: Value, clause: Value) -> str:
        """What a goal of this clause can raise, as `library/conjunction.pl` names it."""
        risks = {self.risk_of(key) for key in self._risky_calls(goal, clause)}
        return next((risk for risk in ("throws", "raises") if risk in risks), "quiet")

    def risk_of(self, key: Key) -> str:
        if key in self._throwing:
            return "throws"
        return "raises" if key in self._raising or not self._may_be_quiet(key) else "quiet"

    def _may_be_quiet(self, key: Key) -> bool:
        return key in self._static or (key in self.builtins and (key[0] in _QUIET_NAMES or key == _APPEND))

    def _risky_calls(self, body: Value, clause: Value) -> Iterator[Key]:
        for key, goal in subgoals(body, self.meta):
            if not (key == _BETWEEN and key in self.builtins and _only_counts(goal, clause)):
                yield key

    @cached_property
    def _raising(self) -> set[Key]:
        return self.reaching(
            key
            for key, clauses in self._static.items()
            for head, body in clauses
            if body != "true" and not all(map(self._may_be_quiet, self._risky_calls(body, [head, body])))
        )
