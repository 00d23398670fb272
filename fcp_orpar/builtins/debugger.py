"""The tracer's side of the conversation: its commands, and the line and the keys at each port."""

from __future__ import annotations

import sys

from fcp_orpar.builtins.arguments import as_atom, is_compound
from fcp_orpar.builtins.registry import builtin
from fcp_orpar.engine.database.debugging import PORTS, Debugging
from fcp_orpar.engine.engine import Engine
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.engine.streams.keys import read_key
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import SMALL_MAX, arguments_of
from fcp_orpar.machine.state import deref
from fcp_orpar.terms import String, Term, Value, Var
from fcp_orpar.terms.errors import domain_error, indicator, instantiation_error, type_error
from fcp_orpar.terms.keys import Key
from fcp_orpar.terms.walk import count_variables
from fcp_orpar.terms.writer import format_term

_PORT_SETS = {
    "all": PORTS,
    "full": PORTS,
    "half": ("call", "redo"),
    "loose": ("call",),
    "none": (),
    "unify": (),
}
_PORT_SETS |= {"tight": ("call", "redo", "fail", "exception"), "cut": ()} | {port: (port,) for port in PORTS}
_KEYS = {
    "c": ("creep", "go to the next port; Enter and Space do too"),
    "s": ("skip", "run this goal unseen, to its exit or its failure"),
    "u": ("up", "likewise, for the goal that called this one"),
    "l": ("leap", "run to the next spy point"),
    "r": ("retry", "go back to this goal's call; its side effects stay"),
    "f": ("fail", "make this goal fail"),
    "g": ("goals", "show the goals that are running"),
    "w": ("write", "show terms in full"),
    "p": ("print", "shorten long terms"),
    "+": ("spy", "set a spy point on this predicate"),
    "-": ("nospy", "remove it"),
    "n": ("no debug", "turn the debugger off, and go on"),
    "a": ("abort", "end the query"),
    "e": ("exit", "leave Prolog"),
    "h": ("help", "show these keys"),
}
_SYNONYMS = {**dict.fromkeys(("", " ", "\r", "\n"), "c"), "?": "h"}
_BRIEF_PARTS, _BRIEF_DEPTH, _ALL_PARTS = 200, 10, 1_000_000
_MOST_GOALS = 20


def _watch(debugging: Debugging) -> Value:
    """Which ports the boxes are to report."""
    if not debugging.is_on:
        return "off"
    if debugging.skipped:
        return Term("watch", debugging.skipped, [])
    return Term(
        "watch", SMALL_MAX * debugging.is_tracing, [indicator(*key) for key in sorted(debugging.spied)]
    )


def _switch(engine: Engine, is_on: bool, is_tracing: bool) -> None:
    engine.database.debugging.is_tracing, engine.database.debugging.skipped = is_tracing, 0
    engine.flags["debug"] = "true" if is_on else "false"
    if is_on != engine.database.debugging.is_on:
        engine.database.switch_debugging(is_on)
        engine.after_effect(Effect.SETTING)


def _name(engine: Engine, key: Key) -> str:
    return format_term(engine.database.modules.indicator(key), engine.operators, quoted=True)


def _predicates(engine: Engine, spec: Value) -> list[Key]:
    """A name that the calling module does not know is looked for in all."""
    database, modules = engine.database, engine.database.modules
    module, spec = modules.strip(modules.user, spec)
    match spec:
        case Var():
            raise instantiation_error()
        case list():
            return [key for each in spec for key in _predicates(engine, Term(":", module.name, each))]
        case str():
            name, arity = spec, None
        case Term("/" | "//", (qualified, int(count))):
            module, name = modules.strip(module, qualified)
            name, arity = as_atom(name), count + 2 * (spec.name == "//")
        case Term(name, args):
            arity = len(args)
        case _:
            raise type_error("predicate_indicator", spec)
    own = [key for key in database.predicates if database.defines(key)]
    named = [
        key
        for key in (*own, *database.library)
        if modules.owners.get(key, (None, key[0]))[1] == name and arity in (None, key[1])
    ]
    return [key for key in named if modules.visible(module, (name, key[1])) == key] or named


def _ports(ports: set[str], spec: Value) -> set[str]:
    if type(spec) is list:
        ports = ports if any(type(each) is Term for each in spec) else set()
        for each in spec:
            ports = _ports(ports, each if type(each) is Term else Term("+", each))
        return ports
    is_signed = is_compound(spec, "+", 1) or is_compound(spec, "-", 1)
    name = as_atom(spec.args[0] if is_signed else spec)
    if name not in _PORT_SETS:
        raise domain_error("port", name)
    named = set(_PORT_SETS[name])
    return named if not is_signed else ports | named if spec.name == "+" else ports - named


def _spy(engine: Engine, spec: Value, is_set: bool) -> bool:
    debugging, keys = engine.database.debugging, _predicates(engine, spec)
    if not keys:
        engine.warn(f"warning: there is no predicate {format_term(spec, engine.operators, quoted=True)}")
    for key in dict.fromkeys(keys):
        (debugging.spied.add if is_set else debugging.spied.discard)(key)
        if engine.flags["verbose"] != "silent":
            engine.warn(f"% Spy point {'on' if is_set else 'removed from'} {_name(engine, key)}", "notice")
    if keys and is_set:
        _switch(engine, True, debugging.is_tracing)
    return bool(keys)


