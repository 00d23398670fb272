"""The options of the commands that search, as data, and reading a line that has nothing wrong with it.

Importing click is a tenth of a start. So a line is first read here, and goes to click if there is any doubt
about it. `options` makes click's options from the same data, and all help and all complaints are click's.
"""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from typing import Any

from fcp_orpar.search.options import CHOICES, LEAST, parse_size

TEXT, TEXTS, ON, OFF, SECONDS, SIZE, FILE, NEW_FILE = range(8)  # `TEXTS` may be given many times


class Misuse(Exception):
    """The options do not go together. It is raised before the command has done anything."""


class Flag:
    def __init__(
        self,
        names: str,
        help: str | None,
        kind: int = TEXT,
        metavar: str | None = None,
        *,
        key: str | None = None,
        least: int | None = None,
        choices: Sequence[str] = (),
        default: str | None = None,
        is_research: bool = False,
    ) -> None:
        """With `least` it takes a whole number, and with no `help` it is hidden."""
        self.names, self.help, self.kind, self.metavar = names.split(), help, kind, metavar
        self.key = key or self.names[-1].lstrip("-").replace("-", "_")
        self.least, self.choices, self.is_research = least, choices, is_research
        self.default = {TEXTS: (), ON: False, OFF: True}.get(kind, default)
        self.is_switch = kind in (ON, OFF)

    def value_of(self, text: str) -> Any:
        """Raises ValueError unless it is surely right."""
        value: Any = text
        if self.least is not None:
            is_right = (value := int(text)) >= self.least
        elif self.kind == SECONDS:
            is_right = 0 < (value := float(text)) < math.inf
        elif self.kind in (FILE, NEW_FILE):
            is_right = not os.path.exists(text) or (
                os.path.isfile(text) and os.access(text, os.R_OK | os.W_OK)
            )
        else:
            is_right = not self.choices or text in self.choices
        if not is_right:
            raise ValueError(text)
        return parse_size(text) if self.kind == SIZE else value


def read(flags: Sequence[Flag], words: Sequence[str]) -> tuple[dict[str, Any], tuple[str, ...]] | None:
    """The value of every option, and the other words; None if the line is one for click."""
    by_name = {name: flag for flag in flags for name in flag.names}
    values: dict[str, Any] = {flag.key: flag.default for flag in flags}
    others, rest = [], iter(words)
    try:
        for word in rest:
            if not word.startswith("-"):
                others.append(word)
                continue
            name, joined, text = word.partition("=") if word[:2] == "--" else (word[:2], word[2:], word[2:])
            flag = by_name[name]
            if flag.is_switch and joined:
                return None
            value = flag.kind == ON if flag.is_switch else flag.value_of(text if joined else next(rest))
            values[flag.key] = (*values[flag.key], value) if flag.kind == TEXTS else value
    except (KeyError, ValueError, StopIteration):
        return None
    return values, tuple(others)


def _number(names: str, help: str, is_research: bool = True) -> Flag:
    return Flag(names, help, TEXT, "N", least=LEAST[names.partition("--")[2]], is_research=is_research)


def _choice(name: str, help: str, is_research: bool = True) -> Flag:
    return Flag(f"--{name}", help, choices=CHOICES[name], is_research=is_research)


