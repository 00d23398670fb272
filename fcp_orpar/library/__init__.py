"""The predicates that are written in Prolog, a file for each library."""

import re
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent
_HEAD = re.compile(r"^[a-z]\w*", re.MULTILINE)


@cache
def names_of(library: str) -> frozenset[str]:
    """The names of the predicates that a library such as `dcg/basics` has in its files."""
    files = FOLDER.glob(f"{library.replace('/', '_')}*.pl")
    return frozenset(name for file in files for name in _HEAD.findall(file.read_text(encoding="utf-8")))
