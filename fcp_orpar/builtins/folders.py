"""The rest of library(filesex): copying, linking and removing files and folders."""

from __future__ import annotations

import os

from fcp_orpar.builtins.arguments import as_atom, as_integer, is_compound
from fcp_orpar.builtins.files import as_path, file_errors
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.terms import Value, Var
from fcp_orpar.terms.errors import domain_error

_WHO = {"u": 0o700, "g": 0o070, "o": 0o007}
_WHAT = {"r": 0o444, "w": 0o222, "x": 0o111}


@builtin("copy_file", "++", Effect.ORDERED)
def copy_file(context: Context, source: Value, target: Value) -> Result:
    from shutil import copyfile

    origin, path = as_path(source), as_path(target)
    with file_errors("open", "source_sink", target if os.path.isfile(origin) else source):
        copyfile(origin, os.path.join(path, os.path.basename(origin)) if os.path.isdir(path) else path)
    return True


@builtin("copy_directory", "++", Effect.ORDERED)
def copy_directory(context: Context, source: Value, target: Value) -> Result:
    from shutil import copytree

    with file_errors("open", "directory", source):
        copytree(as_path(source), as_path(target), dirs_exist_ok=True)
    return True


@builtin("delete_directory_and_contents", "+", Effect.ORDERED)
def delete_directory_and_contents(context: Context, folder: Value) -> Result:
    """A link is removed, not followed."""
    from shutil import rmtree

    with file_errors("delete", "directory", folder):
        (os.unlink if os.path.islink(as_path(folder)) else rmtree)(as_path(folder))
    return True


@builtin("delete_directory_contents", "+", Effect.ORDERED)
def delete_directory_contents(context: Context, folder: Value) -> Result:
    from shutil import rmtree

    with file_errors("delete", "directory", folder):
        for entry in list(os.scandir(as_path(folder))):
            (rmtree if entry.is_dir(follow_symlinks=False) else os.unlink)(entry.path)
    return True


@builtin("link_file", "+++", Effect.ORDERED)
def link_file(context: Context, source: Value, link: Value, kind: Value) -> Result:
    if as_atom(kind) not in ("hard", "symbolic"):
        raise domain_error("link_type", kind)
    with file_errors("create", "file", link):
        (os.link if kind == "hard" else os.symlink)(as_path(source), as_path(link))
    return True


def _mode(spec: Value) -> int:
    """A number, or letters such as `ugx`."""
    if type(spec) is not str:
        return as_integer(spec) & 0o7777
    who, what = (sum(bits for letter, bits in table.items() if letter in spec) for table in (_WHO, _WHAT))
    if not what or spec.strip("ugorwx"):
        raise domain_error("file_mode", spec)
    return (who or _WHO["u"]) & what


@builtin("chmod", "++", Effect.ORDERED)
def chmod(context: Context, file: Value, spec: Value) -> Result:
    with file_errors("chmod", "file", file):
        old = os.stat(as_path(file)).st_mode
        if is_compound(spec, "+", 1) or is_compound(spec, "-", 1):
            os.chmod(
                as_path(file), old | _mode(spec.args[0]) if spec.name == "+" else old & ~_mode(spec.args[0])
            )
        else:
            os.chmod(as_path(file), _mode(spec))
    return True


@builtin("relative_file_name", "?+?", Effect.ORDERED)
def relative_file_name(context: Context, path: Value, base: Value, relative: Value) -> Result:
    folder = os.path.dirname(as_path(base)) or "."
    if type(path) is Var:
        return os.path.abspath(os.path.join(folder, as_path(relative))), relative
    return path, os.path.relpath(as_path(path), folder)
