"""Joining texts and taking them apart. `kind` is `atom` or `string`, the type of the results."""

from __future__ import annotations

import re

from fcp_orpar.builtins.arguments import (
    TEXT_TYPES,
    any_text,
    as_integer,
    as_list,
    as_text,
    atomic_text,
    is_char,
    serving,
)
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Result
from fcp_orpar.machine.heap.weighing import CHARACTER, COPIED_CHARACTER
from fcp_orpar.terms import String, Term, Value, Var, split_list
from fcp_orpar.terms.errors import domain_error, instantiation_error
from fcp_orpar.terms.spelling import to_lower


def _known(term: Value, expected: str = "atomic") -> str | None:
    return None if type(term) is Var else atomic_text(term, expected)


def _concat(kind: str, terms: tuple[Value, Value, Value], texts: list[str | None]) -> Result:
    """Solve for the one unknown of three, or check that there is none."""
    build = TEXT_TYPES[kind]
    left, right, whole = texts
    if left is not None and right is not None:
        return (terms[0], terms[1], build(left + right)) if whole is None else left + right == whole
    if whole is not None and left is not None:
        return whole.startswith(left) and (terms[0], build(whole[len(left) :]), terms[2])
    if whole is not None and right is not None:
        return whole.endswith(right) and (build(whole[: len(whole) - len(right)]), terms[1], terms[2])
    raise instantiation_error()


@builtin("$atom_concat", "???")
@serving("atom_concat", 3)
def atom_concat(context: Context, left: Value, right: Value, whole: Value) -> Result:
    return _concat("atom", (left, right, whole), [_known(left), _known(right), _known(whole)])


@builtin("$string_concat", "???")
@serving("string_concat", 3)
def string_concat(context: Context, left: Value, right: Value, whole: Value) -> Result:
    return _concat("string", (left, right, whole), [_known(left), _known(right), _known(whole)])


def _kind_among(terms: tuple[Value, ...]) -> str:
    if any(type(term) is String for term in terms):
        return "string"
    spelled = [term for term in terms if type(term) is list and term]
    return "atom" if not spelled else "chars" if is_char(spelled[0][0]) else "codes"


@builtin("$text_concat", "???")
@serving("text_concat", 3)
def text_concat(context: Context, left: Value, right: Value, whole: Value) -> Result:
    terms = (left, right, whole)
    return _concat(_kind_among(terms), terms, [None if type(t) is Var else any_text(t) for t in terms])


@builtin("$whole_text", "+?--")
def whole_text(context: Context, whole: Value, kind: Value) -> Result:
    """The text as an atom, which is cheap to pass again, and its length. The kind defaults to its own."""
    text = any_text(whole) if type(kind) is Var else atomic_text(whole)
    return _kind_among((whole,)) if type(kind) is Var else kind, text, len(text)


@builtin("$cut_text", "+++--")
def cut_text(context: Context, kind: Value, text: Value, place: Value) -> Result:
    return TEXT_TYPES[kind](text[:place]), TEXT_TYPES[kind](text[place:])


@builtin("$slice_text", "++++-")
def slice_text(context: Context, kind: Value, text: Value, before: Value, length: Value) -> Result:
    return (TEXT_TYPES[kind](text[before : before + length]),)


def _extent(term: Value) -> int | None:
    if type(term) is Var:
        return None
    if as_integer(term) < 0:
        raise domain_error("not_less_than_zero", term)
    return int(term)


def _occurrences(text: str, part: str, before: int | None, after: int | None) -> list[int]:
    if before is None and after is not None:
        before = len(text) - len(part) - after
    if before is not None:
        return [before] if 0 <= before <= len(text) and text.startswith(part, before) else []
    places = []
    place = text.find(part)
    while place >= 0:
        places.append(place)
        place = text.find(part, place + 1)
    return places


