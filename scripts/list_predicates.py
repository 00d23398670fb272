"""Print docs/predicates.md: `python scripts/list_predicates.py > docs/predicates.md`."""

from __future__ import annotations

import textwrap
import tomllib
from collections import defaultdict
from pathlib import Path

from fcp_orpar.builtins.registry import BUILTINS
from fcp_orpar.engine.evaluation import EVALUABLES
from fcp_orpar.library.compiling import read_library
from fcp_orpar.loader import assembly
from fcp_orpar.terms.keys import Key

INTRODUCTION = """\
# Predicates

All of these are there without an import, and mean what they do in SWI-Prolog 9 except where
[the dialect](dialect.md) says otherwise. A grammar rule is listed with its two extra arguments.
`scripts/list_predicates.py` writes this page.
"""
TOPICS = tomllib.loads(Path(__file__).with_name("topics.toml").read_text(encoding="utf-8"))


def section(title: str, keys: list[Key]) -> str:
    arities = defaultdict(list)
    for name, arity in sorted(keys):
        arities[name].append(str(arity))
    entries = " ".join(f"`{name}/{','.join(numbers)}`" for name, numbers in arities.items())
    return f"\n## {title}\n\n{textwrap.fill(entries, 110, break_on_hyphens=False)}\n"


def topic_of(key: Key, home: str) -> str:
    clues = [("names", f"{key[0]}/{key[1]}"), ("names", key[0]), ("files", home)]
    for field, word in [*clues, ("files", home.rpartition("/")[0])]:
        for title, topic in TOPICS.items():
            if word in topic.get(field, "").split():
                return title
    return "Others"


def page() -> str:
    assembly.import_builtins()
    homes = {key: "/".join(each.function.__module__.split(".")[1:]) for key, each in BUILTINS.items()}
    files: dict[Key, str] = {}
    read_library(files)
    homes |= {key: f"library/{name.removesuffix('.pl')}" for key, name in files.items()}
    groups: dict[str, list[Key]] = {title: [] for title in [*TOPICS, "Others"]}
    for name, arity, *_ in assembly.library().predicates:
        if not name.startswith("$"):
            groups[topic_of((name, arity), homes.get((name, arity), ""))].append((name, arity))
    sections = [section(title, keys) for title, keys in groups.items() if keys]
    return "".join([INTRODUCTION, *sections, section("Arithmetic functions", EVALUABLES)])


if __name__ == "__main__":
    print(page(), end="")
