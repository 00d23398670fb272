"""The tables that tell `machine.extras` what it can do for each built-in, and which calls are errors."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from fcp_orpar.engine.heap import Heap
from fcp_orpar.engine.hosted import Builtin
from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import cells as C
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import standby as S
from fcp_orpar.machine.primitives.definition import PRIMITIVE_NUMBERS
from fcp_orpar.terms.keys import Key

# A rule has a letter for each of the first arguments, with a capital for the culprit, and then the type that
# the culprit should have. An unbound culprit makes an instantiation error.
_TAGS = {
    "v": (C.REF,),
    "s": (C.STRUCT,),
    "i": (C.INT,),
    "u": (C.REF, C.STRUCT),  # has no text
    "a": (C.ATOM, C.INT, C.BOX),  # `[]` counts as a list
    "_": range(8),
}
RULES: dict[Key, tuple[str, ...]] = {
    **{(name, 2): ("U text",) for name in ("atom_length", "string_length", "text_to_string")},
    **{(name, 2): ("S atom", "vU list", "vI list") for name in ("atom_codes", "atom_chars")},
    **{(name, 2): ("S text", "vU list", "vI list") for name in ("string_codes", "string_chars")},
    **{(name, 2): ("S number", "vU list", "vI list") for name in ("number_codes", "number_chars")},
    **{(name, 2): ("U atomic",) for name in ("upcase_atom", "downcase_atom", "string_upper", "string_lower")},
    ("name", 2): ("S atomic", "vU list", "vI list"),
    ("atom_number", 2): ("S atom", "I atom", "vU number"),
    ("number_string", 2): ("Uv number", "_S list", "_I list"),
    ("atom_string", 2): ("S atom", "vU text"),
    ("char_code", 2): ("Uv character", "Iv character"),
    ("atom_to_term", 3): ("V text",),
    **{
        (name, 3): ("S atomic", "aS atomic", "Vvv atom", "Vav atom", "aVv atom")
        for name in ("$atom_concat", "$string_concat")
    },
    ("$sub_atom_plan", 6): ("U atom",),
    ("atomic_list_concat", 2): ("V list",),
}
# The predicates that the errors of private helpers name.
CALLERS = {
    "$atom_concat": ("atom_concat", 3),
    "$string_concat": ("string_concat", 3),
    "$sub_atom_plan": ("sub_atom", 5),
}


def _encoded(rule: str) -> list[int]:
    letters, expected = rule.split()
    tags = sum(
        1 << tag + 8 * place
        for place, letter in enumerate(letters.ljust(7, "_"))
        for tag in _TAGS[letter.lower()]
    )
    culprit = next(place for place, letter in enumerate(letters) if letter.isupper())
    return [tags, C.known_atom(expected), L.X + 8 * culprit]


def publish(memory: Memory, heap: Heap, builtins: Sequence[Builtin]) -> None:
    """The names are all the library's, so their atoms are never collected."""
    records, rules = array("q"), array("q")
    for builtin in builtins:
        key = (builtin.name, len(builtin.modes))
        records.append(S.SERVICES.get(key, 0))
        if key in RULES:
            records.extend([heap.functor(*CALLERS.get(builtin.name, key)), S.RULES + 8 * len(rules)])
            rules.extend([*(word for rule in RULES[key] for word in _encoded(rule)), 0])
        else:
            records.extend([0, 0])
    assert S.RECORDS + 8 * len(records) <= S.PRIMITIVE_RECORDS and S.RULES + 8 * len(rules) <= S.FLAGS
    memory.write(S.RECORDS, records.tobytes())
    memory.write(S.RULES, rules.tobytes())
    for key, number in PRIMITIVE_NUMBERS.items():
        if not key[0].startswith("$"):
            memory[S.PRIMITIVE_RECORDS + number * S.SERVICE_SIZE + S.SERVICE_NAME] = heap.functor(*key)
