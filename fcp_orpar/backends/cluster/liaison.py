"""The process that is Ray's driver on behalf of the user's.

Orders come on its standard input and news goes to its standard output. It ends when its input closes, however
the user's process ends, and Ray then ends its actors.
"""

from __future__ import annotations

import logging
import os
import sys
import threading
from queue import SimpleQueue
from typing import Any

from fcp_orpar.backends.cluster.orders import News, read_all, write_all
from fcp_orpar.backends.discovery import CLIENT
from fcp_orpar.backends.errors import summary

_PARTING_SECONDS = 5.0


def main(script: str, is_private: bool) -> None:
    sys.argv = [script]  # Ray puts the folder of the driver's script on its workers' path
    inbox: SimpleQueue[list[Any] | None] = SimpleQueue()
    outbox: SimpleQueue[list[Any] | None] = SimpleQueue()
    orders, news, nowhere = os.dup(0), os.fdopen(os.dup(1), "wb"), os.open(os.devnull, os.O_RDWR)
    for number in (0, 1):
        os.dup2(nowhere, number)
    threading.Thread(target=_read, args=(orders, inbox), daemon=True).start()
    writer = threading.Thread(target=write_all, args=(outbox, news), daemon=True)
    writer.start()
    try:
        _serve(inbox, outbox, is_private)
    except Exception as error:
        outbox.put([News.ENDED, f"Ray cannot be used: {type(error).__name__}: {summary(error)}"])
    outbox.put(None)
    writer.join()
    os._exit(0)


def _read(pipe: int, inbox: SimpleQueue[list[Any] | None]) -> None:
    for order in read_all(pipe):
        inbox.put(order)
    inbox.put(None)
    threading.Event().wait(_PARTING_SECONDS)  # Ray can wait for minutes on a cluster that has gone
    os._exit(0)


def _serve(inbox: SimpleQueue[list[Any] | None], outbox: SimpleQueue[Any], is_private: bool) -> None:
    import ray

    from fcp_orpar.backends.cluster.fleet import Fleet

    if (join := inbox.get()) is None:
        return
    address: str = join[1]
    try:
        ray.init(address, log_to_driver=False, logging_level=logging.CRITICAL)
    except Exception as error:
        outbox.put([News.ENDED, f"cannot join the Ray cluster at {address}: {_explain(error)}"])
        return
    fleet = Fleet(outbox.put, is_private)
    for order in iter(inbox.get, None):
        fleet.order(order)
    if address.startswith(CLIENT):  # or its server would keep the actors, and wait for us to come back
        fleet.close()
        ray.shutdown()


def _explain(error: Exception) -> str:
    text, whole = f"{type(error).__name__} {error}".lower(), " ".join(str(error).split())
    if "authentic" in text:
        return "it did not accept the token: copy the cluster's ~/.ray/auth_token here, or set RAY_AUTH_TOKEN"
    if "version mismatch" in text or "differ between client and server" in text:
        return f"install the cluster's versions of Ray and Python here ({whole})"
    if "ray[client]" in text:
        return "a ray:// address needs Ray Client: pip install 'ray[client]'"
    return summary(error)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2] == "private")
