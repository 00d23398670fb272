"""library(pcre)'s everyday predicates, on Python's `re`. What that cannot express is a syntax error."""

from __future__ import annotations

import re
import warnings
from functools import lru_cache

from fcp_orpar.builtins.arguments import (
    as_boolean,
    as_integer,
    as_options,
    as_text,
    is_compound,
    syntax_error,
)
from fcp_orpar.builtins.reading import atom_to_term
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Result
from fcp_orpar.machine.heap.weighing import CHARACTER
from fcp_orpar.terms import String, Term, Value
from fcp_orpar.terms.dicts import make_dict
from fcp_orpar.terms.errors import domain_error, error, existence_error

_MODES = {"caseless": re.I, "multiline": re.M, "dotall": re.S, "extended": re.X}
_FLAGS: dict[str, tuple[str, str]] = {"g": ("global", "true")}
_FLAGS |= {letter: (name, "true") for letter, name in zip("imsx", _MODES, strict=True)}
_FLAGS |= {name[0]: ("capture_type", name) for name in ("atom", "range", "term", "number")}
_SUFFIXES = {"S": "string", "A": "atom", "R": "range"} | dict.fromkeys("IFNT", "term")
_POSIX = {
    **{"alpha": "a-zA-Z", "digit": "0-9", "alnum": "a-zA-Z0-9", "upper": "A-Z", "lower": "a-z"},
    **{"space": r"\s", "blank": r" \t", "punct": r"!-/:-@\[-`{-~", "xdigit": "0-9a-fA-F", "word": r"\w"},
    **{"print": " -~", "graph": "!-~", "cntrl": r"\x00-\x1f\x7f", "ascii": r"\x00-\x7f"},
}
_ESCAPES = {r"\z": r"\Z", r"\Z": r"(?=\n?\Z)", r"\R": r"(?>\r\n|[\n-\r])", r"\N": r"[^\n]", r"\e": r"\x1b"}
_TOKEN = r"(?s)\\Q.*?(?:\\E|\Z)|\\[kgxp]\{\w+\}|\\k<\w+>|\\.|\[:\w+:\]|\[\^?\]?|\(\?<(?=\w)|."


@lru_cache(maxsize=32)
def _category(name: str) -> str:
    """The characters of `\\p{name}`, for use between brackets."""
    from unicodedata import category

    found = "".join(char for char in map(chr, range(0x20000)) if category(char).startswith(name))
    if not found:
        raise syntax_error("unknown property name after \\p")
    return re.escape(found)


def _in_python(pattern: str) -> str:
    pieces, in_class = [], False
    for token in re.findall(_TOKEN, pattern):
        kind, inner = token[:2], token[3:-1]
        if kind == r"\Q":
            token = re.escape(token[2:].removesuffix(r"\E"))
        elif kind == r"\h" or (kind == r"\p" and inner):
            characters = _category(inner) if inner else r" \t"
            token = characters if in_class else f"[{characters}]"
        elif kind == r"\x" and inner:
            token = rf"\U{inner:0>8}"
        elif kind in (r"\k", r"\g") and inner:
            token = rf"(?:\{inner})" if inner.isdigit() else f"(?P={inner})"
        elif in_class:
            token = _POSIX.get(token[2:-2], token) if kind == "[:" else token
            in_class = not token.endswith("]") or token == r"\]"
        elif token[0] == "[":
            in_class = kind != "[:"
        else:
            token = "(?P<" if token == "(?<" else _ESCAPES.get(token, token)
        pieces.append(token)
    return "".join(pieces)


@lru_cache(maxsize=256)
def _compiled(pattern: str, modes: int) -> re.Pattern[str]:
    try:
        with warnings.catch_warnings(action="ignore"):
            return re.compile(_in_python(pattern), modes)
    except (re.error, OverflowError) as problem:
        raise syntax_error(getattr(problem, "msg", str(problem))) from None


