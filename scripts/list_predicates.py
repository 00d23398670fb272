"""Print docs/predicates.md: `python scripts/list_predicates.py > docs/predicates.md`."""

from __future__ import annotations

import textwrap
from collections import defaultdict

from fcp_orpar.builtins.registry import BUILTINS
from fcp_orpar.engine.evaluation import EVALUABLES
from fcp_orpar.library.compiling import read_library
from fcp_orpar.loader import assembly
from fcp_orpar.terms.keys import Key

INTRODUCTION = """\
# Predicates

All of these are there without an import, and mean what they do in SWI-Prolog 9 except where
[the dialect](dialect.md) says otherwise. Most headings name the file,
which is under `fcp_orpar/`.
A grammar rule is listed with its two extra arguments. `scripts/list_predicates.py` writes this page.
"""


def section(title: str, keys: list[Key]) -> str:
    arities = defaultdict(list)
    for name, arity in sorted(keys):
        arities[name].append(str(arity))
    entries = " ".join(f"`{name}/{','.join(numbers)}`" for name, numbers in arities.items())
    return f"\n## {title}\n\n{textwrap.fill(entries, 110, break_on_hyphens=False)}\n"


def page() -> str:
    assembly.import_seldom_used()
    homes = {key: "/".join(each.function.__module__.split(".")[1:]) + ".py" for key, each in BUILTINS.items()}
    # These are declared through a decorator, with and without a stream.
    homes |= {key: "Input and output" for key, home in homes.items() if home == "builtins/arguments.py"}
    files: dict[Key, str] = {}
    read_library(files)
    homes |= {key: f"library/{name}" for key, name in files.items()}
    groups = defaultdict(list)
    for name, arity, *_ in assembly.library().predicates:
        if not name.startswith("$"):
            groups[homes.get((name, arity), "Built into the machine")].append((name, arity))
    sections = [section(title, groups[title]) for title in sorted(groups)]
    return "".join([INTRODUCTION, *sections, section("Arithmetic functions", EVALUABLES)])


if __name__ == "__main__":
    print(page(), end="")
