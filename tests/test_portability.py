"""Without a name that only some systems have, the answers stay the same, or one sentence says why not."""

import ctypes
import io
import mmap
import os
import subprocess
import sys
from pathlib import Path

import pytest

import fcp_orpar
from fcp_orpar import Program
from fcp_orpar.backends import cores
from fcp_orpar.backends.cluster import keeper
from fcp_orpar.cli.terminal import Terminal
from fcp_orpar.engine import libc, memory
from fcp_orpar.engine.pages import SharedPages
from fcp_orpar.machine import areas as A
from fcp_orpar.native import cache, host, llvm

ROOT = Path(__file__).parent.parent
BLOCK = 1 << 16
COMMAND = "from fcp_orpar.cli import main; main()"
QUEENS = ["solve", "examples/queens.pl", "-g", "queens(8, _)", "--count", "-j", "2", "--grain", "100"]

NOTHING_OPTIONAL = """
import ctypes, mmap, os, select, sys
for module, prefixes in (
    (os, ("memfd_", "MFD_", "sched_", "pidfd_")),
    (mmap, ("MADV_", "MAP_NORESERVE")),
    (select, ("poll", "POLL")),
):
    for name in [name for name in vars(module) if name.startswith(prefixes)]:
        delattr(module, name)
sys.modules.update(dict.fromkeys(["fcntl", "resource", "termios", "readline"]))
find = ctypes.CDLL.__getitem__
ctypes.CDLL.__getitem__ = lambda self, name: find(self, name + "?" * (name in ("memfd_create", "mremap")))
"""
NO_POSIX = """
import mmap, os, signal, sys
del mmap.MAP_PRIVATE, mmap.MAP_ANONYMOUS, os.getuid, os.uname, signal.SIGALRM, signal.setitimer
sys.modules.update(dict.fromkeys(["fcntl", "resource", "termios"]))
"""


def python(source, *arguments):
    command = [sys.executable, "-c", source, *arguments]
    return subprocess.run(command, cwd=ROOT, input="", capture_output=True, text=True, timeout=120)


@pytest.fixture
def hide_symbol(monkeypatch):
    hidden, find = set(), ctypes.CDLL.__getitem__
    monkeypatch.setattr(
        ctypes.CDLL, "__getitem__", lambda self, name: find(self, name + "?" * (name in hidden))
    )
    libc._function.cache_clear()
    yield hidden.add
    libc._function.cache_clear()


def new_memory():
    return memory.Memory(memory.SMALLEST_LIMIT, lambda: None)


def test_the_command_needs_nothing_optional():
    result = python(NOTHING_OPTIONAL + COMMAND, *QUEENS, "--timeout", "100")
    assert (result.stdout, result.stderr, result.returncode) == ("92\n", "", 0)


def test_a_machine_that_is_used_again_needs_nothing_optional():
    searches = """
from fcp_orpar import Program
for size in (300, 200, 100):
    program = Program(backend="local", workers=2, grain=100)
    program.add_facts("edge", [(n, (n + size // 2) % size) for n in range(size)])
    print(program.count("edge(A, B), edge(B, A)"))
"""
    result = python(NOTHING_OPTIONAL + searches)
    assert (result.stdout.split(), result.stderr) == (["300", "200", "100"], "")


def test_without_posix_the_command_says_one_sentence():
    result = python(NO_POSIX + COMMAND, *QUEENS)
    assert (result.stdout, result.returncode) == ("", 2)
    assert result.stderr.startswith("fcp-orpar needs a POSIX system") and result.stderr.count("\n") == 1


def test_without_posix_terms_work_and_importing_program_says_why_not():
    result = python(
        NO_POSIX + "from fcp_orpar import Term; print(Term('f', 1)); from fcp_orpar import Program"
    )
    assert result.stdout == "Term('f', 1)\n"
    assert result.stderr.splitlines()[-1].startswith("ImportError: fcp-orpar needs a POSIX system")


@pytest.mark.parametrize(
    "name",
    [
        *("mmap.MAP_PRIVATE", "mmap.MAP_ANONYMOUS", "mmap.PROT_READ", "mmap.PROT_WRITE"),
        *("os.getuid", "os.uname", "os.getpgrp", "os.tcgetpgrp", "os.killpg", "os.WNOHANG"),
        *("signal.SIGALRM", "signal.SIGKILL", "signal.alarm", "signal.setitimer"),
    ],
)
def test_a_missing_posix_name_is_named(name):
    with pytest.MonkeyPatch.context() as patch:  # pytest's own time limit needs the signals back
        patch.delattr(name)
        assert host.obstacle().endswith(f"this Python has no {name}.")


@pytest.mark.parametrize("name", ["ctypes", "mmap"])
def test_a_missing_module_is_named_when_the_extension_loads(name, monkeypatch):
    monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(ImportError, match=f"needs the standard module {name},"):
        fcp_orpar.load_ipython_extension(None)


@pytest.mark.parametrize(("name", "value"), [("maxsize", 2**31 - 1), ("byteorder", "big")])
def test_another_kind_of_word_is_refused(name, value):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, name, value)
        assert "64-bit Python on a little-endian processor" in host.obstacle()


def test_a_c_library_out_of_reach_is_named(hide_symbol):
    hide_symbol("mmap")
    assert host.obstacle().endswith("this Python has no C library to call.")


