"""The frozen states that a worker must be sent if it joins late, or has missed some.

Each is sent as its difference from the one before. So that the chain stays short, a state is sent whole again
when the differences have come to much more than that costs. An earlier chain is kept as far as it is needed.
"""

from __future__ import annotations

from collections.abc import Container

_TIMES_WHOLE = 4
_SMALL_CHAIN = 4 << 20
_COPIES_A_BYTE_SENT = 16


class Archive:
    def __init__(self) -> None:
        self._chains: list[list[tuple[int, bytes]]] = []
        self._total = self._largest = 0  # the costs of the states in the last chain

    @property
    def wants_whole(self) -> bool:
        return not self._chains or self._total > _TIMES_WHOLE * self._largest + _SMALL_CHAIN

    def keep(self, number: int, notice: bytes, copied: int, needed: Container[int]) -> None:
        """`copied` is the bytes that a worker copies to rebuild the state."""
        if self.wants_whole:
            self._trim(self._chains, needed)
            self._chains = [*filter(None, self._chains), []]
            self._total = self._largest = 0
        cost = max(len(notice), copied // _COPIES_A_BYTE_SENT)
        self._total, self._largest = self._total + cost, max(self._largest, cost)
        self._chains[-1].append((number, notice))

    def notices(self, needed: Container[int]) -> list[bytes]:
        self._trim(self._chains[:-1], needed)
        return [notice for chain in self._chains for _, notice in chain]

    def _trim(self, chains: list[list[tuple[int, bytes]]], needed: Container[int]) -> None:
        for chain in chains:
            while chain and chain[-1][0] not in needed:
                chain.pop()
