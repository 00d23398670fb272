"""Writing terms and characters."""

from __future__ import annotations

from collections.abc import Callable

from fcp_orpar.builtins.arguments import (
    as_atom,
    as_boolean,
    as_character,
    as_integer,
    as_list,
    as_options,
    is_compound,
    mismatch,
    on_output,
)
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.evaluation import evaluate
from fcp_orpar.engine.flags import PORTRAY_TEXT
from fcp_orpar.engine.hosted import Effect, NeedsDriver, Result
from fcp_orpar.engine.streams import Output
from fcp_orpar.machine.heap.weighing import COPIED_CHARACTER, spelling_toil
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.clauses import format_clause
from fcp_orpar.terms.cycles import cycles_of, unfolded
from fcp_orpar.terms.errors import domain_error, indicator, permission_error, resource_error, type_error
from fcp_orpar.terms.operator_table import MAX_PRIORITY
from fcp_orpar.terms.spelling import quote, would_fuse
from fcp_orpar.terms.writer import format_canonical, format_term

MAX_REPEAT = 100_000_000


def captured(context: Context, goal: Value) -> str | None:
    """What `goal` writes to the current output, or None if it fails."""
    context.streams.begin_capture()
    try:
        solved = context.once(goal) is not None
    finally:
        text = context.streams.end_capture()
    return text if solved else None


def _as_text(term: Value, enabled: str, shortest: int, longest: int) -> str | None:
    """A list of codes as library(portray_text) shows it."""
    if enabled == "false" or type(term) is not list or len(term) < max(shortest, 1):
        return None
    if not all(type(code) is int and (32 <= code < 127 or code in (9, 10, 13)) for code in term):
        return None
    text = "".join(map(chr, term))
    return quote(text if len(text) <= longest else f"{text[: max(longest - 5, 0)]}...{text[-5:]}", "`", False)


def _portrayed(context: Context, term: Value, names: dict[Var, str]) -> Value:
    """`term`, with each part that portray/1 prints replaced by a variable that has that text as its name."""
    has_hook = context.once(Term("current_predicate", indicator("portray", 1))) is not None
    if not has_hook and context.flags[PORTRAY_TEXT][0] == "false":
        return term
    root = [term]
    pending = [(root, 0)]
    copies: list[tuple[Term, list[Value]]] = []
    while pending:
        siblings, index = pending.pop()
        part = siblings[index]
        text = captured(context, Term("portray", part)) if has_hook and type(part) is not Var else None
        text = _as_text(part, *context.flags[PORTRAY_TEXT]) if text is None else text
        if text is not None:
            siblings[index] = variable = Var()
            names[variable] = text
        elif type(part) is Term or type(part) is list:
            children = list(part.args) if isinstance(part, Term) else part[:]
            siblings[index] = Term(part.name) if type(part) is Term else children
            if type(part) is Term:
                copies.append((siblings[index], children))
            pending.extend((children, place) for place in reversed(range(len(children))))
    for copy, children in copies:
        copy.args = tuple(children)
    return root[0]


def _variable_names(bindings: Value) -> dict[Var, str]:
    names: dict[Var, str] = {}
    for binding in as_list(bindings):
        if not is_compound(binding, "=", 2):
            raise mismatch("variable_assignment", binding)
        name = as_atom(binding.args[0])
        if type(binding.args[1]) is Var:
            names.setdefault(binding.args[1], name)
    return names


