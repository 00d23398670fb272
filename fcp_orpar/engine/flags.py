"""The Prolog flags: their defaults, and which values this system can honour."""

from __future__ import annotations

import os
import sys

from fcp_orpar.machine.numbers.functions import MAX_TAGGED_INTEGER
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import (
    PrologError,
    domain_error,
    instantiation_error,
    permission_error,
    type_error,
)

_READ_ONLY: dict[str, Value] = {
    "bounded": "false",
    "max_integer": 2**63 - 1,
    "min_integer": -(2**63),
    "max_tagged_integer": MAX_TAGGED_INTEGER,
    "min_tagged_integer": -MAX_TAGGED_INTEGER - 1,
    "integer_rounding_function": "toward_zero",
    "max_arity": "unbounded",
    "max_char_code": sys.maxunicode,
    "max_procedure_arity": 1024,
    "emulated_dialect": "swi",
    "address_bits": 64,
    "float_max": sys.float_info.max,
    "float_min": sys.float_info.min,
    "dialect": "swi",
    "version": 90004,
    "version_data": Term("swi", 9, 0, 4, []),
    "threads": "false",
    "windows" if os.name == "nt" else "unix": "true",
}

# Other values of these would change what a program means, in ways that are not implemented.
_FIXED: dict[str, Value] = {
    "occurs_check": "false",
    "iso": "false",
    "prefer_rationals": "false",
    "rational_syntax": "compatibility",
    "float_overflow": "error",
    "float_zero_div": "error",
    "float_undefined": "error",
    "float_underflow": "ignore",
    "float_rounding": "to_nearest",
    "float_format": "",
    "char_conversion": "false",
    "character_escapes": "true",
    "allow_variable_name_as_functor": "false",
    "allow_dot_in_atom": "false",
    "var_prefix": "false",
    "traditional": "false",
    "write_attributes": "ignore",
    "fileerrors": "true",
}

# These tune another system's speed or chatter, so any value is harmless.
_ADVISORY: dict[str, Value] = {
    "optimise": "false",
    "optimise_unify": "true",
    "last_call_optimisation": "true",
    "debug": "false",
    "debug_on_error": "true",
    "generate_debug_info": "true",
    "gc": "true",
    "autoload": "true",
    "verbose": "normal",
    "verbose_load": "silent",
    "stack_limit": 2**30,
    "table_space": 2**30,
    "agc_margin": 10000,
    "encoding": "utf8",
    "on_error": "print",
    "on_warning": "print",
    "report_error": "true",
    "tty_control": "false",
    "toplevel_prompt": "?- ",
    "warn_override_implicit_import": "true",
    "xref": "false",
}

PORTRAY_TEXT = "$portray_text"  # whether print/1 shows codes as text, from what length, and how many
_TEXT_TYPES = ("codes", "chars", "atom", "string")
_CHOICES = {
    "double_quotes": _TEXT_TYPES,
    "back_quotes": _TEXT_TYPES,
    "unknown": ("error", "fail", "warning"),
}
_BOOLEANS = {"true": "true", "on": "true", "false": "false", "off": "false"}


def _wants_colours() -> bool:
    return os.isatty(1) and os.environ.get("TERM", "dumb") != "dumb" and not os.environ.get("NO_COLOR")


def default_flags() -> dict[str, Value]:
    printing = [Term(option, "true") for option in ("portray", "numbervars", "quoted")]
    return {
        **_READ_ONLY,
        **_FIXED,
        **_ADVISORY,
        "double_quotes": "string",
        "back_quotes": "codes",
        "unknown": "error",
        "print_write_options": printing,
        "answer_write_options": [*printing, Term("max_depth", 10), Term("spacing", "next_argument")],
        "debugger_write_options": printing,
        PORTRAY_TEXT: ["false", 3, 30],
        "color_term": "true" if _wants_colours() else "false",
        "argv": [],
        "cpu_count": os.cpu_count() or 1,
    }


def set_flag(flags: dict[str, Value], name: str, value: Value, *, keep_type: bool = True) -> None:
    """Change or create a flag. With `keep_type`, a boolean or integer flag must stay one."""
    if type(value) is Var:
        raise instantiation_error()
    if name in _READ_ONLY:
        raise permission_error("modify", "flag", name)
    if name in _FIXED and not (type(value) is str and _BOOLEANS.get(value, value) == _FIXED[name]):
        reason = f"{name} is always {_FIXED[name] or 'empty'} in this system"
        formal = Term("domain_error", "flag_value", Term("+", name, value))
        raise PrologError(Term("error", formal, Term("context", Var(), reason)))
    if name in _CHOICES and not (type(value) is str and value in _CHOICES[name]):
        raise domain_error(name, value)
    flags[name] = _like(flags.get(name), value) if keep_type else value


def _like(old: Value, new: Value) -> Value:
    if type(old) is int and type(new) is not int:
        raise type_error("integer", new)
    if type(old) is not str or old not in ("true", "false"):
        return new
    if type(new) is not str or new not in _BOOLEANS:
        raise type_error("bool", new)
    return _BOOLEANS[new]
