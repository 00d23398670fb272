"""Reading terms from streams and from text."""

from __future__ import annotations

import re
from collections.abc import Mapping
from copy import copy

from fcp_orpar.builtins.arguments import TEXT_TYPES, any_text, as_list, as_options, is_compound, on_input
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.builtins.writing import text_with_options
from fcp_orpar.engine.flags import set_flag
from fcp_orpar.engine.hosted import Result
from fcp_orpar.engine.streams import Input
from fcp_orpar.parser import PrologSyntaxError, Read, Reader
from fcp_orpar.terms import String, Term, Value, Var
from fcp_orpar.terms.cycles import cycles_of
from fcp_orpar.terms.errors import PrologError, domain_error
from fcp_orpar.terms.messages import describe
from fcp_orpar.terms.walk import count_variables

_UNSUPPORTED = ("subterm_positions", "quasi_quotations")
_COMMENTS = r"""(?s)(%[^\n]*(?:\n%[^\n]*)*|/\*.*?\*/)|0'(?:\\.|''|.)|\w+|(['"`])(?:\\.|(?!\2).)*\2"""


def _flags(context: Context, options: dict[str, Value]) -> Mapping[str, Value]:
    """The flags to read with, which options can override."""
    flags = context.flags
    for name, value in options.items():
        if name in _UNSUPPORTED:
            raise domain_error("read_option", Term(name, value))
        if name in ("double_quotes", "back_quotes", "var_prefix", "character_escapes"):
            flags = dict(flags)
            set_flag(flags, name, value)
    return flags


def _results(
    read: Read | None, option_list: Value, extra: Mapping[str, Value] | None = None
) -> tuple[Value, Value]:
    """The term, and the options with their outputs filled in."""
    term, names = (read.term, read.variable_names) if read else ("end_of_file", {})
    for variable in names.values():
        variable.name = "_"  # once read, it prints as any other variable does
    answered = []
    for option in as_list(option_list):
        paired = is_compound(option, "=", 2)
        name = option.args[0] if paired else option.name if type(option) is Term else ""
        value = extra.get(name) if extra else None
        if name == "variables":
            value = list(count_variables(term))
        elif name in ("variable_names", "singletons"):
            wanted = read.singletons if read and name == "singletons" else names
            value = [Term("=", label, names[label]) for label in wanted]
        answered.append(option if value is None else Term("=", name, value) if paired else Term(name, value))
    return term, answered


def _comments(stream: Input, end: int) -> list[Value]:
    """Those from the cursor to `end`, each after its position."""
    place, counted, found = copy(stream.position), stream.cursor, []
    for token in re.compile(_COMMENTS).finditer(stream.text, counted, end):
        if token[1]:
            place.advance(stream.text[counted : token.start()], stream.encoding)
            counted = token.start()
            found.append(Term("-", place.as_term(), String(token[1])))
    return found


def _next_clause(
    context: Context, stream: Input, flags: Mapping[str, Value], comments: list[Value] | None = None
) -> tuple[Read | None, Term]:
    """One clause and the position of its start. Takes no more lines from a terminal than it needs."""
    while True:
        reader = Reader(
            stream.text, context.operators, flags, stream.file_name or stream.handle, stream.cursor
        )
        try:
            read = reader.read()
        except PrologSyntaxError as problem:
            if problem.incomplete and _fill_to_stop(stream):
                continue
            stream.cursor = reader.position
            end = stream.position
            place = Term("stream", stream.handle, end.line, end.column, end.characters)
            raise PrologError(Term("error", problem.term.args[0], place)) from None
        if read is not None:
            if reader.position == len(stream.text) and stream.fill():  # the stop may be a decimal point
                continue
            if comments is not None:
                comments += _comments(stream, reader.position)
            stream.cursor = read.offset
            start = stream.position.as_term()
            stream.cursor = reader.position
            return read, start
        if not stream.fill():
            stream.cursor = len(stream.text)
            stream.reach_end()
            return None, stream.position.as_term()


def _fill_to_stop(stream: Input) -> bool:
    """Take in text up to what may be a full stop, so that a clause of many lines is not parsed for each."""
    seen = len(stream.text) - stream.cursor
    if not stream.fill():
        return False
    while stream.text.find(".", stream.cursor + seen) < 0:
        seen = len(stream.text) - stream.cursor
        if not stream.fill():
            break
    return True


def _read(context: Context, stream: Input, option_list: Value, on_error: str) -> Result:
    options = as_options(option_list)
    flags, on_error = _flags(context, options), options.get("syntax_errors", on_error)
    comments: list[Value] | None = [] if "comments" in options else None
    while True:
        try:
            read, start = _next_clause(context, stream, flags, comments)
        except PrologError as problem:
            if on_error == "error" or not is_compound(problem.term.args[0], "syntax_error", 1):
                raise
            if on_error != "quiet":
                context.streams.output("user_error").write(
                    f"ERROR: {describe(problem.term, context.operators)}\n"
                )
            if on_error != "dec10":
                return False
        else:
            return _results(read, option_list, {"term_position": start, "comments": comments})


@on_input("read", "-")
def read_plain(context: Context, stream: Input) -> Result:
    return _results(_next_clause(context, stream, context.flags)[0], [])[:1]


@on_input("read_term", "-?")
def read_term(context: Context, stream: Input, options: Value) -> Result:
    return _read(context, stream, options, "error")


@on_input("read_clause", "-?")
def read_clause(context: Context, stream: Input, options: Value) -> Result:
    return _read(context, stream, options, "dec10")


def _parse(context: Context, source: Value, options: Value) -> tuple[Value, Value]:
    """The first term of a text, which needs no full stop."""
    text, flags = any_text(source), _flags(context, settings := as_options(options))
    comments = _comments(Input(None, text), len(text)) if "comments" in settings else None
    try:
        read = Reader(text + "\n.", context.operators, flags).read()
    except PrologSyntaxError as problem:
        if not _is_blank(context, text):
            place = Term("string", String(text), problem.column - 1)
            raise PrologError(Term("error", problem.term.args[0], place)) from None
        read = None
    return _results(read, options, {"comments": comments})


def _is_blank(context: Context, text: str) -> bool:
    try:
        return Reader(text, context.operators, context.flags).read() is None
    except PrologSyntaxError:
        return False


@builtin("read_term_from_atom", "+-?")
def read_term_from_atom(context: Context, text: Value, options: Value) -> Result:
    return _parse(context, text, options)


@builtin("atom_to_term", "+--")
def atom_to_term(context: Context, text: Value) -> Result:
    term, (names,) = _parse(context, text, [Term("variable_names", Var())])
    return term, names.args[0]


def _convert(context: Context, kind: str, term: Value, text: Value, options: Value) -> tuple[Value, ...]:
    if type(text) is Var:
        written = text_with_options(context, term, [Term("quoted", "true"), *as_list(options)])
        return Var() if cycles_of(term) else term, TEXT_TYPES[kind](written), options
    parsed, answered = _parse(context, text, options)
    return parsed, text, answered


@builtin("term_to_atom", "??")
def term_to_atom(context: Context, term: Value, atom: Value) -> Result:
    return _convert(context, "atom", term, atom, [])[:2]


@builtin("term_string", "???")
def term_string(context: Context, term: Value, string: Value, options: Value) -> Result:
    return _convert(context, "string", term, string, options)
