"""The predicates that are written in Prolog, a file or a folder for each library."""

import re
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent
_HEAD = re.compile(r"^[a-z]\w*", re.MULTILINE)

_CLPFD_OPERATORS = {
    (760, "yfx"): "#<==>",
    (750, "xfy"): "#==>",
    (750, "yfx"): "#<==",
    (740, "yfx"): "#\\/",
    (730, "yfx"): "#\\",
    (720, "yfx"): "#/\\",
    (710, "fy"): "#\\",
    (700, "xfx"): "#> #< #>= #=< #= #\\= in ins in_set",
    (450, "xfx"): "..",
}
_CLPFD_GLOBALS = """
    all_different all_distinct automaton circuit cumulative disjoint2 element global_cardinality lex_chain
    serialized tuples_in zcompare
"""
# What loading a library brings besides its predicates, which every program sees in any case.
OPERATORS = {"clpfd": [(*kind, name) for kind, names in _CLPFD_OPERATORS.items() for name in names.split()]}
OPERATORS["record"] = [(1150, "fx", "record")]
COROUTINING_NAMES = {"clpfd": {name for *_, name in OPERATORS["clpfd"]} - {".."} | {*_CLPFD_GLOBALS.split()}}


@cache
def names_of(library: str) -> frozenset[str]:
    """The names of the predicates that a library such as `dcg/basics` has in its files."""
    files = [*FOLDER.glob(f"{library.replace('/', '_')}*.pl"), *FOLDER.glob(f"{library}/*.pl")]
    return frozenset(name for file in files for name in _HEAD.findall(file.read_text(encoding="utf-8")))
