"""What the package cannot do without. Anything else that a system may lack has a fall-back where it is used.

This module must load on every Python, so that it can say why the others would not.
"""

from __future__ import annotations

import os
import signal
import sys
import threading

_POSIX = {
    "mmap": ("MAP_PRIVATE", "MAP_ANONYMOUS", "PROT_READ", "PROT_WRITE"),
    "os": ("getuid", "uname", "getpgrp", "tcgetpgrp", "killpg", "WNOHANG"),
    "signal": ("SIGALRM", "SIGKILL", "alarm", "setitimer"),
}

is_own_process = False  # the command has set this, and will exit without running any library's destructors


def lock_outside_forks() -> threading.RLock:
    """A fork waits for it. A child that got it from a thread that it lacks could never take it."""
    lock = threading.RLock()
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release)
    return lock


# Held while a thread of ours imports LLVM. A child that was forked then could never import `tempfile`.
importing = lock_outside_forks()


def obstacle() -> str | None:
    """Why the package cannot run here, in one sentence for the user."""
    if sys.maxsize < 1 << 32 or sys.byteorder != "little":
        return "fcp-orpar needs a 64-bit Python on a little-endian processor, such as x86-64."
    try:
        import ctypes
        import mmap
    except ImportError as error:
        return f"fcp-orpar needs the standard module {error.name}, which this Python was built without."
    for module in (mmap, os, signal):
        for name in _POSIX[module.__name__]:
            if not hasattr(module, name):
                return _not_posix(f"{module.__name__}.{name}")
    try:
        has_c_library = hasattr(ctypes.CDLL(None), "mmap")
    except OSError:  # a statically linked Python
        has_c_library = False
    return None if has_c_library else _not_posix("C library to call")


def _not_posix(lack: str) -> str:
    return f"fcp-orpar needs a POSIX system such as Linux (on Windows, use WSL): this Python has no {lack}."