def text_with_options(context: Context, term: Value, option_list: Value) -> str:
    """The text that write_term/2 prints."""
    options = as_options(option_list)

    def enabled(name: str, default: bool = False) -> bool:
        return as_boolean(options[name]) if name in options else default

    priority = as_integer(options.get("priority", MAX_PRIORITY))
    if not 0 <= priority <= MAX_PRIORITY:
        raise domain_error("operator_priority", priority)
    spacing = as_atom(options.get("spacing", "standard"))
    if spacing not in ("standard", "next_argument"):
        raise domain_error("spacing", spacing)
    names = _variable_names(options.get("variable_names", []))
    portray = enabled("portray") or enabled("portrayed")
    depth = max(as_integer(options.get("max_depth", 0)), 0)
    if cycles_of(term) and not enabled("cycles"):
        if not depth and "cycles" in options:
            raise domain_error("cyclic_term", term)
        term = unfolded(term, depth) if depth else term
    text = format_term(
        _portrayed(context, term, names) if portray else term,
        context.operators,
        quoted=enabled("quoted"),
        ignore_ops=enabled("ignore_ops"),
        numbervars=enabled("numbervars", portray),
        priority=priority,
        spacing=spacing,
        max_depth=depth,
        variable_names=names,
        no_lists=enabled("no_lists"),
        dotlists=enabled("dotlists"),
        unicode_escapes=True,
    )
    if enabled("fullstop"):
        text += (" ." if would_fuse(text[-1:], ".") else ".") + ("" if enabled("nl") else " ")
    return text + "\n" if enabled("nl") else text


def _plain(context: Context, term: Value) -> str:
    return term if type(term) is str else format_term(term, context.operators, numbervars=True)


STYLES: dict[str, Callable[[Context, Value], str]] = {
    "write": _plain,
    "writeln": lambda context, term: _plain(context, term) + "\n",
    "writeq": lambda context, term: format_term(term, context.operators, quoted=True, numbervars=True),
    "print": lambda context, term: text_with_options(context, term, context.flags["print_write_options"]),
    "write_canonical": lambda _, term: format_canonical(term),
    "display": lambda _, term: format_term(term, ignore_ops=True),
    "portray_clause": lambda context, term: format_clause(term, context.operators),
    "put_char": lambda _, char: as_character(char),
    "put_code": lambda _, char: as_character(char),
    "put": lambda _, char: as_character(char),
}


def _declare(name: str, style: Callable[[Context, Value], str]) -> None:
    @on_output(name, "+")
    def write(context: Context, output: Output, term: Value) -> Result:
        output.write(style(context, term))
        return True


for _name, _style in STYLES.items():
    _declare(_name, _style)


@on_output("write_term", "++")
def write_term(context: Context, output: Output, term: Value, options: Value) -> Result:
    output.write(text_with_options(context, term, options))
    return True


@builtin("write_length", "+-+")
def write_length(context: Context, term: Value, options: Value) -> Result:
    length = len(text_with_options(context, term, options))
    return length <= as_integer(as_options(options).get("max_length", length)) and (length,)


@builtin("portray_clause", "+++", Effect.OUTPUT)
def portray_named_clause(context: Context, stream: Value, term: Value, options: Value) -> Result:
    names = _variable_names(as_options(options).get("variable_names", []))
    context.streams.output(stream).write(format_clause(term, context.operators, names))
    return True


@on_output("nl", "")
def nl(context: Context, output: Output) -> Result:
    output.write("\n")
    return True


@on_output("tab", "+")
def tab(context: Context, output: Output, expression: Value) -> Result:
    count = number_of(context, expression)
    if type(count) is not int:
        raise type_error("integer_expression", expression)
    if count > MAX_REPEAT:
        raise resource_error("memory")
    context.spend(COPIED_CHARACTER * max(count, 0))
    output.write(" " * max(count, 0))
    return True


def number_of(context: Context, expression: Value) -> int | float:
    """Evaluate, without asking for the random generator, which an explorer lacks, unless it is needed."""
    try:
        number = evaluate(expression, None, context.spend)
    except NeedsDriver:
        number = evaluate(expression, context.random)
    if type(number) is int:  # which may be about to be written
        context.spend(spelling_toil(number.bit_length() >> 6))
    return number


@on_output("put_byte", "+", Effect.ORDERED)
def put_byte(context: Context, output: Output, byte: Value) -> Result:
    if type(byte) is not int or not 0 <= byte <= 255:
        raise mismatch("byte", byte)
    if not output.holds_bytes:
        raise permission_error("output", "text_stream", output.handle)
    output.write(chr(byte))
    return True


@on_output("flush_output", "")
def flush_output(context: Context, output: Output) -> Result:
    output.flush()
    return True


@builtin("ttyflush", "", Effect.OUTPUT)
def ttyflush(context: Context) -> Result:
    context.streams.output("user_output").flush()
    return True