WORKERS = _number(
    "-j --workers",
    "How many workers search at once, as in -j 4. Default: the usable cores, or the cluster's.",
    False,
)
TEAM = [
    WORKERS,
    _choice(
        "backend",
        "Where they run, as in --backend ray: in this process, or on Ray, which is started if there is no "
        "cluster. The default, auto, joins the cluster of --address, RAY_ADDRESS or `ray start`, and is "
        "otherwise local.",
        False,
    ),
    Flag("--address", "The Ray cluster, as in --address head:6379.", TEXT, "HOST:PORT"),
]
MEMORY_LIMIT = Flag(
    "--memory-limit",
    "For each worker, as in --memory-limit 512M. Default: 1G, or less if memory is short.",
    SIZE,
    "SIZE",
)
SEARCH = [
    Flag("--timeout", "Stop with status 124 after this long, as in --timeout 2.5.", SECONDS, "SECONDS"),
    MEMORY_LIMIT,
    Flag(
        "--no-progress",
        "In a terminal, a long search shows a progress bar; turn it off as in -g main --no-progress.",
        OFF,
        key="progress",
    ),
    Flag("--stats", "Write the run's statistics as JSON, as in --stats run.json.", NEW_FILE, "FILE"),
    _choice("scheduler", "Who gets work next, as in --scheduler central. Default: steal."),
    _choice("split", "Which alternatives a worker gives away, as in --split half."),
    _choice(
        "transfer", "How work travels, as in --transfer copy. Default: auto, which copies only if cheaper."
    ),
    _choice("load", "How steal and broker measure a worker's load, as in --load granularity."),
    _choice(
        "victim", "With steal, whom to ask, as in --victim busiest. Default: oldest, the longest silent."
    ),
    _number(
        "--threshold",
        "With steal and broker, the load above which a worker shares, as in --threshold 2. Default: 0.",
    ),
    _number("--buffer", "Prefixes that a worker splits off ahead of need, as in --buffer 2. Default: 0."),
    _number(
        "--grain",
        "Inferences between chances to share: --grain 100 forces sharing, 0 shares every alternative.",
    ),
    _number(
        "--lookahead",
        "Answers and writes that a worker may be ahead, as in --lookahead 1000. Default: 100000.",
    ),
]
FORMAT = Flag(
    "--format",
    "For people or for programs, as in --format json. Default: text.",
    key="form",
    choices=("text", "json"),
    default="text",
)
LIMIT = _number("-n --limit", "Stop after N answers, as in -n 10.", False)
_ANSWERS = [
    Flag("--count", "Print the number of answers, as in -g 'p(X)' --count.", ON),
    FORMAT,
    Flag("--unordered", "Give answers as they are found, as in --unordered -n 1 for any one.", ON),
    Flag(
        "--checkpoint",
        "Save progress, as in --checkpoint run.ckpt. The same command resumes from it.",
        FILE,
        "FILE",
    ),
    *TEAM,
    *SEARCH,
]
SOLVE = [Flag("-g --goal", "What to solve, as in -g 'queens(8, Qs)'. Required."), LIMIT, *_ANSWERS]
RUN = [
    Flag(
        "-g --goal",
        "What to run, as in -g 'main(8)'; several run in turn. Default: main.",
        TEXTS,
        key="goals",
    ),
    Flag(
        "-n --limit",
        "Backtrack into the goal for up to N answers, as in -n 3. Default: 1, or all with --count.",
        metavar="N",
        least=1,
    ),
    *_ANSWERS,
]
_REACTIONS = ("print", "status", "halt")
SCRIPT = [
    Flag("-g", "Run after loading, as in -g main -g halt.", TEXTS, "GOAL", key="goals"),
    Flag("-t", "Run in place of the top level, as in -t halt.", TEXT, "GOAL", key="last"),
    Flag("-s", "Load a file, as in -s queens.pl.", TEXTS, "FILE", key="scripts"),
    Flag("-l", "Load but do not start, as in -l script.pl.", TEXTS, "FILE", key="loaded"),
    Flag("-f", "Load before the others, as in -f init.pl.", TEXT, "FILE", key="first"),
    Flag("-p", "Search there, as in -p library=lib.", TEXTS, "ALIAS=FOLDER", key="paths"),
    Flag("-q --quiet", "No informational messages, as in -q -g main.", ON),
    Flag("--stack-limit --stack_limit", None),
    Flag("--on-error", "If a directive raises one: --on-error=status exits with 1.", choices=_REACTIONS),
    Flag("--on-warning", "Likewise, as in --on-warning=halt, which runs no goal.", choices=_REACTIONS),
    *TEAM,
    *SEARCH,
]
