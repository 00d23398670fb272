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

_AUTOLOADED = """
    aggregate apply assoc broadcast clpfd codesio compatibility conjunction csv dcg debug enumeration error
    functions gensym hashtable heaps html_write lazy_lists listing lists main nb_set occurs option ordsets
    pairs pio plunit pprint random rbtrees readutil record settings solution_sequences sort strings thread
    operators ugraphs yall
"""
AUTOLOADED = _AUTOLOADED.split()  # the files whose predicates are no part of SWI-Prolog's core


@cache
def names_of(library: str) -> frozenset[str]:
    """The names of the predicates that a library such as `dcg/basics` has in its files."""
    stem = library.removeprefix("http/").replace("/", "_")
    files = [*FOLDER.glob(f"{stem}*.pl"), *FOLDER.glob(f"{library}/*.pl")]
    return frozenset(name for file in files for name in _HEAD.findall(file.read_text(encoding="utf-8")))
