"""The checkpoint file. docs/recovery.md gives the format, which every later release must read."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from fcp_orpar.search.checkpoint import shapes as S
from fcp_orpar.search.checkpoint.beyond import is_sound
from fcp_orpar.search.checkpoint.errors import CheckpointError
from fcp_orpar.search.checkpoint.images import are_sound
from fcp_orpar.search.checkpoint.marks import Mark
from fcp_orpar.search.checkpoint.tally import HASH_BYTES
from fcp_orpar.tracer.messages import pack, unpack
from fcp_orpar.tracer.paths import Position, compress, expand

FORMAT = 2
_NAME = "fcp-orpar checkpoint"
_LARGEST_FILE = 1 << 28
_LARGEST_NUMBER = 1 << 62
_TWISTER_WORDS = 625

Written = tuple[int, int]  # whole lines, and characters after them


class Progress(NamedTuple):
    answers: int = 0
    output: Written = (0, 0)
    errors: Written = (0, 0)


class Waypoint(NamedTuple):
    mark: Mark
    progress: Progress  # on the way there
    worth: int = 0  # the inferences that jumping to it saves
    enclosing: Sequence[int] = ()  # the depths of the findalls and catches that are open there
    beyond: bytes | None = None  # a packed `Beyond`, without which its bags and progress are of no use


@dataclass
class Record:
    program: str
    goal: str
    numbering: str  # waypoints hold only where calls are counted as they were
    given: Progress = field(default_factory=Progress)
    column: int = 0
    waypoints: list[Waypoint] = field(default_factory=list)
    chance: list[int] | None = None  # the random generators as the query began, if it has used them
    finished: bool = False
    obstacle: str | None = None  # why it cannot be resumed
    early: bytes = b""  # the answers given ahead of their turn, as `Tally` names them


def save(file: Path, record: Record) -> None:
    """Whatever goes wrong, the file is the old record or the new one."""
    waypoints = [
        [compress(mark.position.records), mark.position.stop, mark.bags, mark.atoms, mark.state, *others]
        for mark, *others in record.waypoints
    ]
    body = pack(vars(record) | {"waypoints": waypoints})
    draft = file.with_name(f".{file.name}.{os.getpid()}.draft")
    try:
        with draft.open("wb") as stream:
            stream.write(pack([_NAME, FORMAT, sha256(body).digest(), body]))
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(file)
    finally:
        with suppress(OSError):
            draft.unlink()


def load(file: Path) -> Record | None:
    """None if there is no such file, or an empty one, as `mktemp` makes."""
    try:
        if file.exists() and not file.is_file():
            raise CheckpointError(file, "is not a regular file")
        with file.open("rb") as stream:
            content = stream.read(_LARGEST_FILE)
    except FileNotFoundError:
        return None
    except OSError as error:
        raise CheckpointError(file, f"cannot be read ({error.strerror})") from None
    try:
        return _parse(file, content) if content else None
    except CheckpointError:
        raise
    except (ValueError, TypeError, LookupError):
        raise CheckpointError(file, "is damaged, or is no checkpoint") from None


def _parse(file: Path, content: bytes) -> Record:
    name, version, *rest = unpack(content)
    _require(name == _NAME)
    if _number(version, 1) > FORMAT:
        raise CheckpointError(file, f"has format {version}, which needs a later release of fcp-orpar")
    checksum, body = rest
    _require(checksum == sha256(body).digest())
    fields = unpack(body)
    texts = [fields[name] for name in ("program", "goal", "numbering")]
    _require(all(type(each) is str for each in [*texts, fields["obstacle"] or ""]))
    given, early = _progress(*fields["given"]), fields["early"] if version > 1 else b""
    _require(
        type(early) is bytes and len(early) % HASH_BYTES == 0 and len(early) <= given.answers * HASH_BYTES
    )
    return Record(
        texts[0],
        texts[1],
        texts[2],
        given,
        _number(fields["column"]),
        [_waypoint(*each) for each in fields["waypoints"]] if version > 1 else [],  # those count other calls
        None if fields["chance"] is None else _chance(*fields["chance"]),
        bool(fields["finished"]),
        fields["obstacle"],
        early,
    )


def _require(holds: bool) -> None:
    if not holds:
        raise ValueError


def _number(value: Any, least: int = 0, end: int = _LARGEST_NUMBER) -> int:
    _require(type(value) is int and least <= value < end)
    return int(value)


def _written(lines: Any, characters: Any) -> Written:
    return _number(lines), _number(characters)


def _progress(answers: Any, output: Any, errors: Any) -> Progress:
    return Progress(_number(answers), _written(*output), _written(*errors))


def _chance(machine: Any, *twister: Any) -> list[int]:
    _require(len(twister) == _TWISTER_WORDS and _number(twister[-1]) < _TWISTER_WORDS)
    return [_number(machine, -1 << 63, 1 << 63), *(_number(word, 0, 1 << 32) for word in twister)]


def _waypoint(
    path: Any, stop: Any, bags: Any, atoms: Any, state: Any, progress: Any, *others: Any
) -> Waypoint:
    worth, enclosing, beyond = others
    _require(beyond is None or is_sound(unpack(beyond)))
    records = expand([_number(word, -_LARGEST_NUMBER) for word in path])
    depths = [0, *map(_number, records[::2])]
    _require(depths == sorted(set(depths)))
    _require(_number(stop) > depths[-1] if stop or not records else stop == 0)
    _require(S.NAMES(atoms) and S.many(S.COUNT)(enclosing) and S.row(S.INTEGER, S.WORD)(state))
    _require(type(bags) is bytes and are_sound(bags, False, {each[0] for each in atoms}))
    mark = Mark(Position(0, records, int(stop)), bags, atoms, state)
    return Waypoint(mark, _progress(*progress), _number(worth), enclosing, beyond)
