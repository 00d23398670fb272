"""Running one command, with its time and peak memory."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).parent.parent
_LONGEST_RUN = 300


class WrongAnswer(Exception):
    """A run failed, or printed something else than it should."""


@dataclass
class Run:
    command: list[str]
    output: str
    wall: float
    megabytes: float
    seconds: float = 0.0  # the search alone, by the system's own clock
    stats: dict = field(default_factory=dict)

    def expect(self, found: object, wanted: object) -> None:
        if found != wanted:
            raise WrongAnswer(f"{' '.join(self.command)} gave {found!r:.200}, not {wanted!r:.200}")


def execute(command: list, folder: Path = ROOT, statuses=(0,), **environment: str) -> Run:
    command = list(map(str, command))
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=os.environ | environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=errors,
        )
        watchdog = threading.Timer(_LONGEST_RUN, process.kill)
        watchdog.daemon = True
        watchdog.start()
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
        watchdog.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        printed, complaint = (file.read().decode(errors="replace") for file in (output, errors))
    if statuses is not None and process.returncode not in statuses:
        raise WrongAnswer(
            f"{' '.join(command)} ended with {process.returncode}: {(complaint or printed)[-500:]}"
        )
    return Run(command, printed, wall, usage.ru_maxrss / (1 << (20 if sys.platform == "darwin" else 10)))
