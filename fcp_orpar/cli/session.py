"""What every command does around its search: load, report trouble, write statistics, choose the status."""

from __future__ import annotations

import io
import json
import os
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from types import FrameType
from typing import Any

from fcp_orpar.api import Program, Solutions
from fcp_orpar.backends import BackendError
from fcp_orpar.cli.output import Output
from fcp_orpar.engine.world import Interruption, out_of_time
from fcp_orpar.loader.errors import LoadError
from fcp_orpar.native import host
from fcp_orpar.parser import PrologSyntaxError
from fcp_orpar.terms import Term
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.terms.frames import frame_lines
from fcp_orpar.terms.messages import quoted
from fcp_orpar.terms.writer import format_term

NO_ANSWER = 1
ERROR = 2
TIME_LIMIT = 124
INTERRUPTED = 130
CLOSED_PIPE = 141
_AGAIN_SECONDS = 0.005  # for a signal that came during an import


def _complain(message: object, prefix: str = "fcp-orpar: ") -> None:
    with suppress(OSError):
        sys.stdout.flush()
    print(f"{prefix}{message}", file=sys.stderr)


def _is_importing(frame: FrameType | None) -> bool:
    """For a command. Python may drop an exception that a signal raises there, or turn it into another."""
    while frame is not None and frame.f_globals is not globals():
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return True
        frame = frame.f_back
    return False


def _interrupt(number: int, frame: FrameType | None) -> None:
    if not _is_importing(frame):
        raise KeyboardInterrupt
    again = threading.Timer(_AGAIN_SECONDS, signal.pthread_kill, [threading.get_ident(), number])
    again.daemon = True
    again.start()


def describe_trouble(trouble: Exception, program: Program | None, prefix: str = "fcp-orpar: ") -> str:
    """What went wrong and, for the usual mistakes, what to do next."""
    if isinstance(trouble, PrologSyntaxError | LoadError):
        advice = _load_advice(trouble)
        return f"{trouble}{advice}"
    if not isinstance(trouble, PrologError) or program is None:
        return f"{prefix}{trouble}{what_was_running(trouble)}"
    message = program.engine.describe(trouble.term)
    if "unknown procedure" in message and "did you mean" not in message:
        loaded = program.engine.loader.loaded
        message += "; check its name and arity" if loaded else "; no file was loaded, so name the one with it"
    elif message.startswith("not enough resources: memory"):
        message += "; look for endless recursion, or raise the limit, as in --memory-limit 4G"
    return f"{prefix}{message}{frame_lines(trouble.backtrace)}"


def what_was_running(interruption: BaseException) -> str:
    """Lines to follow a message."""
    return "".join(f"\n{note}" for note in getattr(interruption, "__notes__", ()))


def _load_advice(trouble: PrologSyntaxError | LoadError) -> str:
    if isinstance(trouble, PrologSyntaxError):
        is_cut_off = trouble.file == "<goal>" and trouble.incomplete
        return "\nIf the shell split the goal, put it in quotes, as in -g 'queens(8, Qs)'." * is_cut_off
    if not trouble.message.endswith("there is no such file") or trouble.place is not None:
        return ""
    if any(mark in trouble.message for mark in "()="):
        return "; a goal goes after -g, in quotes"
    return f"; paths start from {os.getcwd()}"


