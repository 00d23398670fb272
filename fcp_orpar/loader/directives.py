"""The directives that the loader carries out itself. Any other is run as a goal."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from functools import partial

from fcp_orpar.builtins.arguments import as_atom, as_list, is_compound
from fcp_orpar.builtins.settings import op
from fcp_orpar.loader import declarations
from fcp_orpar.loader.errors import LoadError, refusal
from fcp_orpar.loader.files import read_source
from fcp_orpar.loader.loader import Loader
from fcp_orpar.loader.scope import Scope
from fcp_orpar.loader.unsupported import PREDICATES, predicate_refusal
from fcp_orpar.parser import PrologSyntaxError
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.terms.keys import Key, key_of

# These change how the rest is read and nothing outside, so they run even after a syntax error.
_HARMLESS = {("set_prolog_flag", 2), ("style_check", 1)}
_MODULE_FLAGS = {"double_quotes": "string", "back_quotes": "codes"}


def _module(loader: Loader, source: Scope, name: Value, exports: Value, _dialects: Value = None) -> None:
    modules = loader.program.modules
    module = source.declared = modules.named(_file_stem(source) if type(name) is Var else as_atom(name))
    module.exports, module.exported_operators, module.origin = [], [], (source.identity, source.place.line)
    module.is_library = False
    loader.engine.database.syntax.enter(module)
    flags = loader.engine.flags
    source.outer_flags = {name: flags[name] for name in _MODULE_FLAGS}
    flags.update(_MODULE_FLAGS)
    loader.modules_by_source[source.identity] = module
    loader.export(module, as_list(exports))


def _file_stem(source: Scope) -> str:
    return os.path.splitext(os.path.basename(source.identity))[0]


def _export(loader: Loader, source: Scope, exports: Value) -> None:
    loader.export(source.module, exports)


def _op(loader: Loader, source: Scope, priority: Value, kind: Value, names: Value) -> None:
    op(loader.engine, priority, kind, names)


def _include(loader: Loader, source: Scope, spec: Value) -> None:
    path = loader.locate(spec)
    if path is None:
        return
    if os.path.realpath(path) in (source.identity, *source.including):
        raise refusal(Term("permission_error", "include", "source_sink", spec), f"{path} includes itself")
    place = source.place
    source.including.append(os.path.realpath(path))
    text = read_source(path)
    loader.note_text(source.identity, text)
    source.read(text, path)
    source.including.pop()
    source.place = place


def _load(
    loader: Loader, source: Scope, specs: Value, imports: Value = "all", *, again: bool = False
) -> None:
    loader.load(source.module, specs, imports, again)


def _load_files(loader: Loader, source: Scope, specs: Value, options: Value = ()) -> None:
    loader.load_files(source.module, specs, list(options))


def _reexport(loader: Loader, source: Scope, specs: Value, imports: Value = "all") -> None:
    loader.load_files(
        source.module, specs, [Term("if", "not_loaded"), Term("imports", imports), Term("reexport", "true")]
    )


def _initialization(loader: Loader, source: Scope, goal: Value, when: Value = "after_load") -> None:
    loader.initialization(Term(":", source.module.name, goal), when)


def _begin_tests(loader: Loader, source: Scope, name: Value, options: Value = None) -> None:
    source.take(source.units.begin(name, options or [], source.place))


def _end_tests(loader: Loader, source: Scope, name: Value) -> None:
    if warning := source.units.end(name):
        source.warn(warning)


def _declare(kind: str, loader: Loader, source: Scope, specs: Value) -> None:
    declarations.declare(loader.program, kind, source.module, specs, source.place)


def _ignore(loader: Loader, source: Scope, *_: Value) -> None:
    """The encoding is found from the bytes, and the others only advise another system's tools."""


_HANDLERS: dict[Key, Callable[..., None]] = {
    ("module", 2): _module,
    ("module", 3): _module,
    ("export", 1): _export,
    ("op", 3): _op,
    ("include", 1): _include,
    ("consult", 1): partial(_load, again=True),
    ("ensure_loaded", 1): _load,
    ("use_module", 1): _load,
    ("use_module", 2): _load,
    ("autoload", 1): _load,
    ("autoload", 2): _load,
    ("reexport", 1): _reexport,
    ("reexport", 2): _reexport,
    ("load_files", 1): _load_files,
    ("load_files", 2): _load_files,
    ("initialization", 1): _initialization,
    ("initialization", 2): _initialization,
    ("begin_tests", 1): _begin_tests,
    ("begin_tests", 2): _begin_tests,
    ("end_tests", 1): _end_tests,
    **{(kind, 1): partial(_declare, kind) for kind in declarations.KINDS},
    **{(name, 1): _ignore for name in ("encoding", "public", "volatile", "det", "license", "noprofile")},
}


def _conjuncts(goal: Value) -> Iterator[Value]:
    while is_compound(goal, ",", 2):
        yield goal.args[0]
        goal = goal.args[1]
    yield goal


def _key(goal: Value) -> Key | None:
    return key_of(goal) if type(goal) in (str, Term) else None


def obey(loader: Loader, source: Scope, directive: Value) -> None:
    if type(directive) is list:
        directive = Term("consult", directive)
    goals = list(_conjuncts(directive))

    def defines(key: Key) -> bool:
        symbol = loader.program.modules.visible(source.module, key)
        return symbol is not None and loader.engine.database.defines(symbol)

    if all((key := _key(goal)) in _HANDLERS and key and not defines(key) for goal in goals):
        for goal in goals:
            _handle(loader, source, goal)
        return
    if len(goals) > 1 and loader.withheld is not None:
        for goal in goals:
            obey(loader, source, goal)
        return
    key = _key(directive)
    if key in PREDICATES and key and not defines(key):
        raise predicate_refusal(key)
    if key in _HARMLESS or not loader.syntax_errors:
        loader.run(source.module, directive, source.place, alone=key in _HARMLESS)


def _handle(loader: Loader, source: Scope, goal: Term) -> None:
    try:
        _HANDLERS[key_of(goal)](loader, source, *goal.args)
    except (LoadError, PrologSyntaxError):
        raise
    except PrologError as error:
        source.warn(f"{goal.name}/{len(goal.args)}: {loader.engine.describe(error.term)}")
