"""Choosing the command. The usual ones, written correctly, run without click: see `flags`."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from types import ModuleType

from fcp_orpar.cli import flags, searching
from fcp_orpar.cli.script import SOURCE_SUFFIXES, script, split_options

_FLAGS = {"solve": flags.SOLVE, "run": flags.RUN}


def _for_click() -> ModuleType:
    from fcp_orpar.cli import commands

    return commands


def _is_for_swipl(first: str) -> bool:
    """Any other word is taken for a misspelt command."""
    if first.startswith("-") or first.endswith(SOURCE_SUFFIXES):
        return first not in ("-h", "--help", "--version")
    return first not in _FLAGS and os.path.exists(first) and first not in _for_click().commands.commands


def dispatch(arguments: Sequence[str] | None = None) -> None:
    """After a `Misuse`, click takes the line, to say what is wrong in its usual form."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    is_completing = "_FCP_ORPAR_COMPLETE" in os.environ
    if not words or _is_for_swipl(words[0]):
        own, rest = split_options(words)
        if not is_completing and (line := flags.read(flags.SCRIPT, own)) and not line[1]:
            with suppress(flags.Misuse):
                script(rest, **line[0])
        _for_click().no_command(own, prog_name="fcp-orpar", obj=rest)
    end = words.index("--") if "--" in words else len(words)
    own, rest = words[:end], words[end + 1 :]
    if words[0] in _FLAGS and not is_completing and (line := flags.read(_FLAGS[words[0]], own[1:])):
        with suppress(flags.Misuse):
            if words[0] == "solve":
                searching.solve(rest, line[1], **line[0])
            else:
                searching.run(rest, line[1], **line[0])
    _for_click().commands(own, prog_name="fcp-orpar", obj=rest)
