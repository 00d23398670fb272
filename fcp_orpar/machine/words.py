"""The single words of a machine's state, which fill the first page of its memory.

A module declares the words that it owns, in the section that says how long they last:

    BAG_TOP = QUERY.word()

Machine code and frozen states hold these addresses, so they must be the same in every process. So this
package's `__init__` imports all the modules that declare any, in one order, and then closes the sections.
"""

from __future__ import annotations


class Section:
    def __init__(self, start: int, end: int) -> None:
        self.start, self.end, self.size = start, end, end - start
        self._next = start

    def word(self) -> int:
        if self._next == self.end:
            raise RuntimeError("the section is full, or `machine/__init__.py` does not import this module")
        self._next += 8
        return self._next - 8

    def close(self) -> None:
        self._next = self.end


SEARCH = Section(8, 256)  # the state of a search, which is frozen with the stacks
PROGRAM = Section(256, 384)  # frozen with the code
MACHINE = Section(384, 1024)  # kept for as long as the machine is
QUERY = Section(1024, 4096)  # this machine's alone, and cleared before it serves another query
