"""What lasts for as long as one source is being loaded, which its directives change."""

from __future__ import annotations

from abc import ABC, abstractmethod

from fcp_orpar.loader.errors import Place
from fcp_orpar.loader.modules import Module
from fcp_orpar.terms import Value


class Scope(ABC):
    def __init__(self, identity: str, module: Module) -> None:
        self.identity = identity  # the absolute path, or the name of a text
        self.module = module
        self.declared: Module | None = None  # by its header
        self.place = Place(identity, 0)
        self.including: list[str] = []
        self.initializations: list[tuple[Place, Value]] = []
        self.hidden_operators: list[tuple[int, str, str]] = []  # to restore where a module ends
        self.outer_flags: dict[str, Value] = {}  # likewise

    @abstractmethod
    def load(self, text: str, file: str) -> None:
        """Take the whole source."""

    @abstractmethod
    def read(self, text: str, file: str) -> None:
        """Take the terms of a text, which may be an included one."""

    @abstractmethod
    def warn(self, message: str) -> None:
        """About the term that has just been read."""
