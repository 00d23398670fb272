"""Run notebooks and write their outputs in place: `python notebooks/execute.py [NOTEBOOK...]`."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient

HERE = Path(__file__).resolve().parent


def warm_caches() -> None:
    """A first run announces what it compiles or caches, which must not land in a cell."""
    import matplotlib.font_manager  # noqa: F401

    from fcp_orpar import Program

    Program.from_text(":- use_module(library(clpfd)).").once("_ in 1..2")


def execute(file: Path) -> nbformat.NotebookNode:
    """The notebook with new outputs, and no record of when or where it ran."""
    warm_caches()
    notebook = nbformat.read(file, as_version=4)
    with TemporaryDirectory() as scratch:
        kernel = AsyncKernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),  # leaves only this interpreter
            connection_file=f"{scratch}/kernel.json",
            transport="ipc",
            ip=f"{scratch}/socket",
        )
        client = NotebookClient(notebook, kernel, timeout=120, record_timing=False, coalesce_streams=True)
        search_path = os.pathsep.join(filter(None, [str(HERE.parent), os.environ.get("PYTHONPATH")]))
        environment = os.environ | {"IPYTHONDIR": scratch, "PYTHONPATH": search_path}
        client.execute(cwd=str(HERE), env=environment, cleanup_kc=True)
    notebook.metadata.language_info = {"name": "python"}
    return notebook


def main() -> None:
    for file in map(Path, sys.argv[1:] or sorted(HERE.glob("*.ipynb"))):
        print(file.name, flush=True)
        nbformat.write(execute(file), file)


if __name__ == "__main__":
    main()
