"""Checks and conversions for the arguments of built-ins."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import wraps

from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.terms import String, Term, Value, Var, make_list, split_list
from fcp_orpar.terms.dicts import is_dict, pairs_of
from fcp_orpar.terms.errors import PrologError, indicator, instantiation_error, type_error
from fcp_orpar.terms.spelling import format_float, format_integer

Body = Callable[..., Result]


def mismatch(kind: str, culprit: Value) -> PrologError:
    """The error for an argument that is not a `kind`."""
    return instantiation_error() if type(culprit) is Var else type_error(kind, culprit)


def syntax_error(reason: str) -> PrologError:
    return PrologError(Term("error", Term("syntax_error", reason), Var()))


def explained(error: PrologError, reason: str) -> PrologError:
    """`error` with a message in its context."""
    return PrologError(Term("error", error.term.args[0], Term("context", Var(), reason)))


def is_compound(term: Value, name: str, arity: int) -> bool:
    return type(term) is Term and term.name == name and len(term.args) == arity


def as_atom(term: Value) -> str:
    if type(term) is not str:
        raise mismatch("atom", term)
    return term


def as_integer(term: Value) -> int:
    if type(term) is not int:
        raise mismatch("integer", term)
    return term


def as_boolean(term: Value) -> bool:
    if type(term) is not str or term not in ("true", "false", "on", "off"):
        raise mismatch("bool", term)
    return term in ("true", "on")


def as_list(term: Value) -> list[Value]:
    if type(term) is list:
        return term
    raise instantiation_error() if type(split_list(term)[1]) is Var else type_error("list", term)


def as_options(term: Value) -> dict[str, Value]:
    """An option list by name. `Name = Value` is also an option, and a bare atom is set to true."""
    if is_dict(term):
        return dict(pairs_of(term))
    options = {}
    for option in as_list(term):
        if is_compound(option, "=", 2):
            options[as_atom(option.args[0])] = option.args[1]
        elif type(option) is Term and len(option.args) == 1:
            options[option.name] = option.args[0]
        elif type(option) is str:
            options[option] = "true"
        else:
            raise mismatch("option", option)
    return options


def is_code(term: Value) -> bool:
    return type(term) is int and 0 <= term <= sys.maxunicode and not 0xD800 <= term <= 0xDFFF


def is_char(term: Value) -> bool:
    return type(term) is str and len(term) == 1


def as_character(term: Value) -> str:
    """The character given by a code or by a text of length one."""
    if is_code(term):
        return chr(term)
    if isinstance(term, str) and len(term) == 1:
        return term[0]
    raise mismatch("character", term)


def atomic_text(term: Value, expected: str = "atomic") -> str:
    """The text of an atom, string or number."""
    if isinstance(term, str):
        return str(term)
    if type(term) is int:
        return format_integer(term)
    if type(term) is float:
        return format_float(term)
    raise mismatch(expected, term)


def list_text(term: Value) -> str:
    """The text of a list of codes or of characters, or of a string."""
    if type(term) is String:
        return str(term)
    items = as_list(term)
    chars = bool(items) and is_char(items[0])
    for item in items:
        if not (is_char(item) if chars else is_code(item)):
            raise mismatch("character" if chars else "character_code", item)
    return "".join(items if chars else map(chr, items))


def any_text(term: Value, expected: str = "text") -> str:
    """The text of anything atomic, or of a list of codes or characters."""
    if type(term) is list or (type(term) is Term and type(split_list(term)[1]) is Var):
        return list_text(term)
    return atomic_text(term, expected)


def as_text(term: Value) -> str:
    """As `any_text`, but a number is not text."""
    if type(term) is int or type(term) is float:
        raise type_error("text", term)
    return any_text(term)


def codes(text: str) -> list[int]:
    return list(map(ord, text))


TEXT_TYPES: dict[str, Callable[[str], Value]] = {"atom": str, "string": String, "codes": codes, "chars": list}


def is_sink(term: Value) -> bool:
    """Whether this is `atom(A)`, `string(S)`, `codes(Cs)`, `chars(Cs)`, or a list form with a tail."""
    if type(term) is not Term or term.name not in TEXT_TYPES:
        return False
    return len(term.args) == 1 or (len(term.args) == 2 and term.name in ("codes", "chars"))


def filled(sink: Value, text: str) -> Term:
    """What `sink` is to be unified with once `text` has been written to it."""
    if not is_sink(sink):
        raise mismatch("output", sink)
    value = TEXT_TYPES[sink.name](text)
    if len(sink.args) == 1:
        return Term(sink.name, value)
    return Term(sink.name, make_list(value, sink.args[1]), sink.args[1])


def serving(name: str, arity: int) -> Callable[[Body], Body]:
    """Make the errors of a private helper name the predicate that the program called."""

    def decorate(function: Body) -> Body:
        @wraps(function)
        def call(*arguments: Value) -> Result:
            try:
                return function(*arguments)
            except PrologError as error:
                ball = error.term
                if not is_compound(ball, "error", 2) or type(ball.args[1]) is not Var:
                    raise
                where = Term("context", Term(":", "system", indicator(name, arity)), Var())
                raise PrologError(Term("error", ball.args[0], where)) from None

        return call

    return decorate


def on_output(name: str, modes: str, effect: Effect = Effect.OUTPUT) -> Callable[[Body], Body]:
    """Declare a built-in for the current output, and again with a stream as its first argument."""

    def register(function: Body) -> Body:
        builtin(name, modes, effect)(
            lambda context, *rest: function(context, context.streams.output(), *rest)
        )

        @builtin(name, "+" + modes, effect)
        def named(context: Context, stream: Value, *rest: Value) -> Result:
            return function(context, context.streams.output(stream), *rest)

        return function

    return register


def on_input(name: str, modes: str) -> Callable[[Body], Body]:
    """Declare a built-in for the current input, and again with a stream as its first argument."""

    def register(function: Body) -> Body:
        @builtin(name, modes, Effect.ORDERED)
        def current(context: Context, *rest: Value) -> Result:
            return function(context, context.streams.input(), *rest)

        @builtin(name, "+" + modes, Effect.ORDERED)
        def named(context: Context, stream: Value, *rest: Value) -> Result:
            return function(context, context.streams.input(stream), *rest)

        return function

    return register
