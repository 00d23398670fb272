"""The built-ins for input, as their Python versions define them.

Their arguments are in the X registers. The end of a file is never in a window, so it is left to Python.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import LIST, NIL, STRUCT, TRUE, functor, known_atom, small, tag
from fcp_orpar.machine.heap.unification import character, unify
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.paths.speculation import CHANGES
from fcp_orpar.machine.primitives.shortcut import DECLINED, gives
from fcp_orpar.machine.reading import tokens as K
from fcp_orpar.machine.reading.csv import read_record
from fcp_orpar.machine.reading.json import read_json
from fcp_orpar.machine.reading.terms import read_term
from fcp_orpar.machine.state import deref, holds
from fcp_orpar.machine.text import channels as H
from fcp_orpar.machine.text import input as I
from fcp_orpar.machine.text import texts as T
from fcp_orpar.machine.text.interning import intern

_NEWLINE, _RETURN = map(ord, "\n\r")
_END_OF_FILE = functor(known_atom("end_of_file"), 1)
_VARIABLE_NAMES = functor(known_atom("variable_names"), 1)


@inline
def _starve(m: Memory) -> int:
    m[m[A.CHANNELS] + H.STARVED] = 1
    return DECLINED


@kernel
def _take(m: Memory, window: int, end: int, argument: int, value: int) -> int:
    """The text is consumed whether or not the value unifies."""
    if value != 0:
        m[window + H.WINDOW_AT] = end
        m[CHANGES] += 1
    return gives(m, argument, value)


@inline
def _character(m: Memory, window: int, operation: int, argument: int) -> int:
    at = m[window + H.WINDOW_AT]
    text = window + H.WINDOW_TEXT
    if operation & I.KIND == I.BYTE and m[window + H.WINDOW_HOLDS_BYTES] == 0:
        return DECLINED
    value = intern(m, text, at, 1) if operation & I.KIND == I.CHAR else small(character(m, text, at))
    return _take(m, window, at if operation & I.PEEKS != 0 else at + 1, argument, value)


@inline
def _line(m: Memory, window: int, kind: int, argument: int) -> int:
    start = m[window + H.WINDOW_AT]
    text = window + H.WINDOW_TEXT
    newline = start
    while character(m, text, newline) != _NEWLINE:
        newline += 1
        if newline == T.length(m, text):
            return _starve(m)
    end = newline - 1 if newline > start and character(m, text, newline - 1) == _RETURN else newline
    if end > start and (character(m, text, start) == _RETURN or character(m, text, end - 1) == _RETURN):
        return DECLINED
    return _take(m, window, newline + 1, argument, T.make(m, kind, text, start, end - start))


@kernel
def _is_among(m: Memory, characters: int, text: int, index: int) -> bool:
    for other in range(0, T.length(m, characters), 1):
        if character(m, characters, other) == character(m, text, index):
            return True
    return False


@inline
def _field(m: Memory, window: int) -> int:
    """read_string/5."""
    stops = T.text_of(m, deref(m, m[L.X + 8]), T.NAMES)
    padding = T.text_of(m, deref(m, m[L.X + 16]), T.NAMES)
    if stops == 0 or padding == 0 or T.length(m, stops) == 0:
        return DECLINED
    text = window + H.WINDOW_TEXT
    start = m[window + H.WINDOW_AT]
    while start < T.length(m, text) and _is_among(m, padding, text, start):
        start += 1
    stop = start
    while stop < T.length(m, text) and not _is_among(m, stops, text, stop):
        stop += 1
    if stop == T.length(m, text):
        return _starve(m)
    end = stop
    while end > start and _is_among(m, padding, text, end - 1):
        end -= 1
    outcome = _take(m, window, stop + 1, m[L.X + 32], T.make(m, T.AS_STRING, text, start, end - start))
    return holds(unify(m, m[L.X + 24], small(character(m, text, stop)))) if outcome == L.NEXT else outcome


@inline
def _record(m: Memory, window: int) -> int:
    """'$csv_record'/4, whose settings the library has checked."""
    settings = deref(m, m[L.X + 8]) - STRUCT + 8
    keeps_returns = deref(m, m[L.X + 16]) == TRUE
    fields = read_record(m, window + H.WINDOW_TEXT, m[window + H.WINDOW_AT], settings, keeps_returns)
    if K.field(m, K.ENDED) != 0:
        return _starve(m)
    return _take(m, window, K.field(m, K.AT), m[L.X + 24], fields)


@inline
def _only_option(m: Memory, options: int, name: int) -> int:
    """The address of its value; 0 if the list is empty, and -1 if it has anything else."""
    if tag(options) != LIST:
        return 0 if options == NIL else -1
    option = deref(m, m[options - LIST])
    is_alone = tag(option) == STRUCT and m[option - STRUCT] == name and deref(m, m[options - LIST + 8]) == NIL
    return option - STRUCT + 8 if is_alone else -1


@inline
def _json(m: Memory, window: int, as_dicts: bool, argument: int, options: int) -> int:
    if _only_option(m, options, _END_OF_FILE) < 0:
        return DECLINED
    value = read_json(m, window + H.WINDOW_TEXT, m[window + H.WINDOW_AT], as_dicts)
    return _starve(m) if K.field(m, K.ENDED) != 0 else _take(m, window, K.field(m, K.AT), argument, value)


@inline
def _term(m: Memory, window: int, argument: int, options: int) -> int:
    wanted = _only_option(m, options, _VARIABLE_NAMES)
    asks_names = wanted > 0
    if wanted < 0:
        return DECLINED
    term = read_term(m, window + H.WINDOW_TEXT, m[window + H.WINDOW_AT])
    if K.field(m, K.ENDED) != 0:
        return _starve(m)
    names = K.variable_names(m) if asks_names and term != 0 else NIL
    outcome = _take(m, window, K.field(m, K.AT), argument, 0 if names == 0 else term)
    return holds(unify(m, m[wanted], names)) if asks_names and outcome == L.NEXT else outcome


@kernel
def perform(m: Memory, operation: int, a: int, b: int, c: int, d: int) -> int:
    m[T.ROOM] = T.CAPACITY  # as it goes, it makes sure of the heap for only so much
    kind = operation & I.KIND
    if kind == I.TERM_OF_TEXT:
        return gives(m, a, read_term(m, b, 0))
    if kind == I.TERM_AND_NAMES:
        term = read_term(m, b, 0)
        names = 0 if term == 0 else K.variable_names(m)
        return DECLINED if names == 0 else holds(unify(m, a, term) and unify(m, c, names))
    is_named = operation & I.NAMES_STREAM != 0
    window = H.channel_of(m, H.INPUTS, deref(m, m[L.X]) if is_named else H.CURRENT)
    if window == H.NO_CHANNEL or m[window + H.WINDOW_AT] >= T.length(m, window + H.WINDOW_TEXT):
        return _starve(m)
    first = L.X + 8 if is_named else L.X
    if kind <= I.BYTE:
        return _character(m, window, operation, m[first])
    if kind == I.AT_END:
        m[CHANGES] += 1
        return L.FAIL
    if kind == I.LINE_STRING or kind == I.LINE_CODES:
        return _line(m, window, T.AS_STRING if kind == I.LINE_STRING else T.AS_CODES, m[first])
    if kind == I.RECORD:
        return _record(m, window)
    if kind == I.FIELD:
        return _field(m, window)
    options = deref(m, m[first + 8]) if operation & I.HAS_OPTIONS != 0 else NIL
    if kind == I.TERM:
        return _term(m, window, m[first], options)
    return _json(m, window, kind == I.JSON_DICT, m[first], options)
