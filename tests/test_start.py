"""A warm start imports only what its query uses."""

import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from fcp_orpar import Program
from fcp_orpar.builtins.registry import BUILTINS
from fcp_orpar.loader.assembly import import_builtins, library
from fcp_orpar.native import linking
from fcp_orpar.queue.policy import SCHEDULER_NAMES
from fcp_orpar.queue.schedulers import SCHEDULERS

ROOT = Path(__file__).parent.parent
LISTING = """
import atexit, sys
atexit.register(lambda: print(*sys.modules))
from fcp_orpar.cli import main
main(sys.argv[1:])
"""
SHARING = {
    f"fcp_orpar.{name}"
    for name in ("cuts", "queue.messages", "tracer.explorer", "backends.local", "search.driver.driver")
}
HEAVY = {
    "click",
    "lark",
    "ray",
    "hashlib",
    "fcp_orpar.report",
    "fcp_orpar.cli.repl",
    "fcp_orpar.builtins.files",
}
HEAVY |= {"llvmlite.binding"} if linking.target() else set()


def run(*arguments):
    """The lines of output, and the modules."""
    Program().once("X = warm")
    command = [sys.executable, "-c", LISTING, *map(str, arguments)]
    *lines, modules = subprocess.check_output(command, cwd=ROOT, text=True).splitlines()
    return lines, set(modules.split())


@pytest.mark.parametrize("command", ["solve", ""])
def test_a_trivial_query_on_a_new_program_imports_nothing_heavy(command, tmp_path):
    (file := tmp_path / "new.pl").write_text("twice(X, Y) :- Y is 2 * X.")
    solve = ["solve", file, "-g", "twice(21, X)", "-j", 2, "--stats", tmp_path / "stats.json"]
    script = ["-g", "twice(21, X), write('X = '), write(X), nl", "-t", "halt", file]
    lines, modules = run(*solve if command else script)
    assert (lines, modules & (HEAVY | SHARING)) == (["X = 42"], set())


@pytest.mark.slow
@pytest.mark.parametrize(("workers", "imported"), [(1, set()), (2, SHARING)])
def test_a_long_search_imports_the_means_of_sharing_only_if_it_has_workers(workers, imported):
    lines, modules = run("solve", "examples/queens.pl", "-g", "queens(11, _)", "--count", "-j", workers)
    assert (lines, modules & SHARING) == (["2680"], imported)


@pytest.mark.slow
@pytest.mark.skipif(not linking.target(), reason="elsewhere LLVM loads the code")
def test_a_search_whose_machine_code_is_cached_does_not_import_llvm(tmp_path, monkeypatch):
    monkeypatch.setenv("FCP_ORPAR_NATIVE", "eager")
    unseen = time.time_ns() >> 8  # so that the cache cannot have this predicate
    (file := tmp_path / "down.pl").write_text(f"down({unseen}) :- !.\ndown(N) :- M is N - 1, down(M).")
    runs = [run("solve", file, "-g", f"down({unseen + 100_000})", "-j", 1) for _ in range(4)]
    assert ["llvmlite.binding" in modules for _, modules in (runs[0], runs[-1])] == [True, False]


def test_a_family_of_builtins_is_imported_at_its_first_call():
    lines, modules = run("solve", "-g", "file_base_name('/a/b.pl', X)")
    assert lines == ["X = 'b.pl'"]
    assert "fcp_orpar.builtins.files" in modules and "fcp_orpar.builtins.dates" not in modules


@pytest.mark.slow
@pytest.mark.parametrize(("name", "status"), [("SIGALRM", 124), ("SIGINT", 130)])
def test_a_signal_that_comes_during_an_import_is_not_lost(name, status):
    """Python drops what `__del__` raises, as it does for the callbacks of its own import locks."""
    script = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
class Dropped:
    def __del__(self):
        signal.raise_signal(signal.{name})
class Finder:
    def find_spec(name, *rest):
        if name == "fcp_orpar.builtins.files":
            Dropped()
from fcp_orpar.native import bundle
bundle.install = lambda: sys.meta_path.insert(0, Finder)
from fcp_orpar.cli import main
main()
"""
    arguments = ["solve", "-g", "file_base_name(a, _), repeat, fail", "-j1", "--timeout", "1000"]
    ended = subprocess.run(
        [sys.executable, "-c", script, *arguments], cwd=ROOT, capture_output=True, timeout=60
    )
    assert ended.returncode == status


def test_cached_bytecode_is_used_until_a_source_changes(tmp_path):
    for name in ("__init__.py", "terms", "native/__init__.py", "native/bundle.py", "native/cache.py"):
        (copy := tmp_path / "fcp_orpar" / name).parent.mkdir(parents=True, exist_ok=True)
        (shutil.copytree if name == "terms" else shutil.copy)(ROOT / "fcp_orpar" / name, copy)
    script = "from fcp_orpar.native import bundle; bundle.install(); from fcp_orpar import probe as p; "
    script += "print(p.VALUE, type(p.__loader__).__name__ != 'SourceFileLoader')"

    def value_and_whether_cached():
        environment = {"FCP_ORPAR_CACHE": str(tmp_path / "cache")}
        return subprocess.check_output([sys.executable, "-Bc", script], cwd=tmp_path, env=environment).split()

    (probe := tmp_path / "fcp_orpar" / "probe.py").write_text("VALUE = 1")
    assert [value_and_whether_cached() for _ in range(2)] == [[b"1", b"False"], [b"1", b"True"]]
    probe.write_text("VALUE = 2")
    assert value_and_whether_cached() == [b"2", b"False"]


def test_the_image_lists_every_builtin():
    import_builtins()
    assert {(name, len(modes)) for name, modes, *_ in library().builtins} == BUILTINS.keys()


def test_every_scheduler_has_a_name_among_the_options():
    assert tuple(SCHEDULERS) == SCHEDULER_NAMES
