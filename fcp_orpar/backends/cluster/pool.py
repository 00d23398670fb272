"""The running actors of this process, and the teams that share them."""

from __future__ import annotations

import itertools
import sys
import threading
from typing import Any, Protocol

import msgpack

from fcp_orpar.backends.cluster.orders import News, Order, Post


class Tenant(Protocol):
    """A team, as the pool sees it. These are called on the threads that bring the news."""

    @property
    def wanted(self) -> int | None: ...

    def expect(self, ticket: int, actors: int) -> None: ...

    def recruit(self) -> None: ...

    def hear(self, actor: int, kind: int, fields: list[Any]) -> None: ...

    def miss(self, actor: int, reason: str) -> None: ...

    def fail(self, reason: str) -> None: ...


class Pool:
    def __init__(self, order: Post) -> None:
        self.actors: dict[int, str] = {}  # the node of each
        self.ended: str | None = None  # why the connection is of no more use
        self.team_numbers = itertools.count()
        self._order = order
        self._teams: dict[int, Tenant] = {}
        self._tickets = itertools.count(1)
        self._lock = threading.RLock()

    @property
    def in_use(self) -> bool:
        return bool(self._teams)

    def send(self, actor: int, data: bytes) -> None:
        self._order([Order.SEND, actor, data])

    def register(self, number: int, team: Tenant) -> int:
        """Returns the ticket of its demand."""
        self._teams[number] = team
        if self.ended is not None:
            team.fail(self.ended)
        team.recruit()
        return self._demand()

    def unregister(self, number: int) -> None:
        self._teams.pop(number, None)
        self._demand()

    def _demand(self) -> int:
        with self._lock:
            wanted, ticket = [team.wanted for team in list(self._teams.values())], next(self._tickets)
            self._order([Order.WANT, ticket, max(filter(None, wanted), default=0), None in wanted])
        return ticket

    def hear(self, news: list[Any]) -> None:
        match news:
            case [News.HEARD, actor, messages]:
                for kind, number, *fields in map(msgpack.unpackb, messages):
                    if team := self._teams.get(number):
                        team.hear(actor, kind, fields)
            case [News.STARTED, actor, node]:
                self.actors[actor] = node
                for team in list(self._teams.values()):
                    team.recruit()
            case [News.LOST, actor, reason]:
                self.actors.pop(actor, None)
                for team in list(self._teams.values()):
                    team.miss(actor, reason)
            case [News.EXPECT, ticket, actors]:
                for team in list(self._teams.values()):
                    team.expect(ticket, actors)
            case [News.TROUBLE, reason, False]:
                print(f"fcp-orpar: {reason}", file=sys.stderr)
            case [News.TROUBLE, reason, True]:
                self._fail(reason)
            case [News.ENDED, reason]:
                self.ended = self.ended or reason
                self.actors.clear()
                self._fail(self.ended)

    def _fail(self, reason: str) -> None:
        for team in list(self._teams.values()):
            team.fail(reason)
