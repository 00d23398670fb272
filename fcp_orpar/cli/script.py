"""The command line with no command, which is read as `swipl` reads it."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from fcp_orpar.api import Program
from fcp_orpar.builtins.control import Halt
from fcp_orpar.cli.flags import SCRIPT, Misuse
from fcp_orpar.cli.session import NO_ANSWER, Session, describe_trouble
from fcp_orpar.search.options import parse_size
from fcp_orpar.terms import Term
from fcp_orpar.terms.errors import PrologError

SOURCE_SUFFIXES = (".pl", ".prolog")
# These tune what is always on here, or what is not here at all.
_IDLE = re.compile(
    r"-O|--(no-?)?(tty|signals|packs|debug[-\w]*|threads|pce|table[-_]space)(=.*)?|--quiet=false"
)


def script(words: Sequence[str], /, goals: Sequence[str], last: str | None, **options: Any) -> NoReturn:
    """Load the files, run the goals, and open the top level. What follows the files is for the program.

    -O, --no-tty, --no-signals and the like are accepted, and change nothing.
    """
    files, arguments = split_files(words)
    first, loaded, paths, quiet = (options.pop(name) for name in ("first", "loaded", "paths", "quiet"))
    scripts = [*options.pop("scripts"), *loaded]
    files = [*([] if first in (None, "none") else [first]), *scripts, *files]
    if (stacks := options.pop("stack_limit")) and options["memory_limit"] is None:
        options["memory_limit"] = _size(stacks)
    reactions = {kind: options.pop(f"on_{kind}") for kind in ("error", "warning")}
    session = Session((), arguments, options)

    def is_due(reaction: str) -> bool:
        complaints = session.program.engine.complaints if session.program else ()
        return any(reactions.get(kind) == reaction for kind in complaints)

    def run() -> int:
        program = session.load()
        _prepare(program, paths, quiet)
        program.engine.loader.scripts.update(map(os.path.realpath, scripts))
        _load(program, files, is_interactive=not goals and last is None and sys.stdin.isatty())
        program.engine.loader.undefined.warn()
        if is_due("halt"):
            return NO_ANSWER
        main = None if loaded else program.engine.loader.main_goal
        steps: list[str | Term] = [
            *goals,
            *([] if main is None else [Term("call", main)]),
            *([last] if last else []),
        ]
        if not all(session.run(goal) for goal in steps if goal != "prolog"):
            return NO_ANSWER
        if last in (None, "prolog") and main is None:
            from fcp_orpar.cli.repl import TopLevel

            TopLevel(program, (), {}, is_quiet=quiet).run()
            program.engine.output.output("user_output").write("\n")
        session.run("halt")
        return 0

    try:
        status: object = session.perform(run)
    except Halt as halt:
        status = halt.code
    raise SystemExit(status or int(is_due("status") or is_due("halt")))


def _size(text: str) -> int:
    try:
        return parse_size(text.upper().removesuffix("B"))
    except ValueError as problem:
        raise Misuse(f"Invalid value for --stack-limit: {problem}") from None


def _prepare(program: Program, paths: Sequence[str], quiet: bool) -> None:
    if quiet:
        program.engine.flags["verbose"] = "silent"
    for path in paths:
        alias, _, folders = path.partition("=")
        if not folders:
            raise ValueError(f"-p needs an alias and a folder, as in -p library=lib, not {path}")
        program.add_facts("file_search_path", [(alias, folder) for folder in folders.split(":")])


def _load(program: Program, files: Sequence[str], is_interactive: bool) -> None:
    for file in files:
        try:
            program.consult(file)
        except PrologError as trouble:
            if not is_interactive:
                raise
            print(describe_trouble(trouble, program), file=sys.stderr)


def split_files(words: Sequence[str]) -> tuple[list[str], list[str]]:
    """The first word is a file, and so are those after it that are named like sources."""
    count = 0
    while (
        count < len(words) and words[count] != "--" and (not count or words[count].endswith(SOURCE_SUFFIXES))
    ):
        count += 1
    rest = list(words[count:])
    return list(words[:count]), rest[1:] if rest[:1] == ["--"] else rest


def split_options(words: Sequence[str]) -> tuple[list[str], Sequence[str]]:
    """Options end at the first file, so a script gets its own untouched."""
    valued = {name for flag in SCRIPT if not flag.is_switch for name in flag.names}
    end = 0
    while end < len(words) and words[end].startswith("-") and words[end] != "--":
        end += 2 if words[end] in valued else 1
    own = [word.replace("--quiet=true", "-q") for word in words[:end] if not _IDLE.fullmatch(word)]
    return own, words[end:]
