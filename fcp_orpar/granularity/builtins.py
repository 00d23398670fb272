"""What the analyses assume about built-in predicates."""

from __future__ import annotations

from fcp_orpar.granularity.goals import ARITHMETIC_TESTS, NEGATIONS, ORDER_TESTS
from fcp_orpar.terms.keys import Key


def keys(text: str) -> frozenset[Key]:
    return frozenset((word.rpartition("/")[0], int(word.rpartition("/")[2])) for word in text.split())


FAILURES = keys("fail/0 false/0 throw/1 halt/0 halt/1")
# Every argument is ground once they have succeeded.
GROUNDING = {(name, 2) for name in ARITHMETIC_TESTS} | keys("""
    is/2 atom/1 atomic/1 integer/1 float/1 number/1 string/1 ground/1 succ/2 plus/3 between/3 numlist/3
    atom_length/2 atom_chars/2 atom_codes/2 char_code/2 atom_number/2 number_codes/2 number_chars/2
    atom_string/2 atom_concat/3 sub_atom/5 atomic_list_concat/2 atomic_list_concat/3 string_concat/3
    string_chars/2 string_codes/2 string_length/2 sub_string/5 split_string/4 upcase_atom/2 downcase_atom/2
    random/1 random_between/3 get_time/1 statistics/2 flag/3 gensym/2
""")
# They bind nothing.
OBSERVING = (
    {(name, 2) for name in ORDER_TESTS}
    | NEGATIONS
    | keys("""
    var/1 nonvar/1 compound/1 callable/1 is_list/1 forall/2 must_be/2 write/1 writeln/1 writeq/1 print/1
    format/1 format/2 assert/1 asserta/1 assertz/1 retractall/1 nb_setval/2 assertion/1
""")
)
# For each, rules of the form: if these arguments are ground, so are those afterwards.
FLOWS: dict[Key, list[tuple[tuple[int, ...], tuple[int, ...]]]] = {
    ("length", 2): [((), (1,))],
    ("functor", 3): [((), (1, 2))],
    ("compare", 3): [((), (0,))],
    ("arg", 3): [((), (0,)), ((1,), (2,))],
    ("=..", 2): [((0,), (1,)), ((1,), (0,))],
    ("memberchk", 2): [((1,), (0,))],
    ("sort", 4): [((2,), (3,))],
    ("predsort", 3): [((1,), (2,))],
    ("include", 3): [((1,), (2,))],
    ("exclude", 3): [((1,), (2,))],
    ("partition", 4): [((1,), (2, 3))],
    ("empty_assoc", 1): [((), (0,))],
    ("get_assoc", 3): [((1,), (0, 2))],
    ("put_assoc", 4): [((0, 1, 2), (3,))],
    **{
        key: [((0,), (1,))]
        for key in keys("sort/2 msort/2 keysort/2 copy_term/2 list_to_assoc/2 assoc_to_list/2")
    },
}
# Whether they have several solutions depends on these arguments being unbound; with none, they always may.
ENUMERATING: dict[Key, tuple[int, ...]] = {
    ("between", 3): (2,),
    ("arg", 3): (0,),
    ("atom_concat", 3): (0, 1),
    ("string_concat", 3): (0, 1),
    ("char_type", 2): (0, 1),
    ("code_type", 2): (0, 1),
    **dict.fromkeys(
        keys("""
        repeat/0 clause/2 clause/3 retract/1 recorded/2 recorded/3 sub_atom/5 sub_string/5 current_op/3
        current_predicate/1 current_predicate/2 predicate_property/2 stream_property/2 nb_current/2
        gen_assoc/3 rb_in/3 sub_term/2 gen_nb_set/2 string/3 bagof/3 setof/3 aggregate/3 aggregate/4
        findnsols/4 findnsols/5 group_by/4 sequence/4 sequence/5 sequence/7 optional/4 apply/2
    """),
        (),
    ),
}
# They leave no choice points, whatever their goals do.
EXHAUSTING = NEGATIONS | keys("""
    findall/3 findall/4 forall/2 aggregate_all/3 aggregate_all/4 include/3 exclude/3 partition/4 predsort/3
    with_output_to/2 call_with_time_limit/2 assertion/1
""")
