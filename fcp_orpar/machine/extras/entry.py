"""Serving the machine's stops in place of `engine.core`."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine import standby as S
from fcp_orpar.machine.cells import BOX, INT, NIL, STRUCT, functor, is_compound, known_atom, tag
from fcp_orpar.machine.errors import structure
from fcp_orpar.machine.extras import effects, errors, functions, numerals, text, variants
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.paths.speculation import CHANGES, SPECULATIVE, TRACING
from fcp_orpar.machine.primitives.cycles import acyclic_term
from fcp_orpar.machine.primitives.shortcut import DECLINED, gives
from fcp_orpar.machine.state import BUDGET, DETAIL, TOIL, cons, deref, has_room, label_field
from fcp_orpar.machine.tabled import RUNNING
from fcp_orpar.machine.text import output
from fcp_orpar.machine.text.texts import begin_draft

_PAIR = functor(known_atom("-"), 2)
_CALLS_A_STOP = 8  # about what one costs, so that slices stay short


@inline
def _may_have_effects(m: Memory) -> bool:
    return m[S.INTERRUPT_LABEL] != 0 and m[SPECULATIVE] | m[TRACING] | m[RUNNING] == 0


@inline
def _effect(m: Memory, service: int, a: int, b: int) -> int:
    if service == S.BEGIN_CAPTURE:
        return effects.begin_capture(m, a)
    if service == S.END_CAPTURE:
        return effects.end_capture(m, a)
    if service == S.WATCH_GOAL:
        return effects.watch(m, a, b)
    if service == S.UNWATCH_GOAL:
        return effects.unwatch(m)
    if service == S.OUTPUT:
        return effects.current_output(m, a)
    return effects.get_time(m, a) if service == S.TIME else effects.statistic(m, a, b)


@inline
def _tab(m: Memory, stream: int, expression: int) -> int:
    """With no stream, to the current output."""
    count = functions.simple_integer(m, expression, 0) if tag(expression) == STRUCT else 0
    if tag(count) != INT:
        return DECLINED
    variant = output.TAB if stream == 0 else output.TAB | output.NAMES_STREAM
    return output.write(m, variant, count if stream == 0 else stream, count, 0)


@inline
def _flag(m: Memory, name: int, pairs: int) -> int:
    for pair in range(S.FLAGS, S.FLAGS + m[S.FLAGS_KNOWN], 16):
        if m[pair] == name:
            return gives(m, pairs, cons(m, structure(m, _PAIR, name, m[pair + 8]), NIL))
    return DECLINED


@inline
def _outcome(m: Memory, service: int, a: int, b: int, c: int) -> int:
    if service >= S.FIRST_EFFECT:
        outcome = _effect(m, service, a, b) if _may_have_effects(m) else DECLINED
        m[CHANGES] += 0 if outcome == DECLINED else 1
        return outcome
    if service == S.SAME_SPELLING or service == S.SAME_TEXT:
        return text.same_text(m, service, a, b)
    if service == S.LENGTH:
        return text.list_length(m, a, b)
    if service == S.VARIANT_DIGEST or service == S.VARIANT_HASH:
        return variants.digest(m, a, b, service == S.VARIANT_HASH)
    if service == S.FLAG:
        return _flag(m, a, b)
    if service == S.JOIN:
        return text.join(m, a, b, c)
    if service == S.NORMAL_SPACE:
        return text.normal_space(m, a, b)
    if service == S.CLASS:
        return text.has_class(m, b, c)
    if service == S.TAB or service == S.TAB_TO_STREAM:
        return _tab(m, 0 if service == S.TAB else a, a if service == S.TAB else b)
    return DECLINED if service == 0 else text.to_number(m, service, a, b)


@inline
def _are_acyclic(m: Memory, arity: int) -> bool:
    """Python has an error of its own for the others."""
    for register in range(L.X, L.X + 8 * arity, 8):
        if is_compound(m[register]) and acyclic_term(m, m[register]) != L.NEXT:
            return False
    return True


@inline
def _serve_builtin(m: Memory) -> bool:
    record = S.RECORDS + m[DETAIL] * S.SERVICE_SIZE
    rules = m[record + S.SERVICE_RULES]
    if m[record + S.SERVICE] | rules == 0 or not begin_draft(m):
        return False
    arity = label_field(m, m[R.TARGET], L.LABEL_ARITY)
    for register in range(L.X, L.X + 8 * arity, 8):
        m[register] = deref(m, m[register])
    outcome = _outcome(m, m[record + S.SERVICE], m[L.X], m[L.X + 8], m[L.X + 16])
    if outcome == DECLINED and rules != 0 and _are_acyclic(m, arity):
        outcome = errors.refuse(m, rules, arity)
    if outcome == L.NEXT or outcome == L.FAIL:
        m[R.TARGET] = L.RETURN if outcome == L.NEXT else L.BACKTRACK
    return outcome != DECLINED


@inline
def _serve(m: Memory, reason: int) -> bool:
    if reason == L.HOST:
        return _serve_builtin(m)
    if reason == L.FAULT:
        return has_room(m, 4096) and errors.throw_fault(m)
    return _may_have_effects(m) and effects.interrupt(m)


@kernel
def perform(m: Memory, operation: int, a: int, b: int, c: int, d: int) -> int:
    if operation == S.EVALUATE:
        return functions.evaluate(m, a)
    if operation == S.SPELL:
        return 1 if numerals.put_shortest(m, m[a - BOX + 8]) else 0
    if operation == S.DIRECTIVE:
        return 1 if numerals.put_directive(m, a, b, c) else 0
    is_served = _serve(m, a)
    m[BUDGET] -= _CALLS_A_STOP + (m[TOIL] >> 4) if is_served else 0
    m[TOIL] = 0
    return 1 if is_served else 0
