"""Hashes of terms, which are the same on every worker and in every run."""

from __future__ import annotations

from fcp_orpar.builtins.arguments import atomic_text, codes
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Result
from fcp_orpar.machine.text.digests import MODULUS, NIL_CODE, PAIR_CODE, VARIABLE_CODE, mixed
from fcp_orpar.terms import CONS, Term, Value, Var

_PAIR = object()  # a cell of a list, whose parts are already waiting
_SHORT_DIGITS = 6  # 24 bits, the range of SWI-Prolog's variant_hash/2


def _digest(term: Value) -> str:
    """A SHA-1 that is equal for variants."""
    from hashlib import sha1

    tokens = []
    variables: dict[Var, int] = {}
    pending = [term]
    while pending:
        item = pending.pop()
        if type(item) is Term:
            tokens.append(f"{item.name!r}/{len(item.args)}")
            pending.extend(item.args)
        elif type(item) is list:
            tokens.append(f"[{len(item)}")
            pending.extend(item)
        elif type(item) is Var:
            tokens.append(f"_{variables.setdefault(item, len(variables))}")
        else:
            tokens.append(hex(item) if type(item) is int else repr(item))
    return sha1(" ".join(tokens).encode(), usedforsecurity=False).hexdigest()


def _codes(item: Value) -> list[int]:
    """What stands for a term without its arguments."""
    if type(item) is Var:
        return [VARIABLE_CODE]
    if type(item) is int:
        return [item % MODULUS]
    if type(item) is list:
        return [NIL_CODE]
    if item is _PAIR or (type(item) is Term and item.name == CONS and len(item.args) == 2):
        return [PAIR_CODE]
    return [len(item.args), *codes(item.name)] if type(item) is Term else codes(atomic_text(item))


@builtin("$tree_hash", "+-")
def tree_hash(context: Context, term: Value) -> Result:
    hashed, pending = 1, [term]
    while pending:
        item = pending.pop()
        if type(item) is list and item:
            pending.append([])
            for element in reversed(item):
                pending += [element, _PAIR]
            continue
        for code in _codes(item):
            hashed = mixed(hashed, code)
        if type(item) is Term:
            pending += reversed(item.args)
    return (hashed,)


@builtin("variant_hash", "+-")
def variant_hash(context: Context, term: Value) -> Result:
    return (int(_digest(term)[:_SHORT_DIGITS], 16),)


@builtin("variant_sha1", "+-")
def variant_sha1(context: Context, term: Value) -> Result:
    return (_digest(term),)
