"""What a call of an unknown procedure may have meant."""

from __future__ import annotations

from fcp_orpar.builtins.arguments import is_compound
from fcp_orpar.engine.database.database import Database
from fcp_orpar.loader.unsupported import PREDICATES, predicate_message
from fcp_orpar.terms import Value
from fcp_orpar.terms.keys import Key
from fcp_orpar.terms.messages import describe
from fcp_orpar.terms.operators import Operators

_MOST = 4


def describe_with_advice(ball: Value, operators: Operators, database: Database) -> str:
    key = _unknown_procedure(ball)
    if key in PREDICATES and key:
        return predicate_message(key)
    return describe(ball, operators) + (advice_on(key, database) if key else "")


def is_slip(unknown: Key, database: Database) -> bool:
    """It is near a name of the program's own, or has the letters of one in the library."""
    return any(
        database.defines(key) or sorted(key[0]) == sorted(unknown[0]) for key in _near(unknown, database)
    )


def advice_on(unknown: Key, database: Database) -> str:
    near = ", ".join(f"{name}/{arity}" for name, arity in _near(unknown, database))
    return f"; did you mean {near}?" if near else ""


def _unknown_procedure(ball: Value) -> Key | None:
    if is_compound(ball, "error", 2) and is_compound(ball.args[0], "existence_error", 2):
        kind, culprit = ball.args[0].args
        culprit = culprit.args[1] if is_compound(culprit, ":", 2) else culprit
        if (
            kind == "procedure"
            and is_compound(culprit, "/", 2)
            and tuple(map(type, culprit.args)) == (str, int)
        ):
            return culprit.args[0], culprit.args[1]
    return None


def _near(key: Key, database: Database) -> list[Key]:
    """Other arities and other modules first, then similar names, the program's before the library's."""
    from difflib import get_close_matches

    own = [each for each in database.predicates if database.defines(each)]
    known = [each for each in dict.fromkeys([*own, *database.library]) if each != key and each[0][:1] != "$"]
    same = [each for each in known if key[0] in (each[0], each[0].partition(":")[2])]
    # The library is so large that some name in it is near any short word.
    candidates = {each[0] for each in known if each[0][:1] == key[0][:1] or database.defines(each)}
    names = get_close_matches(key[0], candidates, _MOST, cutoff=0.76)
    similar = [each for name in names for each in known if each[0] == name]
    similar.sort(key=lambda each: (each[1] != key[1], not database.defines(each)))
    return (same or similar)[:_MOST]
