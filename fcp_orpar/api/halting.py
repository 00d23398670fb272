"""halt/1 ends a query. It is not for a Prolog program to end the Python process."""

from __future__ import annotations

from fcp_orpar.builtins.control import Halt
from fcp_orpar.terms import Term
from fcp_orpar.terms.errors import PrologError

__all__ = ["Halt", "Halted"]


class Halted(PrologError):
    """The program called halt/1 with a `status` other than 0."""

    def __init__(self, status: object) -> None:
        super().__init__(Term("unwind", Term("halt", status)))
        self.args = (status,)  # copying and pickling call the class with these
        self.status = status

    def __str__(self) -> str:
        return f"the program called halt({self.status})"
