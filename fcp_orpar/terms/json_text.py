"""Terms as JSON."""

from __future__ import annotations

import json
import math

from fcp_orpar.terms.dicts import is_dict, pairs_of
from fcp_orpar.terms.spelling import format_float, format_integer
from fcp_orpar.terms.term import String, Term, Value, Var


class _Punctuation(str):
    __slots__ = ()


_COMMA, _END_LIST, _END_TERM = map(_Punctuation, (", ", "]", "]}"))


def json_text(term: Value) -> str:
    """Written by hand, because the library's encoder recurses and refuses long integers."""
    parts = []
    pending = [term]
    while pending:
        term = pending.pop()
        kind = type(term)
        if is_dict(term):
            parts.append('{"dict": {')
            members = [
                (_COMMA, _Punctuation(f"{json.dumps(str(key))}: "), value) for key, value in pairs_of(term)
            ]
            pending += [_Punctuation("}"), term.args[0], _Punctuation('}, "tag": ')]
            pending += [each for member in members for each in member][:0:-1]
        elif kind is Term or kind is list:
            parts.append("[" if kind is list else f'{{"functor": {json.dumps(term.name)}, "args": [')
            pending.append(_END_LIST if kind is list else _END_TERM)
            pending += [
                each for item in reversed(term if kind is list else term.args) for each in (_COMMA, item)
            ][1:]
        elif kind is _Punctuation:
            parts.append(term)
        elif kind is int:
            parts.append(format_integer(term))
        elif kind is float and not math.isfinite(term):
            parts.append(json.dumps({"float": format_float(term)}))
        else:
            parts.append(
                json.dumps(
                    {"var": term.name} if kind is Var else {"string": term} if kind is String else term
                )
            )
    return "".join(parts)
