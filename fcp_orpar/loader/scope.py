"""What lasts for as long as one source is being loaded, which its directives change."""

from __future__ import annotations

from abc import ABC, abstractmethod

from fcp_orpar.engine.database.modules import Module
from fcp_orpar.loader.errors import Place
from fcp_orpar.loader.program import Program
from fcp_orpar.loader.units import Units
from fcp_orpar.terms import Value


class Scope(ABC):
    def __init__(self, identity: str, program: Program) -> None:
        self._syntax = program.database.syntax
        self.units = Units(program)
        self.identity = identity  # the absolute path, or the name of a text
        self.declared: Module | None = None  # by its header
        self.place = Place(identity, 0)
        self.including: list[str] = []
        self.initializations: list[tuple[Place, Value]] = []
        self.outer_flags: dict[str, Value] = {}  # to restore where a module ends

    @property
    def module(self) -> Module:
        """Where its clauses go just now."""
        return self._syntax.source

    @abstractmethod
    def take(self, term: Value) -> None:
        """Take a clause or a directive as it is."""

    @abstractmethod
    def load(self, text: str, file: str) -> None:
        """Take the whole source."""

    @abstractmethod
    def read(self, text: str, file: str) -> None:
        """Take the terms of a text, which may be an included one."""

    @abstractmethod
    def warn(self, message: str) -> None:
        """About the term that has just been read."""
