"""The lines of a backtrace."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from fcp_orpar.terms.term import String, Term, Value

_MOST_SHOWN, _OUTERMOST = 24, 6


class Frame(NamedTuple):
    """A clause that was running, and its goal that had not finished."""

    predicate: str  # as in "lines/2"; empty for a goal of the query itself
    file: str | None
    line: int | None
    goal: str  # with its arguments where they are known, and otherwise as it was written
    depth: int = 1  # how many calls of a recursion it stands for
    is_certain: bool = True  # else it is one of several last calls that lead the same way

    @property
    def place(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line) if part is not None)

    def __str__(self) -> str:
        place = self.place and f"{self.place}:"
        inside = f"{'' if self.is_certain else 'perhaps '}in {self.predicate}" if self.predicate else "goal"
        depth = f" ({self.depth:,} calls deep)" if self.depth > 1 else ""
        return f"{place} {inside}{depth}{': ' * bool(self.goal)}{self.goal}".lstrip()

    def as_term(self) -> Term:
        place = "unknown" if self.file is None else Term(":", self.file, self.line or 0)
        return Term(
            "frame" if self.is_certain else "perhaps", self.predicate, place, String(self.goal), self.depth
        )


def frames_in(terms: Value) -> list[Frame]:
    """Of a list that `as_term` has made. Anything else is left out."""
    frames = []
    for term in terms if type(terms) is list else ():
        match term:
            case Term("frame" | "perhaps", (str(predicate), place, str(goal), int(depth))):
                file, line = place.args if type(place) is Term and len(place.args) == 2 else (None, None)
                frames.append(Frame(predicate, file, line or None, str(goal), depth, term.name == "frame"))
    return frames


def frame_lines(frames: Iterable[Frame]) -> str:
    """Each line starts with its line break, so that the text can follow a message."""
    lines = [f"\n  {frame}" for frame in frames]
    if len(lines) > _MOST_SHOWN + 1:
        lines[_MOST_SHOWN - _OUTERMOST : -_OUTERMOST] = [f"\n  ... {len(lines) - _MOST_SHOWN} more"]
    return "".join(lines)
