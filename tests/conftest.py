import os
import signal
import sys
from collections import Counter
from pathlib import Path

import pytest

# Set before any machine starts, and inherited by subprocesses and Ray workers.
os.environ["FCP_ORPAR_CACHE"] = str(Path(__file__).parent.parent / "build" / "test-cache")
os.environ.pop("FCP_ORPAR_NATIVE", None)

from tests.engine_fixtures import answers, engine  # noqa: F401
from tests.ray_fixtures import free_address, no_outside_ray, ray_address  # noqa: F401


def pytest_configure():
    """A background job inherits Ctrl-C as ignored, and would pass that on to the commands under test."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)  # before `-m` selects, and before fixtures reorder the cases
def pytest_collection_modifyitems(items):
    seen = Counter()
    for item in items:
        if mark := item.get_closest_marker("slow_after"):
            test = item.path, item.originalname
            seen[test] += 1
            if seen[test] > mark.args[0]:
                item.add_marker(pytest.mark.slow)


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
