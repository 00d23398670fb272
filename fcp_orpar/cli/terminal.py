"""Where the top level's goals come from: a person at a terminal, or a pipe."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from fcp_orpar.engine.streams.input import Input
from fcp_orpar.engine.streams.keys import read_key

_HISTORY_LENGTH = 1000
_CHOICES = {
    **dict.fromkeys("; nr\t", ";"),
    **dict.fromkeys("*a", "*"),
    **dict.fromkeys(("", *"\r\n.cq"), "."),
}
_CHOICES |= {"w": "w", "p": "p"}


class Pipe:
    """Lines come from the stream that the program's own `read/1` uses."""

    def __init__(self, stream: Input) -> None:
        self._stream = stream

    def __enter__(self) -> None:
        pass

    def __exit__(self, *exception: object) -> None:
        pass

    def read_line(self, prompt: str) -> str:
        while any(read := self._stream.read_until(re.compile("\n"))):
            if read[0].strip() != ";":  # from someone who expected to be asked for more
                return read[0].rstrip("\r")
        raise EOFError

    def remember(self, goal: str) -> None:
        """Only a terminal has a history."""

    def ask_for_more(self) -> str:
        return "*"


class Terminal:
    """Line editing, history and completion, where Python has `readline`."""

    def __init__(self, names: Callable[[], Iterable[str]]) -> None:
        import platformdirs

        self._names = names
        self._matches: list[str] = []
        self._history = Path(platformdirs.user_state_dir("fcp-orpar"), "history")

    def __enter__(self) -> None:
        with suppress(ImportError, OSError):
            import readline

            readline.set_auto_history(False)
            readline.set_history_length(_HISTORY_LENGTH)
            readline.set_completer(self._complete)
            readline.set_completer_delims(" \t\n()[]{},;|'\"`\\+-*/<>=:@#$&^~?!.")
            is_libedit = "libedit" in (readline.__doc__ or "")
            readline.parse_and_bind("bind ^I rl_complete" if is_libedit else "tab: complete")
            readline.read_history_file(self._history)

    def __exit__(self, *exception: object) -> None:
        with suppress(ImportError, OSError):
            import readline

            self._history.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            readline.write_history_file(self._history)

    def _complete(self, start: str, number: int) -> str | None:
        if number == 0:
            self._matches = sorted(name for name in self._names() if start and name.startswith(start))
        return self._matches[number] if number < len(self._matches) else None

    def read_line(self, prompt: str) -> str:
        try:
            return input(prompt)
        except EOFError:
            print()
            raise

    def remember(self, goal: str) -> None:
        """A goal of several lines comes back as one, unless a comment would then swallow the rest."""
        lines = [line.strip() for line in goal.strip().splitlines()]
        with suppress(ImportError):
            import readline

            for entry in lines if "%" in goal else [" ".join(lines)]:
                readline.add_history(entry)

    def ask_for_more(self) -> str:
        """`;` for the next answer, `*` for all, `.` for no more; `w` or `p` for it in full or short."""
        while (key := read_key()) not in _CHOICES:
            print("\a", end="", flush=True)
        return _CHOICES[key]
