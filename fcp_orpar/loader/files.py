"""Finding and reading source files."""

from __future__ import annotations

import os
import re
import stat

from fcp_orpar.builtins.arguments import is_compound, mismatch
from fcp_orpar.engine.streams import Streams
from fcp_orpar.loader.errors import refusal
from fcp_orpar.parser import MAX_SOURCE_BYTES, decode
from fcp_orpar.terms import Term, Value

_EXTENSIONS = (".pl", ".prolog", "")


def path_text(spec: Value) -> str:
    """The text of a name such as `'a/b'` or `a/b`."""
    parts = []
    while is_compound(spec, "/", 2):
        spec, last = spec.args
        parts.append(last)
    for part in (spec, *parts):
        if not isinstance(part, str):
            raise mismatch("file_path", part)
    return "/".join([spec, *reversed(parts)])


def find_source(name: str, folder: str) -> str | None:
    """The file that `name` means in a source that lies in `folder`."""
    name = os.path.expanduser(name)
    extensions = _EXTENSIONS[::-1] if os.path.splitext(name)[1] else _EXTENSIONS
    for base in (os.path.join(folder, name), name):
        for extension in extensions:
            if os.path.exists(base + extension) and not os.path.isdir(base + extension):
                return base + extension
    return None


def missing(name: str, folder: str) -> Exception:
    reason = "it is a directory" if os.path.isdir(os.path.join(folder, name)) else "there is no such file"
    return refusal(Term("existence_error", "source_sink", name), f"cannot load {name}: {reason}")


def read_source(path: str) -> str:
    try:
        status = os.stat(path)
        if stat.S_ISCHR(status.st_mode) and path not in ("/dev/stdin", os.devnull):
            raise OSError(0, "it is a device")
        if status.st_size > MAX_SOURCE_BYTES:
            message = f"cannot load {path}: it is larger than the limit of {MAX_SOURCE_BYTES:,} bytes"
            raise refusal(Term("resource_error", "file_size"), message)
        with open(path, "rb") as file:
            # A pipe has no size to check.
            data = file.read() if stat.S_ISREG(status.st_mode) else file.read(MAX_SOURCE_BYTES + 1)
    except OSError as error:
        formal = Term("permission_error", "open", "source_sink", path)
        raise refusal(formal, f"cannot load {path}: {(error.strerror or 'unreadable').lower()}") from None
    return decode(data, path)


def read_typed(streams: Streams) -> str:
    """Standard input, up to Ctrl-D or a line that says `end_of_file.`"""
    stream, lines, ending = streams.input("user_input"), [], "\n"
    while ending:
        line, ending = stream.read_until(re.compile("\n"))
        if line.strip() == "end_of_file.":
            break
        lines.append(line)
    if not ending and stream.declared_terminal:
        streams.output("user_output").write("\n")
    return "\n".join(lines)
