"""What table/1 and untable/1 are given."""

from __future__ import annotations

from fcp_orpar.builtins.arguments import is_compound, mismatch
from fcp_orpar.builtins.database import key_of_indicator
from fcp_orpar.engine.database.modules import Module, Modules
from fcp_orpar.engine.database.predicate import Mode, Tabled
from fcp_orpar.loader.errors import Place, refusal
from fcp_orpar.loader.program import Program
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import domain_error, instantiation_error
from fcp_orpar.terms.keys import Key, key_of

# Subsumptive tables have the same answers as variant ones, and there are no threads to share any between.
_OPTIONS = {"variant", "subsumptive", "incremental", "dynamic", "private", "shared"}
_REFUSED = {"monotonic", "lazy", "opaque", "max_answers", "subgoal_abstract", "answer_abstract"}
_MODES = {"first": "first", "-": "first", "last": "last", "min": "min", "max": "max", "sum": "sum"}
_CLOSURES = {"lattice": 3, "po": 2}


def _parts(term: Value) -> list[Value]:
    found, pending = [], [term]
    while pending:
        term = pending.pop()
        if type(term) is list or is_compound(term, ",", 2):
            pending += reversed(term if type(term) is list else term.args)
        else:
            found.append(term)
    return found


def _option(term: Value) -> str:
    if type(term) is Var:
        raise instantiation_error()
    name = key_of(term)[0] if type(term) in (str, Term) else ""
    if name in _REFUSED:
        raise refusal(Term("domain_error", "table_option", term), f"the table option {name} is not supported")
    if type(term) is not str or name not in _OPTIONS:
        raise domain_error("table_option", term)
    return name


def _mode(modules: Modules, module: Module, term: Value) -> Mode | None:
    """None for an argument that tells answers apart."""
    if type(term) is Var or term in ("index", "+"):
        return None
    if type(term) is str and term in _MODES:
        return Mode(_MODES[term])
    if type(term) is not Term or term.name not in _CLOSURES or len(term.args) != 1:
        raise domain_error("tabled_mode", term)
    module, closure = modules.strip(module, term.args[0])
    if is_compound(closure, "/", 2):
        module, key = modules.strip(module, closure.args[0])[0], key_of_indicator(closure)
    elif type(closure) in (str, Term):
        key = (closure, _CLOSURES[term.name]) if type(closure) is str else key_of(closure)
    else:
        raise mismatch("callable", closure)
    if key[1] != _CLOSURES[term.name]:
        raise domain_error(f"{term.name}_arity", key[1])
    return Mode(term.name, module.name, key[0])


def _predicate(modules: Modules, module: Module, spec: Value) -> tuple[Module, Key, dict[int, Mode]]:
    if is_compound(spec, "/", 2) or is_compound(spec, "//", 2):
        return modules.strip(module, spec.args[0])[0], key_of_indicator(spec), {}
    if type(spec) not in (str, Term):
        raise mismatch("predicate_indicator", spec)
    modes = [_mode(modules, module, each) for each in (spec.args if type(spec) is Term else ())]
    return module, key_of(spec), {number: mode for number, mode in enumerate(modes) if mode is not None}


def declare(program: Program, kind: str, context: Module, specs: Value, place: Place) -> None:
    """`kind` is `table` or `untable`. After an error, nothing has been declared."""
    modules, database = program.modules, program.database
    found, pending = [], [(context, specs, frozenset[str]())]
    while pending:
        module, term, options = pending.pop()
        module, term = modules.strip(module, term)
        if is_compound(term, "as", 2):
            pending.append((module, term.args[0], options | set(map(_option, _parts(term.args[1])))))
        elif type(term) is list or is_compound(term, ",", 2):
            pending += [(module, each, options) for each in reversed(_parts(term))]
        else:
            found.append((*_predicate(modules, module, term), options))
    for module, key, modes, options in found:
        if kind == "untable":
            if (symbol := modules.visible(module, key)) is not None and database.defines(symbol):
                database.make_tabled(symbol, None)
            continue
        symbol = program.flat(program.definition(module, key, place))
        database.make_tabled(symbol, Tabled(modes, "incremental" in options))
        if "dynamic" in options:
            database.make_dynamic(symbol)
