"""Loading sources into an engine, and running their directives."""

from __future__ import annotations

import os
from collections.abc import Callable
from itertools import count

from fcp_orpar.builtins.arguments import as_atom, as_options, is_compound
from fcp_orpar.builtins.control import Halt
from fcp_orpar.builtins.settings import operator_rows
from fcp_orpar.engine.database.modules import Module
from fcp_orpar.engine.engine import Engine
from fcp_orpar.engine.hosted import Effect
from fcp_orpar.library import COROUTINING_NAMES, OPERATORS, names_of
from fcp_orpar.loader import files
from fcp_orpar.loader.declarations import imported, imported_operators, items, key_of_indicator
from fcp_orpar.loader.errors import LoadError, Place, refusal
from fcp_orpar.loader.places import Places, SourceText
from fcp_orpar.loader.program import Program
from fcp_orpar.loader.scope import Scope
from fcp_orpar.loader.undefined import Undefined
from fcp_orpar.loader.unsupported import LIBRARIES, library_refusal, refusal_for
from fcp_orpar.parser import PrologSyntaxError
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import PrologError, domain_error, indicator
from fcp_orpar.terms.frames import frame_lines
from fcp_orpar.terms.messages import quoted
from fcp_orpar.terms.walk import names_in

MAX_SYNTAX_ERRORS = 100
MAX_NESTING = 50
_FILE_FLAGS = ("$style_singleton", "$style_discontiguous")


def _as_source(text: str) -> str:
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