@builtin("$command_debugger", "+-", Effect.SETTING)
def command_debugger(engine: Engine, command: Value) -> Result:
    debugging = engine.database.debugging
    match command:
        case "trace" | "debug" | "nodebug":
            _switch(engine, command != "nodebug", command == "trace")
        case "notrace":
            _switch(engine, debugging.is_on and bool(debugging.spied), False)
        case "nospyall":
            debugging.spied.clear()
        case Term("spy" | "nospy", (spec,)):
            if not _spy(engine, spec, command.name == "spy"):
                return False
        case Term("leash", (spec,)):
            debugging.leashed = _ports(debugging.leashed, spec)
        case Term("visible", (spec,)):
            debugging.visible = _ports(debugging.visible, spec)
        case _:
            spied = ", ".join(_name(engine, key) for key in sorted(debugging.spied)) or "none"
            engine.warn(
                f"% Debug mode is {'on' if debugging.is_on else 'off'}; spy points: {spied}", "notice"
            )
    return (_watch(debugging),)


class _Box:
    """One of `library/debugger.pl`, which stays on the heap."""

    def __init__(self, engine: Engine, cell: int) -> None:
        self._engine, view = engine, engine.memory.view
        first = arguments_of(deref(view, cell))
        depth, self._goal, self._outer, self._called = (deref(view, view[first + 8 * n]) for n in range(4))
        self.depth = depth >> 3

    @property
    def key(self) -> Key:
        return self._engine.heap.key_at(self._goal)

    @property
    def outer(self) -> _Box:
        return _Box(self._engine, self._outer)

    def text(self, as_called: bool = False) -> str:
        engine, is_brief = self._engine, self._engine.database.debugging.is_brief
        if as_called and type(called := engine.heap.get(self._called, {})) is String:
            return str(called)
        (goal,) = engine.heap.glimpse([self._goal], _BRIEF_PARTS if is_brief else _ALL_PARTS, {})
        if self.key in engine.database.modules.owners:
            module, name = engine.database.modules.owners[self.key]
            goal = Term(":", module.name, Term(name, *goal.args) if self.key[1] else name)
        names = {each: each.name.replace("_G", "_") for each in count_variables(goal)}
        depth = _BRIEF_DEPTH * is_brief
        return format_term(
            goal,
            engine.operators,
            quoted=True,
            spacing="next_argument",
            max_depth=depth,
            variable_names=names,
        )


def _next_key(engine: Engine) -> str:
    """From a pipe, a line with a full stop is left for others to read, and the tracer creeps."""
    stream = engine.output.input("user_input")
    if stream.source is not None and stream.source.isatty() and sys.stdin.isatty():
        return read_key()
    while "\n" not in stream.text[stream.cursor :] and stream.fill():
        pass
    if "." in stream.text[stream.cursor :].partition("\n")[0]:
        return ""
    key = stream.read(1)
    if key != "\n" and stream.ahead(1) == "\n":
        stream.read(1)
    return key


def _converse(engine: Engine, port: str, box: _Box) -> str:
    """Show the port until a key says how to go on, and return that key."""
    debugging, screen = engine.database.debugging, engine.output.output("user_error")
    while True:
        engine.output.flush()
        mark = "*" if box.key in debugging.spied else " "
        screen.write(f" {mark} {port.capitalize()}: ({box.depth}) {box.text(port == 'redo')}")
        if port not in debugging.leashed:
            screen.write("\n")
            return "c"
        screen.write(" ? ")
        screen.flush()
        key = _next_key(engine)
        key = _SYNONYMS.get(key, key)
        screen.write(f"{_KEYS[key][0] if key in _KEYS else 'unknown key; h shows them all'}\n")
        if key in ("+", "-"):
            (debugging.spied.add if key == "+" else debugging.spied.discard)(box.key)
        elif key in ("w", "p"):
            debugging.is_brief = key == "p"
        elif key == "h":
            screen.write("".join(f"     {each}  {name:9}{does}\n" for each, (name, does) in _KEYS.items()))
        elif key == "g":
            above = box
            while above.depth > max(box.depth - _MOST_GOALS, 0):
                screen.write(f"     ({above.depth}) {above.text()}\n")
                above = above.outer
        elif key in _KEYS:
            return key


@builtin("$report_port", "+----", Effect.ORDERED)
def report_port(engine: Engine, port: Value) -> Result:
    """The box is read where it lies. Gives its goal's text, what to watch, and what to do."""
    debugging, box = engine.database.debugging, _Box(engine, engine.memory[L.X + 8])
    name = port.name if type(port) is Term else port
    is_inside = name == "redo" and box.depth == debugging.skipped
    key = "s" if is_inside else _converse(engine, name, box) if name in debugging.visible else "c"
    _switch(engine, key != "n", key not in ("l", "n"))
    debugging.skipped = {"s": box.depth * (name in ("call", "redo")), "u": box.depth - 1 or 1}.get(key, 0)
    action = {"r": "go" if name == "call" else "retry", "f": "fail", "a": "abort", "e": "exit"}.get(key, "go")
    return Var(), String(box.text() if name == "call" else ""), _watch(debugging), action
