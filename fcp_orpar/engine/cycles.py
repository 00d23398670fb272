"""Reading a cyclic term from the heap, in the finite form of `terms.cycles`."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine.cells import LIST, arguments_of, functor_arity, functor_name, functor_of, is_compound
from fcp_orpar.machine.state import deref
from fcp_orpar.terms import CONS, Term, Value, Var, split_list
from fcp_orpar.terms.cycles import cycle_variable, factored


def _parts(memory: Memory, compound: int) -> list[int]:
    start, arity = arguments_of(compound), functor_arity(functor_of(memory.view, compound))
    return [deref(memory.view, memory[start + 8 * number]) for number in range(arity)]


def _closed(term: Value) -> Value:
    """A chain of cells that ends in `[]` is a Python list."""
    items, tail = split_list(term)
    return items if items and type(tail) is list else term


def read_cyclic(memory: Memory, names: Mapping[int, str], root: int, leaf: Callable[[int], Value]) -> Value:
    """Depth first. A compound that is met again while it is open gets a variable."""
    root = deref(memory.view, root)
    variables: dict[int, Var] = {}
    done: dict[int, Value] = {}
    opened = {root}
    frames = [(root, iter(_parts(memory, root)))]

    def value(cell: int, is_tail: bool = False) -> Value:
        if cell in variables or not is_compound(cell):
            return variables.get(cell) or leaf(cell)
        return done[cell] if is_tail else _closed(done[cell])

    while frames:
        compound, remaining = frames[-1]
        for part in remaining:
            if part in opened:
                variables.setdefault(part, cycle_variable(len(variables) + 1))
            elif is_compound(part) and part not in done:
                opened.add(part)
                frames.append((part, iter(_parts(memory, part))))
                break
        else:
            opened.remove(frames.pop()[0])
            parts = _parts(memory, compound)
            if compound & 7 == LIST:
                done[compound] = Term(CONS, value(parts[0]), value(parts[1], is_tail=True))
            else:
                name = names[functor_name(functor_of(memory.view, compound)) >> 3]
                done[compound] = Term(name, *map(value, parts))
    return factored(value(root), {variable: _closed(done[cell]) for cell, variable in variables.items()})