def _plan(kind: str, whole: Value, before: Value, length: Value, after: Value, sub: Value) -> Result:
    """How sub_atom/5 finds its solutions: `one/4`, `places/3` for a known part, or `slices/2`."""
    text, part = atomic_text(whole, kind), _known(sub, kind)
    start, size, rest = _extent(before), _extent(length), _extent(after)
    if part is not None:
        return (Term("places", _occurrences(text, part, start, rest), len(part), len(text)),)
    known = [extent for extent in (start, size, rest) if extent is not None]
    if len(known) < 2:
        return (Term("slices", text, len(text)),)
    missing = len(text) - sum(known)
    if missing < 0 or (missing and len(known) == 3):
        return False
    start, size, rest = (missing if extent is None else extent for extent in (start, size, rest))
    return (Term("one", start, size, rest, TEXT_TYPES[kind](text[start : start + size])),)


@builtin("$sub_atom_plan", "+++++-")
@serving("sub_atom", 5)
def sub_atom_plan(context: Context, *arguments: Value) -> Result:
    return _plan("atom", *arguments)


@builtin("$sub_string_plan", "+++++-")
@serving("sub_string", 5)
def sub_string_plan(context: Context, *arguments: Value) -> Result:
    return _plan("string", *arguments)


@builtin("sub_atom_icasechk", "+?+")
def sub_atom_icasechk(context: Context, whole: Value, start: Value, sub: Value) -> Result:
    """Only the whole is folded to lower case: a capital in the part must match exactly."""
    text, part = any_text(whole), any_text(sub)
    context.spend(CHARACTER * len(text) * len(part))
    folded = "".join(map(to_lower, text))
    for place in range(len(text) - len(part) + 1):
        if (type(start) is Var or place == as_integer(start)) and all(
            char in (text[index], folded[index]) for index, char in enumerate(part, place)
        ):
            return (place,)
    return False


def _joined(context: Context, parts: Value, separator: str) -> str:
    texts = [atomic_text(part, "text") for part in as_list(parts)]
    context.spend(COPIED_CHARACTER * len(separator) * len(texts))
    return separator.join(texts)


@builtin("atomic_list_concat", "+-")
def join_atomics(context: Context, parts: Value) -> Result:
    return (_joined(context, parts, ""),)


@builtin("atomics_to_string", "+-")
def atomics_to_string(context: Context, parts: Value) -> Result:
    return (String(_joined(context, parts, "")),)


@builtin("atomics_to_string", "++-")
def atomics_to_separated_string(context: Context, parts: Value, separator: Value) -> Result:
    return (String(_joined(context, parts, atomic_text(separator, "text"))),)


@builtin("atomic_list_concat", "?+?")
def join_or_split(context: Context, parts: Value, separator: Value, whole: Value) -> Result:
    between = atomic_text(separator, "text")
    items, tail = split_list(parts)
    if type(tail) is not Var and not any(type(item) is Var for item in items):
        return parts, _joined(context, parts, between)
    text = atomic_text(whole, "text")
    if not between:
        raise domain_error("non_empty_atom", separator)
    return text.split(between), whole


@builtin("split_string", "+++-")
def split_string(context: Context, string: Value, separators: Value, padding: Value) -> Result:
    """A separator that is also padding takes the padding after it along, so a run of them counts as one."""
    stops, pad = as_text(separators), as_text(padding)
    text = as_text(string).strip(pad)
    if not stops:
        return ([String(text)],)
    context.spend(COPIED_CHARACTER * len(stops) * (len(text) + len(pad)))
    padding_run = f"[{re.escape(pad)}]*"
    separator = "|".join(re.escape(stop) + (padding_run if stop in pad else "") for stop in stops)
    return ([String(field.strip(pad)) for field in re.split(separator, text)],)


@builtin("string_lines", "??")
def string_lines(context: Context, string: Value, lines: Value) -> Result:
    if type(string) is Var:
        return String("".join(f"{any_text(line)}\n" for line in as_list(lines))), lines
    parts = any_text(string).split("\n")
    return string, [String(part) for part in (parts if parts[-1] else parts[:-1])]
