"""Files, directories and their names."""

from __future__ import annotations

import errno
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import count

from fcp_orpar.builtins.arguments import (
    any_text,
    as_atom,
    as_list,
    as_options,
    as_text,
    explained,
    is_compound,
)
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.terms import Value, Var
from fcp_orpar.terms.errors import domain_error, existence_error, permission_error, resource_error

_ACCESS = {"read": os.R_OK, "write": os.W_OK, "append": os.W_OK, "execute": os.X_OK, "exist": os.F_OK}
_temporary_numbers = count(1)


def as_path(term: Value) -> str:
    """A file name: text, or segments joined by `/`."""
    segments = []
    while is_compound(term, "/", 2):
        term, last = term.args
        segments.append(as_text(last))
    path = "/".join([as_text(term), *reversed(segments)])
    if "\0" in path:
        raise domain_error("file_name", path)
    return os.path.expanduser(path)


@contextmanager
def file_errors(action: str, kind: str, name: Value) -> Iterator[None]:
    """Turn the operating system's refusal into Prolog's."""
    try:
        yield
    except OSError as problem:
        if problem.errno in (errno.EMFILE, errno.ENFILE):
            raise resource_error("max_files") from None
        refused = problem.errno in (errno.EACCES, errno.EPERM, errno.EROFS, errno.ENOTEMPTY)
        error = permission_error(action, kind, name) if refused else existence_error(kind, name)
        raise explained(error, str(problem.strerror)) from None


def _change(name: str, action: str, kind: str, operation: Callable[[str], object]) -> None:
    @builtin(name, "+", Effect.ORDERED)
    def change(context: Context, file: Value) -> Result:
        with file_errors(action, kind, file):
            operation(as_path(file))
        return True


def _question(name: str, answer: Callable[[str], Value]) -> None:
    @builtin(name, "+-", Effect.ORDERED)
    def ask(context: Context, file: Value) -> Result:
        with file_errors("read", "file", file):
            return (answer(as_path(file)),)


_change("delete_file", "delete", "file", os.remove)
_change("delete_directory", "delete", "directory", os.rmdir)
_change("make_directory", "create", "directory", os.mkdir)
_change("make_directory_path", "create", "directory", lambda path: os.makedirs(path, exist_ok=True))
_question("size_file", os.path.getsize)
_question("time_file", os.path.getmtime)
_question("directory_files", lambda path: [".", "..", *sorted(os.listdir(path))])


@builtin("exists_file", "+", Effect.ORDERED)
def exists_file(context: Context, file: Value) -> Result:
    return os.path.isfile(as_path(file))


@builtin("exists_directory", "+", Effect.ORDERED)
def exists_directory(context: Context, directory: Value) -> Result:
    return os.path.isdir(as_path(directory))


def _accessible(path: str, mode: Value) -> bool:
    if as_atom(mode) == "none":
        return True
    if mode not in _ACCESS:
        raise domain_error("io_mode", mode)
    if _ACCESS[mode] == os.W_OK and not os.path.exists(path):
        path = os.path.dirname(path) or "."
    return os.access(path, _ACCESS[mode])


@builtin("access_file", "++", Effect.ORDERED)
def access_file(context: Context, file: Value, mode: Value) -> Result:
    return _accessible(as_path(file), mode)


@builtin("rename_file", "++", Effect.ORDERED)
def rename_file(context: Context, old: Value, new: Value) -> Result:
    with file_errors("rename", "file", old):
        os.replace(as_path(old), as_path(new))
    return True


@builtin("expand_file_name", "+-", Effect.ORDERED)
def expand_file_name(context: Context, pattern: Value) -> Result:
    import glob

    path = os.path.expandvars(as_path(pattern))
    return (sorted(glob.glob(path)) if glob.escape(path) != path else [path],)


@builtin("working_directory", "?+", Effect.ORDERED)
def working_directory(context: Context, old: Value, new: Value) -> Result:
    previous = os.path.join(os.getcwd(), "")
    if new is not old and as_path(new):
        with file_errors("chdir", "directory", new):
            os.chdir(as_path(new))
    return (previous,)


@cache
def _temporary_directory() -> str:
    """Private to this process, so that the names in it are safe to open later; removed at exit."""
    import atexit
    import shutil
    import tempfile

    directory = tempfile.mkdtemp(prefix="fcp-orpar-")
    atexit.register(shutil.rmtree, directory, ignore_errors=True)
    return directory


@builtin("tmp_file", "+-", Effect.ORDERED)
def tmp_file(context: Context, base: Value) -> Result:
    name = f"{os.path.basename(any_text(base))}_{next(_temporary_numbers)}"
    return (os.path.join(_temporary_directory(), name),)


@builtin("$path_text", "+-")
def path_text(context: Context, name: Value) -> Result:
    return (as_path(name),)


@builtin("$files_named", "++-", Effect.ORDERED)
def files_named(context: Context, name: Value, options: Value) -> Result:
    """The absolute names that fit the options of absolute_file_name/3."""
    settings = as_options(options)
    base = as_path(settings.get("relative_to", "."))
    path = os.path.abspath(
        os.path.join(base if os.path.isdir(base) else os.path.dirname(base), as_path(name))
    )
    kind, access = settings.get("file_type"), settings.get("access", "none")
    extensions = as_list(
        settings.get("extensions", ["pl", "prolog", ""] if kind in ("prolog", "source") else [""])
    )

    def fits(file: str) -> bool:
        is_folder = os.path.isdir(file)
        is_of_kind = is_folder if kind == "directory" else access == "none" or not is_folder
        return is_of_kind and _accessible(file, access)

    return (list(filter(fits, (_with_extension(path, any_text(each)) for each in extensions))),)


@builtin("is_absolute_file_name", "+")
def is_absolute_file_name(context: Context, name: Value) -> Result:
    return isinstance(name, str) and os.path.isabs(name)


@builtin("file_base_name", "+-")
def file_base_name(context: Context, name: Value) -> Result:
    return (os.path.basename(any_text(name).rstrip("/")),)


@builtin("file_directory_name", "+-")
def file_directory_name(context: Context, name: Value) -> Result:
    path = any_text(name)
    return (os.path.dirname(path.rstrip("/") or path[:1]) or ".",)


@builtin("directory_file_path", "???")
def directory_file_path(context: Context, directory: Value, file: Value, path: Value) -> Result:
    if type(directory) is not Var and type(file) is not Var:
        parent = any_text(directory)
        return directory, file, os.path.join("" if parent == "." else parent, any_text(file))
    if type(directory) is Var:
        parent, name = os.path.split(any_text(path))
        return parent or ".", name, path
    prefix, whole = os.path.join(any_text(directory), ""), any_text(path)
    return whole.startswith(prefix) and (directory, whole.removeprefix(prefix), path)


def _with_extension(name: str, extension: str) -> str:
    suffix = "." + extension.removeprefix(".")
    return name if not extension or name.endswith(suffix) else name + suffix


@builtin("file_name_extension", "???")
def file_name_extension(context: Context, base: Value, extension: Value, name: Value) -> Result:
    if type(name) is Var:
        return base, extension, _with_extension(any_text(base), any_text(extension))
    stem, dot, suffix = (whole := any_text(name)).rpartition(".")
    if not dot or "/" in suffix:
        stem, suffix = whole, ""
    if type(extension) is Var:
        return stem, suffix, name
    return any_text(extension).removeprefix(".") == suffix and (stem, extension, name)
