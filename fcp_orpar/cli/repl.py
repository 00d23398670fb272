"""The `repl` command: an interactive top level."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import click

from fcp_orpar.api import Program, Solutions
from fcp_orpar.backends import BackendError
from fcp_orpar.cli.bindings import USUAL_DEPTH, bindings_text, depth_in
from fcp_orpar.cli.help import GroupedHelp
from fcp_orpar.cli.options import FILES, search_options
from fcp_orpar.cli.session import Session, describe_trouble, what_was_running
from fcp_orpar.cli.terminal import Pipe, Terminal
from fcp_orpar.parser import PrologSyntaxError, Reader
from fcp_orpar.terms import Term
from fcp_orpar.terms.errors import PrologError

_HELP = """\
End a goal with a full stop, as in `member(X, [a, b]).`
After an answer, ; or Space gives the next, * gives all the rest, w writes it in full, and Enter stops.
  [file].   load a file          make.     load the files again
  [user].   type clauses in, up to Ctrl-D
  trace.    step through goals   nodebug.  stop doing so
  Tab       complete a name      Ctrl-C    abort a query
  halt.     leave, as Ctrl-D does
In a shell, `fcp-orpar --help` lists the other commands."""
_TROUBLE = (PrologError, BackendError, TimeoutError, ValueError)


@click.command(cls=GroupedHelp, epilog="Example: fcp-orpar repl examples/queens.pl")
@FILES
@search_options
@click.pass_obj
def repl(arguments: Sequence[str], /, files: Sequence[str], **options: Any) -> None:
    """Ask goals at an interactive top level.

    --timeout and --stats apply to each goal. Goals that come from a pipe print all their answers.
    """
    each_goal = {name: options[name] for name in ("timeout", "stats")}
    session = Session((), arguments, options | dict.fromkeys(each_goal))
    sys.exit(session.perform(lambda: TopLevel(session.load(), files, each_goal).run()))


class TopLevel:
    def __init__(
        self, program: Program, files: Sequence[str], options: dict[str, Any], is_quiet: bool = False
    ) -> None:
        self._is_quiet = is_quiet
        self._program = program
        self._engine = program.engine
        self._files = files
        self._options = options
        self._output = program.engine.output.output("user_output")
        self._console = (
            Terminal(self._names)
            if sys.stdin.isatty() and sys.stdout.isatty()
            else Pipe(self._engine.output.input("user_input"))
        )
        self._unread = ""

    def run(self) -> int:
        if isinstance(self._console, Terminal) and not self._is_quiet:
            self._say("fcp-orpar. Type `help.` for help and `halt.` to leave.")
        with self._console, suppress(EOFError):
            self._load(self._files)
            while True:
                try:
                    self._engine.loader.undefined.warn()
                    self._obey(*self._read_goal())
                except KeyboardInterrupt as interruption:
                    if isinstance(self._console, Pipe):
                        raise
                    self._unread, self._output.position.column = "", 0
                    self._say(f"\naborted{what_was_running(interruption)}")
                except _TROUBLE as trouble:
                    self._complain(trouble)
        return 0

    def _names(self) -> set[str]:
        database = self._engine.database
        keys = [*database.library, *filter(database.sees, database.predicates), *database.modules.user.names]
        return {name for name, _ in keys if name[:1].isalpha()}

    def _say(self, line: str, end: str = "\n") -> None:
        self._output.write(("\n" if self._output.column else "") + line + end)
        self._output.flush()

    def _complain(self, trouble: Exception) -> None:
        self._say("", end="")
        if isinstance(trouble, PrologError) and trouble.term == "$aborted":
            self._say("aborted")
            return
        is_syntax = isinstance(trouble, PrologSyntaxError)
        print(trouble if is_syntax else describe_trouble(trouble, self._program, "error: "), file=sys.stderr)

    def _load(self, files: Sequence[str]) -> None:
        for file in files:
            try:
                self._program.consult(file)
            except _TROUBLE as trouble:
                self._complain(trouble)
            except KeyboardInterrupt:
                self._say(f"\naborted loading {file}")

    def _read_goal(self) -> tuple[str, Any]:
        """Its text and its term. Lines are read until they hold a full stop."""
        text, self._unread = self._unread, ""
        while True:
            reader = Reader(text, self._engine.operators, self._engine.flags, "<goal>")
            prompt = "|  "
            try:
                if (read := reader.read()) is not None:
                    self._unread = text[reader.position :]
                    self._console.remember(text[: reader.position])
                    return text[: reader.position], read.term
                text, prompt = "", self._prompt()
            except PrologSyntaxError as error:
                if not error.incomplete:
                    self._console.remember(text)
                    raise
            try:
                text += self._console.read_line(prompt) + "\n"
            except EOFError:
                if not text:
                    raise
                return text, None

    def _prompt(self) -> str:
        debugging = self._engine.database.debugging
        return "?- " if not debugging.is_on else "[trace] ?- " if debugging.is_tracing else "[debug] ?- "

    def _obey(self, text: str, term: Any) -> None:
        if term == "help" and not self._engine.database.sees(("help", 0)):
            self._say(_HELP)
        elif term == "make":
            self._make()
        elif type(term) is Term and term.name == ":-" and len(term.args) == 2:
            raise ValueError("a rule is not a goal: put it in a file, or add it with assertz((Head :- Body))")
        else:
            with self._program.solve(text, **self._options) as solutions:
                self._show(solutions)

    def _make(self) -> None:
        """A file that failed to load is not among the loaded ones, and is tried again too."""
        given = {os.path.realpath(file): file for file in self._files}
        loaded = {file: file for file in self._engine.loader.loaded if os.path.isfile(file)}
        self._files = list((given | loaded | given).values())
        self._load(self._files)
        self._say("true.")

    def _show(self, solutions: Solutions) -> None:
        choice = ";"
        for solution in solutions:
            depth = depth_in(self._engine.flags.get("answer_write_options"))
            self._say(bindings_text(solution, self._engine.operators, depth), end="")
            if not solutions.may_have_more:
                choice = "."
            while choice not in ".*" and (choice := self._console.ask_for_more()) in "wp":
                self._say(
                    bindings_text(solution, self._engine.operators, USUAL_DEPTH * (choice == "p")), end=""
                )
            self._output.write(".\n" if choice == "." else " ;\n")
            if choice == ".":
                return
        self._say("false.")
