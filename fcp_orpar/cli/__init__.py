"""The `fcp-orpar` command."""

from __future__ import annotations

import gc
import sys
from collections.abc import Sequence

from fcp_orpar.native import host

_YOUNG_OBJECTS = 100_000


def main(arguments: Sequence[str] | None = None) -> None:
    """What a start makes lasts to the end, so Python's collector is kept from walking it, even at exit."""
    gc.set_threshold(_YOUNG_OBJECTS)
    host.is_own_process = arguments is None
    try:
        if reason := host.obstacle():
            print(reason, file=sys.stderr)
            raise SystemExit(2)
        if host.is_own_process:
            from fcp_orpar.native import bundle

            bundle.install()
        from fcp_orpar.cli.commands import dispatch

        dispatch(arguments)
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    finally:
        gc.freeze()
