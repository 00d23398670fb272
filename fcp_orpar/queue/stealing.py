"""The PALS scheduler (section 5): idle workers ask busy ones directly, guided by a load vector.

PALS tells everyone of every split. That is a square number of messages, so here a worker's vector has
only its *peers*: everyone in a small team, and its neighbours on a hypercube in a large one.

A worker whose vector is all zeros sleeps. That is safe because each worker remembers what its peers
believe of it, and tells those that believe zero as soon as it has work to spare.

The end is found by a black and white token that goes round the ring, with Safra's count of the messages
in flight. A worker keeps the token until it has nothing to do.
"""

from __future__ import annotations

from random import Random

from fcp_orpar.queue.driver import Driver
from fcp_orpar.queue.messages import DRIVER, Claim, Dequeue, Enqueue, Envelope, Load, Message, Reports, Token
from fcp_orpar.queue.policy import Policy
from fcp_orpar.queue.roles import Explorer
from fcp_orpar.queue.worker import Presence, Worker

_ALL_PEERS = 8


def peers(address: int, size: int) -> list[int]:
    if size <= _ALL_PEERS:
        return [(address + step) % size for step in range(1, size)]
    return [peer for bit in range(size.bit_length()) if (peer := address ^ 1 << bit) < size]


class Thief(Worker):
    def __init__(self, address: int, size: int, reports_to: int, explorer: Explorer, policy: Policy) -> None:
        super().__init__(address, DRIVER, reports_to, explorer, policy)
        self._next = address + 1 if address + 1 < size else DRIVER
        self._loads = dict.fromkeys(peers(address, size), 0)  # the one last heard from is last
        self._waiting = dict.fromkeys(self._loads)  # the peers that believe this worker's load is zero
        self._random = Random(policy.seed * size + address)
        self._driver_has_work = False
        self._token: Token | None = None
        self._black = False
        self._balance = self._reported = 0

    def _handle(self, message: Message, now: float) -> None:
        match message:
            case Load(owner, load):
                del self._loads[owner]
                self._loads[owner] = load
            case Token():
                self._token = message
            case Enqueue():
                # The driver's offer goes round the ring until it meets a worker that is free to take it.
                self._driver_has_work = True
                if self._next != DRIVER and not self._may_ask():
                    self._out.append((self._next, message))
                self._renew()
            case _:
                super()._handle(message, now)

    def _on_claim(self, claim: Claim) -> None:
        thief = claim.dequeuer
        self._loads[thief] = 0
        gave = self._answer(claim, willing=self._surplus() > 0)
        everyone = gave and self._policy.victim == "busiest"
        self._tell(list(self._loads) if everyone else [thief], self._surplus())

    def _tell(self, listeners: list[int], load: int) -> None:
        for peer in listeners:
            if load or peer not in self._waiting:
                self._out.append((peer, Load(self._address, load)))
            if load:
                self._waiting.pop(peer, None)
            else:
                self._waiting[peer] = None

    def _may_ask(self) -> bool:
        return self._empty and self._request is None and self.presence is Presence.WORKING

    def _renew(self) -> None:
        if not self._empty:
            if self._waiting and (load := self._surplus()):
                self._tell(list(self._waiting), load)
        elif self._may_ask() and (victim := self._victim()) is not None:
            self._serial += 1
            self._request = Dequeue(self._address, self._serial)
            self._out.append((victim, Claim(self._address, self._serial, self.explorer.labels())))
            if victim != DRIVER:
                self._waiting[victim] = None

    def _victim(self) -> int | None:
        if self._driver_has_work:
            self._driver_has_work = False
            return DRIVER
        loaded = [peer for peer, load in self._loads.items() if load]
        if not loaded:
            return None
        if self._policy.victim == "oldest":  # a peer that has been silent for long is deep in a large task
            return loaded[0]
        if self._policy.victim == "random":
            return self._random.choice(loaded)
        return max(loaded, key=self._loads.__getitem__)

    def _count(self, giver: int, taker: int, count: int) -> None:
        self._balance += count
        self._black |= count < 0

    def _count_broadcast(self) -> None:
        self._count(DRIVER, self._address, -1)

    def _report(self, reports: list[bytes]) -> None:
        if reports:
            self._reported += len(reports)
            self._out.append((self._reports_to, Reports(reports, [], self.explorer.paced)))
        if self._token is not None and self._empty and not self._notices:
            black, balance, reported = self._token
            token = Token(black or self._black, balance + self._balance, reported + self._reported)
            self._out.append((self._next, token))
            self._token, self._black = None, False


class RingDriver(Driver):
    """It starts each round of the token. Tasks and notices are the messages that the token counts."""

    def __init__(self, root: int, size: int) -> None:
        super().__init__(root, queue=0)
        self._size = size
        self._balance = self._received = self._expected = 0
        self._circling = self._black = False

    @property
    def quiescent(self) -> bool:
        return not (self._tasks or self._circling or self.reports) and self._received == self._expected

    def notify(self, notice: bytes, worker: int | None) -> list[Envelope]:
        if worker is None:
            self._count(DRIVER, DRIVER, self._size)
        return super().notify(notice, worker) + self._start_round()

    def _handle(self, message: Message) -> list[Envelope]:
        if isinstance(message, Token):
            self._circling = False
            self._black |= message.black or message.balance + self._balance != 0
            self._expected = message.reports
        elif isinstance(message, Reports):
            self._received += len(message.reports)
        return super()._handle(message) + self._start_round()

    def _count(self, giver: int, taker: int, count: int) -> None:
        self._balance += count
        self._black = True

    def _start_round(self) -> list[Envelope]:
        if self._circling or not self._black:
            return []
        self._circling, self._black = True, False
        return [(0, Token(False, 0, 0))]
