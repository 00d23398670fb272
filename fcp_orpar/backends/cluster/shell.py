"""The Ray actor's class, which brings this package to a node that lacks it.

Ray's own way, a runtime environment, cannot be added to a connection that the caller or `ray job submit` has
set up, and needs more of Ray than its smallest installation.
"""

from __future__ import annotations

import contextlib
import hashlib
import importlib.util
import io
import os
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any


def shell_class() -> Any:
    """A local class is pickled by value. It may use only the standard library until it has started."""

    class Shell:
        def start(
            self, digest: str, archive: list[Any], namespace: str, number: int
        ) -> tuple[str, str | None]:
            """Its node, and why it cannot work there. `archive` is fetched only if it is needed."""
            import ray

            node: str = ray.get_runtime_context().get_node_id()
            try:
                spec = importlib.util.find_spec("fcp_orpar")
                if spec is None or spec.origin is None or self.digest(Path(spec.origin).parent) != digest:
                    sys.path.insert(0, str(self._unpack(digest, lambda: ray.get(archive[0]))))
                from fcp_orpar.backends.cluster.host import Host

                self._host = Host(node, namespace, number)
            except Exception as error:
                return node, f"{type(error).__name__}: {error}"
            return node, None

        def deliver(self, data: bytes) -> None:
            self._host.deliver(data)

        def collect(self) -> Any:
            return self._host.collect()

        @staticmethod
        def sources(package: Path) -> dict[str, bytes]:
            files = sorted(each for each in package.rglob("*") if each.suffix in (".py", ".pl", ".lark"))
            return {f"fcp_orpar/{each.relative_to(package).as_posix()}": each.read_bytes() for each in files}

        @classmethod
        def digest(cls, package: Path) -> str:
            return hashlib.sha256(b"\0".join(cls.sources(package).values())).hexdigest()[:32]

        def _unpack(self, digest: str, fetch: Any) -> Path:
            """The actors of a node share one copy, and the bytecode that Python leaves in it."""
            parent = Path(tempfile.gettempdir(), f"fcp-orpar-{os.getuid()}")
            parent.mkdir(mode=0o700, exist_ok=True)
            status = parent.lstat()
            if status.st_uid != os.getuid() or status.st_mode & 0o022:
                parent = Path(tempfile.mkdtemp(prefix="fcp-orpar-"))
            folder = parent / digest
            if folder.exists() and self.digest(folder / "fcp_orpar") != digest:
                shutil.rmtree(folder, ignore_errors=True)  # something has been tidying temporary files
            if not folder.exists():
                with tempfile.TemporaryDirectory(dir=parent) as draft:
                    zipfile.ZipFile(io.BytesIO(fetch())).extractall(f"{draft}/copy")
                    with contextlib.suppress(OSError):  # another actor was quicker
                        os.rename(f"{draft}/copy", folder)
            return folder

    return Shell


def pack_package() -> tuple[str, bytes]:
    """This package's digest and archive, as `Shell.start` takes them."""
    shell, package, content = shell_class(), Path(__file__).parents[2], io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, source in shell.sources(package).items():
            archive.writestr(name, source)
    return shell.digest(package), content.getvalue()