class Session:
    def __init__(
        self,
        files: Sequence[str],
        arguments: Sequence[str],
        options: dict[str, Any],
        kind: type[Program] = Program,
    ) -> None:
        self._kind = kind
        self._files = files
        self._arguments = arguments
        self._stats: str | None = options.pop("stats")
        self._timeout: float | None = options.pop("timeout")
        self._options = options
        self.program: Program | None = None
        self._solutions: Solutions | None = None
        self.counted: int | None = None

    def load(self, output_to_stderr: bool = False) -> Program:
        program = self.program = self._kind(**self._options)
        program.passes_halt = program.gives_terms = True
        program.replays_errors = self._kind is Program
        program.engine.flags["argv"] = list(self._arguments)
        program.engine.output.redirect(Output(output_to_stderr))
        for file in self._files:
            program.consult(file)
        program.engine.loader.undefined.warn()
        return program

    def main_goal(self) -> str | Term | None:
        """What to run when no goal is given. None if the directives have done the program's work."""
        assert self.program is not None
        loader, database = self.program.engine.loader, self.program.engine.database
        if loader.main_goal is not None:
            return Term("call", loader.main_goal)
        # The library's main/0 calls main/1.
        if not loader.ran_main and any(database.sees(("main", arity)) for arity in (0, 1)):
            return "main"
        if loader.ran_main or loader.ran_goal:
            return None
        raise ValueError("the program has no main/0: name a goal to run, as in -g 'queens(8, Qs)'")

    def text_of(self, goal: str | Term) -> str:
        assert self.program is not None
        return (
            goal if isinstance(goal, str) else format_term(goal, self.program.engine.operators, quoted=True)
        )

    def watch(self, solutions: Solutions) -> Solutions:
        """The search whose statistics are to be written."""
        self._solutions = solutions
        return solutions

    def run(self, goal: str | Term) -> bool:
        """Run a goal once for its effects, and say so if it fails."""
        assert self.program is not None
        with self.watch(self.program.running(goal)) as solutions:
            found = next(solutions, None) is not None
        if not found:
            shown = goal if isinstance(goal, str) else quoted(goal.args[0], self.program.engine.operators)
            self.program.engine.warn(f"fcp-orpar: the goal failed: {shown}")
        return found

    def perform(self, command: Callable[[], int]) -> int:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        if self._stats is not None and not os.access(Path(self._stats).parent, os.W_OK):
            _complain(f"cannot write statistics to {self._stats}: its folder is missing or read-only")
            return ERROR
        try:
            return self._status_of(command)
        finally:
            self._write_statistics()

    def _status_of(self, command: Callable[[], int]) -> int:
        try:
            return self._within_time(command)
        except PrologError as error:
            _complain(describe_trouble(error, self.program), prefix="")
        except (BackendError, ValueError) as error:
            _complain(error)
        except TimeoutError as error:
            _complain(f"{error}{what_was_running(error)}")
            return TIME_LIMIT
        except KeyboardInterrupt as interruption:
            if running := what_was_running(interruption):
                _complain(f"interrupted{running}", prefix="\n" * sys.stderr.isatty() + "fcp-orpar: ")
            return INTERRUPTED
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes it again at exit
            return CLOSED_PIPE
        except OSError as error:
            _complain(error)
        return ERROR

    def _within_time(self, command: Callable[[], int]) -> int:
        """A signal keeps the limit, because it also covers loading, and waiting for input."""

        def expire(number: int, frame: FrameType | None) -> None:
            if not _is_importing(frame):
                raise _Expired
            signal.setitimer(signal.ITIMER_REAL, _AGAIN_SECONDS)

        if host.is_own_process and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, _interrupt)
        if self._timeout is not None:
            signal.signal(signal.SIGALRM, expire)
            signal.setitimer(signal.ITIMER_REAL, min(self._timeout, 1e8))
        try:
            return command()
        except _Expired as expiry:
            raise TimeoutError(f"{out_of_time(self._timeout or 0)}{what_was_running(expiry)}") from None
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            if self.program is not None:
                self.program.engine.output.close()
            sys.stdout.flush()

    def _write_statistics(self) -> None:
        if self._stats is None or self._solutions is None:
            return
        statistics = self._solutions.stats | ({} if self.counted is None else {"solutions": self.counted})
        try:
            Path(self._stats).write_text(json.dumps(statistics, indent=2) + "\n", encoding="utf-8")
        except OSError as error:
            _complain(f"cannot write statistics to {self._stats}: {error.strerror}")
            raise SystemExit(ERROR) from None


class _Expired(Interruption):
    """Not a `TimeoutError`, which is an `OSError`, and which built-ins would report as a Prolog error."""
