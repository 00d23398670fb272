"""The `fcp-orpar` command."""

from __future__ import annotations

import atexit
import gc
import os
import sys
from collections.abc import Sequence

from fcp_orpar.native import host

_YOUNG_OBJECTS = 100_000
_UNWRITTEN = 120  # Python's status when its last flush fails


def _end_at_once(ending: SystemExit) -> None:
    """The last thing to run at exit. Python's own clean-up is slow, and LLVM may still be at work."""
    status = ending.code if isinstance(ending.code, int) else int(ending.code is not None)
    try:
        for stream in (sys.stdout, sys.stderr):
            if stream is not None and not stream.closed:
                stream.flush()
    except OSError as error:
        status = _UNWRITTEN
        os.write(2, f"fcp-orpar: {error}\n".encode())
    finally:
        os._exit(status & 0xFF)


def main(arguments: Sequence[str] | None = None) -> None:
    """What a start makes lasts to the end, so Python's collector is kept from walking it, even at exit."""
    gc.set_threshold(_YOUNG_OBJECTS)
    host.is_own_process = arguments is None
    ending = SystemExit(1)  # as after any other exception
    try:
        if reason := host.obstacle():
            print(reason, file=sys.stderr)
            raise SystemExit(2)
        if host.is_own_process:
            from fcp_orpar.native import bundle

            atexit.register(_end_at_once, ending)
            bundle.install()
        from fcp_orpar.cli.dispatch import dispatch

        dispatch(arguments)
    except SystemExit as end:
        ending.code = end.code
        raise
    except KeyboardInterrupt:
        ending.code = 130
        raise ending from None
    finally:
        gc.freeze()