class _Regex:
    """`Pattern`, `Pattern/Flags`, or what re_compile/3 made."""

    def __init__(self, context: Context, spec: Value, option_list: Value) -> None:
        self._context, self.options = context, as_options(option_list)
        if is_compound(spec, "/", 2):
            for letter in as_text(spec.args[1]):
                if letter not in _FLAGS:
                    raise existence_error("re_flag", letter)
                self.options.update([_FLAGS[letter]])
            spec = spec.args[0]
        if is_compound(spec, "$regex", 2):
            spec, self.options = spec.args[0], as_options(spec.args[1]) | self.options
        self.source = as_text(spec)
        modes = sum(mode for name, mode in _MODES.items() if self.has(name))
        is_wide = self.has("ucp") or (self.has("caseless") and not self.source.isascii())
        self.pattern = _compiled(self.source, modes | (0 if is_wide else re.ASCII))
        self.type = self.options.get("capture_type", "string")
        if self.type not in ("string", "atom", "range", "term", "number"):
            raise domain_error("capture_type", self.type)

    def has(self, option: str) -> bool:
        return option in self.options and as_boolean(self.options[option])

    def matches(self, text: str, every: bool) -> list[re.Match[str]]:
        self._context.spend(CHARACTER * len(text) * len(self.source))
        start = as_integer(self.options.get("start", 0))
        if not 0 <= start <= len(text):
            raise domain_error("offset", start)
        if every:
            return list(self.pattern.finditer(text, start))
        found = (self.pattern.match if self.has("anchored") else self.pattern.search)(text, start)
        return [found] if found else []

    def typed(self, kind: str, text: str, start: int = 0) -> Value:
        if kind == "range":
            return Term("-", start, len(text))
        if kind in ("term", "number"):
            parsed = atom_to_term(self._context, text)
            assert type(parsed) is tuple
            return parsed[0]
        return text if kind == "atom" else String(text)

    def groups(self, found: re.Match[str]) -> dict[Value, tuple[int, str]]:
        """By key: the group's number and type. Those after the last that matched are left out."""
        names = {number: name for name, number in self.pattern.groupindex.items()}
        last = max(number for number in range(self.pattern.groups + 1) if found[number] is not None)
        groups: dict[Value, tuple[int, str]] = {}
        for number in range(last + 1):
            name = names.get(number)
            if name and name[-2:-1] == "_" and name[-1] in _SUFFIXES:
                groups[name[:-2]] = number, _SUFFIXES[name[-1]]
            else:
                groups[name or number] = number, self.type
        return groups

    def as_dict(self, found: re.Match[str]) -> Term:
        pairs = [
            (key, self.typed(kind, found[number] or "", max(found.start(number), 0)))
            for key, (number, kind) in self.groups(found).items()
        ]
        return make_dict("re_match", pairs)


@builtin("re_compile", "+-+")
def re_compile(context: Context, spec: Value, options: Value) -> Result:
    regex = _Regex(context, spec, options)
    return (Term("$regex", String(regex.source), [Term(*option) for option in regex.options.items()]),)


@builtin("re_match", "+++")
def re_match(context: Context, spec: Value, text: Value, options: Value = None) -> Result:
    return bool(_Regex(context, spec, options or []).matches(as_text(text), every=False))


@builtin("re_matchsub", "++-+")
def re_matchsub(context: Context, spec: Value, text: Value, options: Value = None) -> Result:
    regex = _Regex(context, spec, options or [])
    return tuple(map(regex.as_dict, regex.matches(as_text(text), every=False))) or False


@builtin("$re_matches", "+++-")
def re_matches(context: Context, spec: Value, text: Value, options: Value) -> Result:
    regex = _Regex(context, spec, options)
    return ([*map(regex.as_dict, regex.matches(as_text(text), every=True))],)


@builtin("re_split", "++-+")
def re_split(context: Context, spec: Value, subject: Value, options: Value = None) -> Result:
    regex, text = _Regex(context, spec, options or []), as_text(subject)
    between = "atom" if regex.type in ("term", "number") else regex.type
    parts, end = [], 0
    for found in regex.matches(text, every=True):
        parts += [regex.typed(between, text[end : found.start()], end)]
        parts += [regex.typed(regex.type, found[0], found.start())]
        end = found.end()
    return ([*parts, regex.typed(between, text[end:], end)],)


@builtin("re_replace", "+++-+")
def re_replace(context: Context, spec: Value, new: Value, subject: Value, options: Value = None) -> Result:
    regex, text = _Regex(context, spec, options or []), as_text(subject)
    template = re.findall(r"(?s)[$\\](?:\{(\w+)\}|(\d+|[^\W\d]\w*))|\$(\$)|\\(\\)|(.)", as_text(new))
    pieces, end = [], 0
    for found in regex.matches(text, regex.has("global")):
        pieces.append(text[end : found.start()])
        for braced, bare, *literal in template:
            if name := braced or bare:
                key, groups = int(name) if name.isdecimal() else name, regex.groups(found)
                if key not in groups:
                    raise error(Term("existence_error", "key", key, regex.as_dict(found)))
                pieces.append(found[groups[key][0]] or "")
            pieces += literal
        end = found.end()
    return (regex.typed("atom" if regex.type == "atom" else "string", "".join([*pieces, text[end:]])),)


builtin("re_match", "++")(re_match)
builtin("re_matchsub", "++-")(re_matchsub)
builtin("re_split", "++-")(re_split)
builtin("re_replace", "+++-")(re_replace)
