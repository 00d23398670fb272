"""The `fcp-orpar` command."""

from __future__ import annotations

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from fcp_orpar.native import host

_YOUNG_OBJECTS = 100_000


def _end_at_once(status: list[object]) -> None:
    """The last thing to run at exit. Taking the modules apart would be a twentieth of a short run."""
    with suppress(OSError, ValueError, AttributeError):  # Python will then report it
        sys.stdout.flush()
        sys.stderr.flush()
        if status and type(code := status[0] or 0) is int:
            os._exit(code & 0xFF)


def main(arguments: Sequence[str] | None = None) -> None:
    """What a start makes lasts to the end, so Python's collector is kept from walking it, even at exit."""
    gc.set_threshold(_YOUNG_OBJECTS)
    host.is_own_process = arguments is None
    status: list[object] = []
    try:
        if reason := host.obstacle():
            print(reason, file=sys.stderr)
            raise SystemExit(2)
        if host.is_own_process:
            from fcp_orpar.native import bundle

            atexit.register(_end_at_once, status)
            bundle.install()
        from fcp_orpar.cli.dispatch import dispatch

        dispatch(arguments)
    except SystemExit as end:
        status.append(end.code)
        raise
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    finally:
        gc.freeze()
