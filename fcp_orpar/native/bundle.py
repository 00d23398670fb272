"""The bytecode of the modules that the command uses, as one entry of the cache.

Python finds, checks and reads a file for each module, which for some 300 small ones is a fifth of a start.
The cache has already looked at every source, so one entry under their stamps can stand for all those files.
A run that needs a module which is not in the entry imports it as usual, and adds it at exit.
"""

from __future__ import annotations

import atexit
import marshal
import os
import sys
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import MAGIC_NUMBER
from types import CodeType

from fcp_orpar.native import cache

_PREFIX = "fcp_orpar."


class _Loader(SourceFileLoader):
    code: memoryview

    def get_code(self, fullname: str) -> CodeType:
        code: CodeType = marshal.loads(self.code)
        return code


class _Finder:
    def __init__(self) -> None:
        self._entry = (
            f"bytecode-{cache.digest(cache.source_stamps(), MAGIC_NUMBER, bytes([sys.flags.optimize]))}"
        )
        self._content = cache.view(self._entry) or memoryview(marshal.dumps({}))
        # By name: the module's file, and where its code lies, counted from the end.
        self._index: dict[str, tuple[str, int, int]] = marshal.loads(self._content)
        self._missed: list[str] = []
        self._process = os.getpid()

    def _code(self, name: str) -> memoryview:
        _, start, size = self._index[name]
        return self._content[start:][:size]

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in self._index:
            self._missed += [name] * name.startswith(_PREFIX)
            return None
        file = self._index[name][0]
        loader = _Loader(name, file)
        loader.code = self._code(name)
        spec = ModuleSpec(name, loader, origin=file)
        spec.has_location, spec.cached = True, file  # or the name of a .pyc file would be worked out
        if file.endswith("__init__.py"):
            spec.submodule_search_locations = [os.path.dirname(file)]
        return spec

    def save(self) -> None:
        """Nothing is added if a source has changed during the run."""
        loaders = {name: getattr(sys.modules.get(name), "__loader__", None) for name in self._missed.copy()}
        added = {name: each for name, each in loaders.items() if type(each) is SourceFileLoader}
        if (
            not added
            or os.getpid() != self._process
            or not cache.is_writable()
            or cache.have_sources_changed()
        ):
            return
        modules = {name: (file, bytes(self._code(name))) for name, (file, _, _) in self._index.items()}
        modules |= {name: (each.path, marshal.dumps(each.get_code(name))) for name, each in added.items()}
        index, start = {}, -sum(len(code) for _, code in modules.values())
        for name, (file, code) in modules.items():
            index[name] = (file, start, len(code))
            start += len(code)
        cache.write(self._entry, b"".join([marshal.dumps(index), *(code for _, code in modules.values())]))


def install() -> None:
    """For the command's own process. A program that embeds the package keeps its imports as they are."""
    sys.meta_path.insert(0, finder := _Finder())
    atexit.register(finder.save)
