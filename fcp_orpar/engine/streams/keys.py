"""Single keys from a terminal."""

from __future__ import annotations

import os
import sys


def read_key() -> str:
    """With no echo, and empty at the end of the input. Without `termios`, the key needs Enter after it."""
    try:
        import termios
        import tty
    except ImportError:
        return sys.stdin.readline()[:1]

    terminal = sys.stdin.fileno()
    settings = termios.tcgetattr(terminal)
    try:
        tty.setcbreak(terminal, termios.TCSANOW)
        return os.read(terminal, 1).decode("latin-1").replace("\x04", "")
    finally:
        termios.tcsetattr(terminal, termios.TCSANOW, settings)