class Loader:
    def __init__(self, engine: Engine, open_source: Callable[[Loader, str], Scope]) -> None:
        self._open_source = open_source
        self.engine = engine
        self.program = Program(engine)
        self.places = Places(self.program)
        self.undefined = Undefined(self.program, self.places)
        self._typed = count(1)  # the sources that `[user]` has read
        self.program.modules.library_modules = frozenset(name.rpartition("/")[2] for name in LIBRARIES)
        self.main_goal: Value | None = None  # from initialization(Goal, main)
        self.ran_initialization = False
        self.ran_main = False
        self.ran_goal = False  # of any directive
        self.for_tests = False  # they will be run afterwards, so a source neither runs them nor halts
        self.withheld: list[tuple[Place, Value]] | None = None  # if a list, goals go here instead of running
        self.sources: list[Scope] = []  # being loaded, the innermost last
        self.loaded: list[str] = []
        self.texts: dict[str, list[SourceText]] = {}  # each source's, and those that it includes
        self.scripts: set[str] = set()  # the sources that the command line names as such
        self.libraries: set[str] = set()  # that some source has imported
        self.replaces = False  # a source is meant to take over the predicates that it has clauses for
        self.modules_by_source: dict[str, Module] = {}
        self.syntax_errors: list[PrologSyntaxError] = []

    def consult_file(self, path: str | os.PathLike[str]) -> None:
        self.engine.flags.setdefault("associated_file", os.path.abspath(path))
        self.load(self.program.modules.user, os.fspath(path), "all", again=True)

    def consult_text(self, text: str, name: str = "<text>") -> None:
        self._consult(self.program.modules.user, name, name, _as_source(text), "all")

    def unload(self, identity: str) -> None:
        if identity in self.loaded and all(source.identity != identity for source in self.sources):
            self.loaded.remove(identity)
            self.program.unload(identity)
            self.program.install()

    def note_text(self, identity: str, text: str) -> None:
        self.texts[identity].append(SourceText(text))

    def prepare_goal(self, term: Value) -> Value:
        """A query's goal, as the database must be asked it."""
        return self.program.translator.goal(self.program.modules.user, term)

    @property
    def place(self) -> Place:
        return self.sources[-1].place if self.sources else Place("<goal>", 1)

    def locate(self, spec: Value) -> str | None:
        """The path of a source, or None for a library that is built in."""
        folder = os.path.dirname(self.place.file)
        if type(spec) is Term and len(spec.args) == 1:
            name = files.path_text(spec.args[0])
            if spec.name == "library" and name.removesuffix(".pl") in LIBRARIES:
                return None
            for each in self._search_path(Term(spec.name, name)):
                if (path := files.find_source(each, folder)) is not None:
                    return path
            if spec.name == "library":
                raise library_refusal(name)
            message = f"cannot load {spec.name}({name}): there is no such file"
            raise refusal(Term("existence_error", "source_sink", spec), message)
        name = files.path_text(spec)
        if (path := files.find_source(name, folder)) is None:
            raise files.missing(name, folder)
        return path

    def _search_path(self, spec: Term) -> list[str]:
        if not self.engine.database.sees(("file_search_path", 2)):
            return []
        self.program.install()
        path = Var()
        found = self.engine.once(Term("findall", path, Term("$expand_alias", spec, 0, path), Var()))
        return found.args[2] if found else []

    def load_files(self, context: Module, specs: Value, options: Value, text: str | None = None) -> None:
        """With `text`, that is the source, and `specs` only names it."""
        settings, modules = as_options(options), self.program.modules
        if "module" in settings:
            context, specs = modules.named(as_atom(settings["module"])), modules.strip(context, specs)[1]
        context, specs = modules.strip(context, specs)
        imports = settings.get("imports", "all")
        if text is not None:
            name = files.path_text(specs)
            exports = self._consult(context, name, name, _as_source(text), imports)
        elif settings.get("if") == "exists" and not self.exists(specs):
            return
        else:
            exports = self.load(context, specs, imports, settings.get("if", "true") in ("true", "exists"))
        if settings.get("reexport") == "true":
            self.export(context, exports)

    def exists(self, spec: Value) -> bool:
        try:
            self.locate(spec)
        except PrologError:
            return False
        return True

    def load(self, context: Module, specs: Value, imports: Value, again: bool) -> list[Value]:
        """Load files, or without `again` those that are new. Returns what has been imported."""
        found: list[Value] = []
        for item in items(specs):
            module, spec = self.program.modules.strip(context, item)
            if spec == "user":
                name = f"user://{next(self._typed)}"
                found += self._consult(module, name, name, files.read_typed(self.engine.output), imports)
                continue
            path = self.locate(spec)
            if path is None:
                name = files.path_text(spec.args[0]).removesuffix(".pl").removeprefix("clp/")
                found += self._use_library(module, name, imports)
                continue
            identity = os.path.realpath(path)
            in_progress = any(source.identity == identity for source in self.sources)
            if not in_progress and (again or identity not in self.loaded):
                found += self._consult(module, identity, path, files.read_source(path), imports)
            else:
                found += self._import(module, identity, imports)
                self.program.install()
        return found

    def _use_library(self, module: Module, name: str, imports: Value) -> list[Value]:
        """Every module sees the library. An import only puts it before `user`, or gives other names."""
        modules, chosen = self.program.modules, imported([], imports)
        for key, alias in chosen.items():
            if alias != key[0] and key in self.engine.database.library:
                self.program.import_into(module, modules.system, key, alias, self.place)
        if module is not modules.user:
            module.library_names |= {key[0] for key in chosen} if type(imports) is list else names_of(name)
            modules.reconsider(module)
        self.libraries.add(name)
        self.engine.coroutining_names |= COROUTINING_NAMES.get(name, set())
        if operators := imported_operators(OPERATORS.get(name, []), imports):
            self.engine.database.syntax.define(module, operators)
            self.engine.settings_version += 1
        return [Term("op", *row) for row in operators]

    def export(self, module: Module, exports: Value) -> None:
        for export in items(exports):
            if is_compound(export, "op", 3):
                rows = [row for _, row in operator_rows(*export.args)]
                module.exported_operators += rows
                self.engine.database.syntax.define(module, rows)
            elif (key := key_of_indicator(export)) not in module.exports:
                module.exports.append(key)

    def _import(self, module: Module, identity: str, imports: Value) -> list[Value]:
        origin = self.modules_by_source.get(identity)
        if origin is None:
            return []
        chosen, operators = (
            imported(origin.exports, imports),
            imported_operators(origin.exported_operators, imports),
        )
        for key, alias in chosen.items():
            self.program.import_into(module, origin, key, alias, self.place)
        self.engine.database.syntax.define(module, operators)
        self.engine.settings_version += 1
        return [
            *(indicator(alias, key[1]) for key, alias in chosen.items()),
            *(Term("op", *row) for row in operators),
        ]

    def _consult(self, module: Module, identity: str, file: str, text: str, imports: Value) -> list[Value]:
        if len(self.sources) == MAX_NESTING:
            message = f"cannot load {file}: files load each other more than {MAX_NESTING} deep"
            raise refusal(Term("resource_error", "load_depth"), message)
        self.program.unload(identity)
        self.texts[identity] = []
        self.note_text(identity, text)
        if identity not in self.loaded:
            self.loaded.append(identity)
        source = self._open_source(self, identity)
        try:
            with self.engine.database.syntax.within(module):
                self._read(source, file, text)
            found = self._import(module, identity, imports)
            self._install(identity, file)
            self.undefined.note_load(identity)
        except BaseException:
            self.loaded.remove(identity)
            self.program.unload(identity)
            if not self.sources:
                self.syntax_errors = []
            raise
        for place, goal in [] if self.syntax_errors else source.initializations:
            self.ran_initialization = True
            self.run(self.program.modules.user, goal, place)
        return found

    def _read(self, source: Scope, file: str, text: str) -> None:
        engine = self.engine
        flags = {name: engine.flags.get(name, "true") for name in _FILE_FLAGS}
        self.sources.append(source)
        try:
            source.load(text, file)
        except LoadError:
            # A clause that could not be read may well be the cause.
            if not self.syntax_errors:
                raise
        finally:
            self.sources.pop()
            engine.flags.update(flags | source.outer_flags)
            engine.settings_version += 1
        if self.syntax_errors and not self.sources:
            raise PrologSyntaxError.of(self.syntax_errors)

    def _install(self, identity: str, file: str) -> None:
        try:
            self.program.install()
        except LoadError:
            raise
        except PrologError as error:
            raise LoadError(error.term, f"{file}: {self.engine.describe(error.term)}") from None
        if not self.sources:
            self.program.refuse_unsupported_calls(identity)
        self.engine.after_effect(Effect.SETTING)

    def note_syntax_error(self, error: PrologSyntaxError) -> None:
        self.syntax_errors.append(error)
        if len(self.syntax_errors) >= MAX_SYNTAX_ERRORS:
            raise PrologSyntaxError.of(self.syntax_errors)

    def initialization(self, qualified: Value, when: Value) -> None:
        module, goal = self.program.modules.strip(self.program.modules.user, qualified)
        in_user = goal if module is self.program.modules.user else Term(":", module.name, goal)
        if as_atom(when) == "main":
            self.main_goal = in_user
        elif when not in ("now", "after_load", "program", "restore", "restore_state", "prepare_state"):
            raise domain_error("initialization_type", when)
        elif when in ("after_load", "program") and self.sources:
            self.sources[-1].initializations.append((self.place, in_user))
        elif when in ("now", "after_load", "program") and not self.syntax_errors:
            self.run(module, goal, self.place)

    def holds(self, module: Module, goal: Value, place: Place) -> bool:
        """For conditional compilation. After a syntax error nothing runs, and so nothing holds."""
        return not self.syntax_errors and self._solve(module, goal, place, alone=True) is True

    def run(self, module: Module, goal: Value, place: Place, alone: bool = False) -> None:
        names = set(names_in(goal))
        self.ran_main |= "main" in names
        self.ran_goal |= not alone
        if self.for_tests and "run_tests" in names:
            return
        if self.withheld is not None and not alone:
            self.withheld.append((place, self.program.translator.goal(module, goal)))
        elif self._solve(module, goal, place, alone) is False:
            self.engine.warn(f"{place}: warning: goal failed: {quoted(goal, self.engine.operators)}")

    def _solve(self, module: Module, goal: Value, place: Place, alone: bool) -> bool | None:
        """None if the goal threw, which has been reported."""
        engine = self.engine
        engine.notice(goal)
        self.program.install()
        goal = self.program.translator.goal(module, goal)
        try:
            return engine.once(goal) is not None if alone or engine.running else engine.run_directive(goal)
        except Halt:
            if not self.for_tests:
                raise
            return None
        except PrologError as error:
            if (refused := refusal_for(error.term, place)) is not None:
                raise refused from None
            engine.warn(
                f"{place}: warning: {engine.describe(error.term)}{frame_lines(error.backtrace)}", "error"
            )
            return None
