"""The PALS scheduler (section 5): idle workers ask busy ones directly, guided by a load vector.

PALS tells everyone of every split. That is a square number of messages, so here a worker's vector has
only its *peers*: everyone in a small team, and its neighbours on a hypercube in a large one.

A worker whose vector is all zeros sleeps. That is safe because each worker remembers what its peers
believe of it, and tells those that believe zero as soon as it has work to spare.

The end is found by a black and white token that goes round the ring, with Safra's count of the messages
in flight. A worker keeps the token until it has nothing to do. It counts for each peer apart, so that
what it exchanged with one that is lost can be left out.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from random import Random

from fcp_orpar.queue.driver import Driver
from fcp_orpar.queue.layout import Layout
from fcp_orpar.queue.messages import (
    DRIVER,
    Alarm,
    Claim,
    Dequeue,
    Enqueue,
    Envelope,
    Load,
    Message,
    Token,
    Wiring,
)
from fcp_orpar.queue.policy import Policy
from fcp_orpar.queue.roles import Explorer
from fcp_orpar.queue.worker import Presence, Worker

_CLAIM_SECONDS = 0.06  # a peer that has not answered by then may be dead, so the thief asks another


class Thief(Worker):
    def __init__(self, address: int, explorer: Explorer, policy: Policy) -> None:
        super().__init__(address, explorer, policy)
        self._loads: dict[int, int] = {}  # the peer last heard from is last
        self._waiting: dict[int, None] = {}  # the peers that believe this worker's load is zero
        self._random = Random(f"{policy.seed} {address}")
        self._driver_has_work = False
        self._asked = DRIVER
        self._timed: int | None = None  # the request that was open when the alarm was set
        self._patience = _CLAIM_SECONDS  # doubles whenever an answer comes too late
        self._abandoned: int | None = None
        self._token: Token | None = None
        self._black = False
        self._balances: Counter[int] = Counter()

    def _connect(self, wiring: Wiring) -> None:
        """Former peers are kept, as they may not hear that they are no longer."""
        if self._driver_has_work and wiring.following not in (DRIVER, self._wiring.following):
            self._out.append((wiring.following, Enqueue(DRIVER, 0)))
        for peer in wiring.workers:
            if peer not in self._wiring.workers:
                self._loads.setdefault(peer, 0)
                self._waiting[peer] = None
        super()._connect(wiring)

    def _forget(self, workers: Sequence[int]) -> None:
        self._gone.update(workers)
        for worker in workers:
            for account in (self._loads, self._waiting, self._balances):
                account.pop(worker, None)
        if self._asked in self._gone:
            self._request = None

    def _handle(self, message: Message, now: float) -> None:
        match message:
            case Load(owner, load) if owner not in self._gone:
                self._loads.pop(owner, None)
                self._loads[owner] = load
            case Alarm():
                self._on_alarm()
            case Token():
                self._token = message if self._token is None or message.lap > self._token.lap else self._token
            case Enqueue():
                # The driver's offer goes round the ring until it meets a worker that is free to take it.
                self._driver_has_work = True
                if self._wiring.following != DRIVER and not self._may_ask():
                    self._out.append((self._wiring.following, message))
                self._renew()
            case _:
                super()._handle(message, now)

    def _on_alarm(self) -> None:
        timed, self._timed = self._timed, None
        if self._request is not None and self._asked != DRIVER:
            if self._request.serial == timed:
                self._request, self._loads[self._asked], self._abandoned = None, 0, timed
            else:
                self._set_alarm()

    def _close(self, serial: int) -> None:
        self._patience *= 2 if serial == self._abandoned else 1
        super()._close(serial)

    def _set_alarm(self) -> None:
        if self._timed is None and self._policy.remote:
            self._timed = self._serial
            self._out.append((self._address, Alarm(self._patience)))

    def _on_claim(self, claim: Claim) -> None:
        if (thief := claim.dequeuer) in self._gone:
            return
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
        is_free = self._empty and self._request is None
        return is_free and self.presence is Presence.WORKING and self._version > 0

    def _renew(self) -> None:
        if not self._empty:
            if self._waiting and (load := self._surplus()):
                self._tell(list(self._waiting), load)
        elif self._may_ask() and (victim := self._victim()) is not None:
            self._serial += 1
            self._request, self._asked = Dequeue(self._address, self._serial), victim
            self._out.append((victim, Claim(self._address, self._serial, self.explorer.labels())))
            if victim != DRIVER:
                self._waiting[victim] = None
                self._set_alarm()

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
        if (other := taker if count > 0 else giver) not in self._gone:
            self._balances[other] += count
        self._black |= count < 0

    def _count_broadcast(self) -> None:
        self._black = True

    def _report(self, reports: list[bytes]) -> None:
        if reports:
            self._post(reports)
        token = self._token
        if token is None or not self._empty or self._notices:
            return
        if self._heard >= token.notices and self._version >= token.version:
            token = token._replace(
                black=token.black or self._black,
                balance=token.balance + self._balances.total(),
                parcels=token.parcels + self._parcels,
                workers=token.workers + 1,
            )
            self._out.append((self._wiring.following, token))
            self._token, self._black = None, False


class RingDriver(Driver):
    """It starts each lap of the token. Tasks, and notices to one worker, are what the token counts."""

    def __init__(self, layout: Layout) -> None:
        super().__init__(layout)
        self._balances: Counter[int] = Counter()
        self._expected = self._lap = self._last_loss = 0
        self._circling = self._black = False

    @property
    def quiescent(self) -> bool:
        is_still = not (self._tasks or self._circling or self.reports)
        return is_still and self._inbox.count == self._expected

    def notify(self, notice: bytes, worker: int | None) -> list[Envelope]:
        self._black = True
        return super().notify(notice, worker) + self._start_lap()

    def submit(self, task: bytes, worker: int | None = None) -> list[Envelope]:
        return super().submit(task, worker) + self._start_lap()

    def _forget(self, workers: Sequence[int]) -> None:
        super()._forget(workers)
        for worker in workers:
            self._balances.pop(worker, None)
        self._circling, self._black, self._last_loss = False, True, self._version
        self._lap, self._expected = self._lap + 1, self._inbox.count

    def _resume(self) -> list[Envelope]:
        return super()._resume() + self._start_lap()

    def _handle(self, message: Message) -> list[Envelope]:
        if isinstance(message, Token) and message.lap == self._lap:
            is_whole = message.workers == self.layout.size
            self._black |= message.black or message.balance + self._balances.total() != 0 or not is_whole
            self._circling, self._expected = False, message.parcels
        return super()._handle(message) + self._start_lap()

    def _count(self, giver: int, taker: int, count: int) -> None:
        self._balances[taker] += count
        self._black = True

    def _start_lap(self) -> list[Envelope]:
        if self._circling or not self._black or not self.layout.size:
            return []
        self._circling, self._black, self._lap = True, False, self._lap + 1
        return [(self.layout.entry, Token(False, 0, 0, 0, self._notices, self._last_loss or 1, self._lap))]
