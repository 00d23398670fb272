import os
import sys
from pathlib import Path

import pytest

# Set before any machine starts, and inherited by subprocesses and Ray workers.
os.environ["FCP_ORPAR_CACHE"] = str(Path(__file__).parent.parent / "build" / "test-cache")
os.environ.pop("FCP_ORPAR_NATIVE", None)

from tests.engine_fixtures import answers, engine  # noqa: F401
from tests.ray_fixtures import no_outside_ray, ray_address  # noqa: F401


@pytest.fixture(scope="session", autouse=True)
def compiled_runtime():
    """A first run announces itself on standard error, which tests of the command line compare."""
    from fcp_orpar import Program

    Program()


@pytest.fixture
def ipython(tmp_path, monkeypatch):
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # a shell replaces it
    yield InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    InteractiveShell.clear_instance()