@pytest.mark.parametrize("lack", ["nothing", "os.memfd_create", "the C function"])
def test_machines_start_with_the_same_bytes_and_keep_their_writes_apart(lack, monkeypatch, hide_symbol):
    if lack != "nothing":
        monkeypatch.delattr(os, "memfd_create", raising=False)
    if lack == "the C function":
        hide_symbol("memfd_create")
    content = bytes(range(251)) * 1000
    pages, first, second = SharedPages(content), new_memory(), new_memory()
    pages.put(first, BLOCK)
    first.write(BLOCK, b"changed")
    pages.put(second, BLOCK)
    assert first.read(BLOCK, BLOCK + len(content)) == b"changed" + content[7:]
    assert second.read(BLOCK, BLOCK + len(content)) == content


@pytest.mark.skipif(not os.path.exists("/proc/self/maps"), reason="only Linux lists its mappings")
def test_pages_are_still_shared_without_pythons_memfd_create(monkeypatch):
    monkeypatch.delattr(os, "memfd_create", raising=False)
    machine = new_memory()
    SharedPages(b"x" * BLOCK).put(machine, BLOCK)
    start = f"{libc.address_of(machine.bytes) + BLOCK:x}-"
    [mapping] = [line for line in Path("/proc/self/maps").read_text().splitlines() if line.startswith(start)]
    assert "memfd:fcp-orpar-library" in mapping


class WithoutMadvise(mmap.mmap):
    @property
    def madvise(self):
        raise AttributeError("madvise")


class IgnoringAdvice(mmap.mmap):
    def madvise(self, *arguments):
        """As macOS and the BSDs may."""


@pytest.mark.parametrize(
    "change",
    [
        pytest.param(lambda patch: None, id="as it is"),
        pytest.param(lambda patch: patch.delattr(mmap, "MADV_DONTNEED"), id="no MADV_DONTNEED"),
        pytest.param(lambda patch: patch.setattr(mmap, "MADV_DONTNEED", -1), id="refused"),
        pytest.param(lambda patch: patch.setattr(mmap, "mmap", WithoutMadvise), id="no madvise"),
        pytest.param(
            lambda patch: (
                patch.setattr(mmap, "mmap", IgnoringAdvice),
                patch.setattr(sys, "platform", "darwin"),
            ),
            id="not Linux",
        ),
    ],
)
def test_released_pages_read_as_zeros_and_their_neighbours_stay(change, monkeypatch):
    change(monkeypatch)
    machine = new_memory()
    start = -(-machine[A.HEAP] // BLOCK) * BLOCK
    end = machine.write(start, b"x" * 4 * BLOCK)
    machine.release(start + 1, end - 1)
    assert machine.read(start, end) == b"x" * BLOCK + bytes(2 * BLOCK) + b"x" * BLOCK


def test_large_open_queries_take_turns_without_mremap(hide_symbol):
    hide_symbol("mremap")
    program = Program(backend="local", workers=1)
    goal = "numlist(1, N, _L), member(K, [1, 2]), sum_list(_L, _S), X is K * _S"
    both = zip(*(program.solve(goal, {"N": size}) for size in (200_000, 100_000)), strict=True)
    sums = [(first["X"], second["X"]) for first, second in both]
    assert sums == [(20_000_100_000, 5_000_050_000), (40_000_200_000, 10_000_100_000)]


def test_without_a_limit_on_address_space_all_machines_fit(monkeypatch):
    monkeypatch.delattr("resource.RLIMIT_AS")
    assert memory.machines_that_fit(1000, memory.DEFAULT_LIMIT) == 1000


def test_cores_are_counted_without_affinity_or_cgroups(monkeypatch, tmp_path):
    quota = cores.cgroup_quota(str(tmp_path / "sys"), str(tmp_path / "proc"))
    monkeypatch.setattr(cores, "cgroup_quota", lambda: quota)
    monkeypatch.delattr(os, "sched_getaffinity", raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 6)
    assert cores.usable_cores() == 6


def test_the_cache_is_filled_without_file_locks(monkeypatch, tmp_path):
    monkeypatch.setenv("FCP_ORPAR_CACHE", str(tmp_path))
    monkeypatch.setitem(sys.modules, "fcntl", None)
    assert [cache.fetch("library", "key", lambda made=made: made) for made in (b"1", b"2")] == [b"1", b"1"]


def test_code_is_made_for_a_processor_whose_features_are_unknown(monkeypatch):
    def fail():
        raise RuntimeError("failed to get host cpu features.")

    monkeypatch.setattr(llvm.binding, "get_host_cpu_features", fail)
    monkeypatch.setattr(llvm, "_emitter", llvm.cache(llvm._target_machine))
    code = llvm.machine_code("define i64 @answer() { ret i64 42 }", {"answer"})
    address = llvm.Loader().load("answer", code, ["answer"])["answer"]
    assert ctypes.CFUNCTYPE(ctypes.c_int64)(address)() == 42


def test_the_top_level_reads_lines_without_readline_or_termios(monkeypatch):
    for name in ("readline", "termios"):
        monkeypatch.setitem(sys.modules, name, None)
    monkeypatch.setattr(sys, "stdin", io.StringIO("true.\n;\n*\n\n"))
    terminal = Terminal(list)
    with terminal:
        terminal.remember(goal := terminal.read_line("?- "))
        assert [goal, *(terminal.ask_for_more() for _ in range(4))] == ["true.", ";", "*", ".", "."]


def test_a_session_is_stopped_without_prctl_or_proc(monkeypatch, hide_symbol):
    hide_symbol("prctl")
    keeper._adopt_orphans()
    with subprocess.Popen(["sleep", "20"], start_new_session=True) as leader:
        monkeypatch.setattr(os.path, "isfile", lambda path: False)
        keeper.kill_session(leader.pid)
        assert leader.wait(10) == -15
