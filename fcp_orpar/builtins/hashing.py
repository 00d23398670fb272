"""Hashes of terms, which are the same on every worker and in every run."""

from __future__ import annotations

from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Result
from fcp_orpar.terms import Term, Value, Var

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


@builtin("variant_hash", "+-")
def variant_hash(context: Context, term: Value) -> Result:
    return (int(_digest(term)[:_SHORT_DIGITS], 16),)


@builtin("variant_sha1", "+-")
def variant_sha1(context: Context, term: Value) -> Result:
    return (_digest(term),)
