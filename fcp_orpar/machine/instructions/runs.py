"""Runs of instructions that the interpreter takes in one step.

Its instructions are small, so that getting from one to the next would be most of its work. The word of an
instruction therefore holds its opcode and, above that, the *step* that starts there: the instruction alone,
or the longest of these runs. The others of a run stay as they are, so jumps may land among them.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from fcp_orpar.machine.instructions import INSTRUCTIONS, Instruction

STEP_SHIFT = 8

# Those that saved the most steps over all the programs of the benchmark, and some plain relatives of them.
_RUNS = """
allocate store_slot
allocate store_slot call
allocate store_slot store_slot move call
allocate store_slot store_slot store_slot
case_key case_key
case_table dereference if_variable
case_key case_key case_key case_key case_key
case_key case_key case_other
case_key case_other
case_list case_key
case_list case_key case_other
case_list case_other
check_heap deallocate move move
check_heap deallocate proceed
deallocate execute
deallocate move execute
deallocate move move
deallocate proceed
dereference dereference
dereference dereference case_order goto
dereference dereference get_value
dereference dereference if_clash get_value
dereference dereference operate
dereference dereference test_identical
dereference dereference test_numbers
dereference get_constant
dereference get_value
dereference if_variable
dereference if_variable match_functor load_cell
dereference if_variable match_functor load_cell load_cell goto
dereference if_variable match_list load_cell
dereference if_variable match_list load_cell dereference dereference get_value
dereference if_variable match_list load_cell load_cell goto
dereference operate
dereference put_constant
dereference put_constant operate
dereference put_constant test_numbers
dereference test_kind
enter_clause dereference dereference get_value
enter_clause dereference get_constant
enter_clause dereference if_variable match_functor load_cell
enter_clause dereference if_variable match_functor load_cell load_cell goto
enter_clause dereference if_variable match_list load_cell
enter_clause dereference if_variable match_list load_cell goto
enter_clause dereference if_variable match_list load_cell load_cell goto
enter_clause get_level
enter_clause get_level dereference dereference get_value
enter_clause get_level dereference get_constant
enter_clause get_level dereference if_variable match_functor load_cell
enter_clause get_level dereference if_variable match_list load_cell
enter_clause get_level dereference test_kind
enter_clause get_level if_equal save_argument save_argument write_choice link_choice
enter_clause get_level if_equal save_argument write_choice link_choice
enter_clause put_constant note_clause
first_clause if_below
first_clause if_equal if_equal
get_key case_key case_key case_key
if_equal if_equal
if_equal if_equal if_equal if_equal
if_equal if_equal link_choice
if_equal save_argument save_argument
if_equal save_argument save_argument save_argument write_choice link_choice
if_equal save_argument save_argument save_argument write_choice link_choice proceed
if_equal save_argument save_argument write_choice link_choice
if_equal save_argument save_argument write_choice link_choice proceed
load_argument load_argument
load_argument load_argument put_constant mark goto
load_cell dereference
load_cell dereference get_constant
load_cell goto
load_cell load_cell
load_cell load_cell load_cell goto
load_cell move dereference dereference get_value goto
load_cell set_value load_cell set_value
load_from_row move dereference get_immediate
load_from_row move dereference get_immediate note_clause if_equal
load_slot check_heap deallocate move move
load_slot deallocate move execute
load_slot dereference
load_slot dereference cut
load_slot dereference get_value check_heap deallocate proceed
load_slot dereference load_slot dereference operate
load_slot load_slot
load_slot load_slot deallocate move move execute
load_slot load_slot load_slot
load_slot load_slot load_slot deallocate move move move
load_slot load_slot load_slot load_slot deallocate move move
load_slot load_slot move move call
load_slot load_slot put_pointer set_pointer claim
load_slot move
load_slot move call
load_slot put_constant load_slot
load_slot put_pointer set_pointer claim
load_slot set_value load_slot set_value put_pointer claim
match_list load_cell dereference if_variable
move call
move dereference get_constant
move dereference move dereference
move dereference move dereference test_numbers if_equal
move dereference test_kind
move execute
move move
move move call
move move execute
move move move
move move move call
move move move execute
put_constant mark goto
put_constant note_clause
put_constant note_clause if_equal
put_constant note_clause if_equal if_equal
put_constant note_clause move execute
put_constant note_clause move move execute
put_constant note_clause proceed
put_constant note_clause put_pointer set_pointer claim allocate store_slot
put_constant operate
put_pointer claim
put_pointer claim bind
put_pointer set_pointer claim
put_pointer set_pointer claim allocate store_slot store_slot store_slot
put_pointer set_pointer claim put_pointer set_pointer claim
retry load_argument load_argument
retry load_argument load_argument load_argument put_constant mark goto
retry load_argument load_argument put_constant mark goto
save_argument save_argument save_argument
save_argument save_argument write_choice link_choice
set_constant set_constant set_pointer
set_constant set_pointer set_pointer put_pointer
set_constant set_value
set_pointer put_pointer
set_pointer put_pointer put_pointer claim bind
set_pointer put_pointer set_pointer put_pointer put_pointer claim
set_pointer put_pointer set_pointer put_pointer put_pointer claim bind
set_value put_pointer claim
set_value set_pointer put_pointer put_pointer claim bind
set_value set_value
set_value set_value put_pointer claim
store_slot call
store_slot move move
store_slot move move call
store_slot move move move call
store_slot move move move move call
store_slot store_slot
store_slot store_slot store_slot
take_row load_from_row move dereference get_immediate
tick execute
tick put_constant put_constant mark
tick put_constant put_constant mark dereference if_variable
tick put_constant put_constant mark dereference if_variable case_list
tick put_constant put_constant mark dereference if_variable get_key
tick put_constant put_constant mark goto
undo_to_mark goto
write_choice link_choice
"""


def instruction_of(word: int) -> Instruction:
    return INSTRUCTIONS[word & (1 << STEP_SHIFT) - 1]


@cache
def steps() -> dict[tuple[int, ...], int]:
    """The opcodes of each step, and its number."""
    opcodes = {each.function.__name__: each.opcode for each in INSTRUCTIONS}
    runs = [tuple(opcodes[name] for name in line.split()) for line in _RUNS.strip().splitlines()]
    return {step: number for number, step in enumerate([*((each.opcode,) for each in INSTRUCTIONS), *runs])}


@cache
def _tree() -> dict[int, Any]:
    """An opcode -> the longest step that ends there or before, and the same for the opcode after it."""
    root: dict[int, Any] = {}
    for step, number in sorted(steps().items(), key=lambda pair: len(pair[0])):
        node, longest = root, number
        for opcode in step[:-1]:
            longest, node = node.setdefault(opcode, (longest, {}))
        node[step[-1]] = (number, {})
    return root


def fused(opcodes: Sequence[int]) -> list[int]:
    """The first word of each of these instructions, which follow one another."""
    root, words, padded = _tree(), [], [*opcodes, -1]
    for position, opcode in enumerate(opcodes, 1):
        step, node = root[opcode]
        while padded[position] in node:
            step, node = node[padded[position]]
            position += 1
        words.append(step << STEP_SHIFT | opcode)
    return words
