"""Getting machine code for hot labels, from the cache or from a background thread that all machines share.

Regions are compiled a few at a time, the hottest first, and each batch is one `regions-` entry of the cache.
A `predicate-` entry, named by a predicate's code, holds its profile and says where the regions of its labels
are.
"""

from __future__ import annotations

import atexit
import os
import threading
import time
from collections import deque
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, NamedTuple, Protocol
from weakref import WeakSet

import msgpack

from fcp_orpar.machine.instructions.code import Unit
from fcp_orpar.native import cache as disk
from fcp_orpar.native import host, linking
from fcp_orpar.native.regions.listing import Listing, ListingOf, Profile
from fcp_orpar.native.regions.options import Optimisation
from fcp_orpar.native.runtime import runtime

if TYPE_CHECKING:
    from fcp_orpar.native.regions.batches import Batch

_BATCH = 400  # instructions: enough to spread LLVM's fixed costs, and soon done
_LONG_QUEUE = 30  # labels, which are then compiled in haste
_LARGE_BACKLOG = 60  # labels: the queue is about to be long
_LAST_WAIT = 0.01  # seconds at exit
_PAUSE = 0.0001  # seconds, in which a waiting thread takes the GIL
_loading = host.lock_outside_forks()


def mode() -> str:
    """`$FCP_ORPAR_NATIVE`: `off` interprets everything, `eager` waits for the code of warm labels."""
    return os.environ.get("FCP_ORPAR_NATIVE", "on")


class _Closing(Exception):
    pass


class Region(NamedTuple):
    label: int
    needs: dict[int, str]  # the labels that it has taken in, its own among them, and the keys of their code
    batch: str
    coverage: int  # how much the samples had seen of that code
    is_hasty: bool


class Client(Protocol):
    """A machine. It runs on while it is asked, so its answers are only hints."""

    def hottest(self) -> list[int]:
        """The labels that want machine code, or better."""

    def satisfy(self, label: int) -> None: ...

    def is_waiting(self) -> bool:
        """For the GIL."""

    def backlog(self) -> int:
        """How many labels have been sampled, and are in no region."""

    def notify(self) -> None:
        """There is news."""

    def unit_of(self, label: int) -> Unit | None:
        """If a sample has reached it."""

    def profile_of(self, listing: Listing) -> Profile: ...


class _Predicate:
    def __init__(self, unit: Unit) -> None:
        self.listing = Listing(unit)
        self.regions: dict[int, Region] = {}

    def learn(self, profile: Profile) -> None:
        own = self.listing.profile
        for offset, (held, failed, runs) in profile.items():
            old = own.get(offset, (0, 0, 0))
            own[offset] = (held | old[0], failed | old[1], max(runs, old[2]))

    def coverage(self) -> int:
        return sum(
            1 + held.bit_count() + failed.bit_count() for held, failed, _ in self.listing.profile.values()
        )


class Tier:
    def __init__(self, optimisations: Optimisation) -> None:
        self.ready: dict[
            str, dict[int, tuple[Region, int]]
        ] = {}  # a unit's key -> its regions, with addresses
        self.news: list[str] = []  # the key of each unit as it gains a region
        self._optimisations = optimisations
        self._key = disk.digest(
            runtime().key.encode(),
            disk.source_digest("native/regions").encode(),
            bytes([self._optimisations.value]),
        )
        self._predicates: dict[str, _Predicate] = {}
        self._batches: dict[str, dict[int, int]] = {}  # the addresses of their labels
        self._covered: set[int] = set()  # labels that the latest regions took in, and so may have made cold
        self._clients: WeakSet[Client] = WeakSet()
        self._joining: deque[Client] = deque()
        self._served: list[Client] = []  # while the thread works
        self._working = threading.Lock()
        self._wanted = threading.Event()
        self._is_closing = self._has_llvm = False
        self._thread: threading.Thread | None = None
        atexit.register(self._close)

    def _close(self) -> None:
        """LLVM must not be running while the process unloads it."""
        self._is_closing = True
        if not host.is_own_process:
            self._working.acquire()
        elif self._has_llvm:
            self._working.acquire(timeout=_LAST_WAIT)

    def _give_way(self) -> None:
        if self._is_closing:
            raise _Closing
        for client in self._served:
            if client.is_waiting():
                time.sleep(_PAUSE)

    def look_up(self, unit: Unit) -> None:
        """Make its cached regions ready."""
        self._predicate(unit)

    def request(self, client: Client) -> None:
        """Compile what it wants: at once in eager mode."""
        if mode() == "eager":
            with self._working:
                while self._compile_for(client):
                    pass
            return
        self._joining.append(client)
        self._wanted.set()
        with _loading:
            if self._thread is None:
                self._thread = threading.Thread(target=self._serve, name="fcp-orpar compiler", daemon=True)
                self._thread.start()

    def _serve(self) -> None:
        while self._wanted.wait():
            self._wanted.clear()
            with suppress(_Closing):
                while not self._is_closing and self._work():
                    pass

    def _work(self) -> bool:
        with self._working:
            while self._joining:
                self._clients.add(self._joining.popleft())
            self._served = [] if mode() == "eager" else list(self._clients)
            try:
                return any(self._compile_for(client) for client in self._served)
            finally:
                self._served = []

    def _entry(self, unit_key: str) -> str:
        return f"predicate-{disk.digest(self._key.encode(), unit_key.encode())}"

    def _predicate(self, unit: Unit) -> _Predicate:
        with _loading:
            if unit.key not in self._predicates:
                self._predicates[unit.key] = _Predicate(unit)
                if (content := disk.read(self._entry(unit.key))) is not None:
                    self._recall(self._predicates[unit.key], content)
            return self._predicates[unit.key]

    def _recall(self, predicate: _Predicate, content: bytes) -> None:
        predicate.listing.profile, regions = msgpack.unpackb(content, strict_map_key=False, use_list=False)
        for region in map(Region._make, regions):
            if region.batch not in self._batches and (batch := disk.read(region.batch)) is not None:
                self._load(region.batch, *msgpack.unpackb(batch))
            if region.batch in self._batches:
                self._offer(region)

    def _load(self, name: str, labels: list[int], code: bytes) -> None:
        addresses = runtime().loader.load(name, code, [f"region.{label}" for label in labels])
        self._batches[name] = {label: addresses[f"region.{label}"] for label in labels}

    def _offer(self, region: Region) -> None:
        key, address = region.needs[region.label], self._batches[region.batch][region.label]
        self._predicates[key].regions[region.label] = region
        self.ready[key] = self.ready.get(key, {}) | {region.label: (region, address)}
        self.news.append(key)

    def _compile_for(self, client: Client) -> bool:
        """One batch. Returns whether there was anything to do."""
        labels = client.hottest()
        if not labels or self._is_closing:
            return False
        listings: dict[str, Listing] = {}

        @cache  # the machine may take up another program meanwhile, and a region needs one view
        def listing_of(label: int) -> Listing | None:
            unit = client.unit_of(label)
            if unit is not None and unit.key not in listings:
                predicate = self._predicate(unit)
                predicate.learn(client.profile_of(predicate.listing))
                listings[unit.key] = predicate.listing
            return listings[unit.key] if unit else None

        batch: Batch | None = None
        covered, self._covered = self._covered, set()
        for label in labels:
            if batch is not None and batch.size >= _BATCH:
                break
            if label in covered or label in self._covered:
                continue
            client.satisfy(label)
            if (listing := listing_of(label)) is None:
                continue
            old = self._predicates[listing.unit.key].regions.get(label)
            is_early = old is None and client.backlog() > _LARGE_BACKLOG
            is_hasty = (is_early or len(labels) > _LONG_QUEUE) and mode() != "eager"
            if old is None or old.is_hasty > is_hasty or not self._is_current(old, listing_of):
                batch = batch or self._new_batch(listing_of)
                batch.add(label, is_hasty)
                self._covered |= batch.needs[label].keys()
        if batch is not None:
            self._keep(batch)
        return True

    def _new_batch(self, listing_of: ListingOf) -> Batch:
        """A run that finds all its regions in the cache never gets here, and so never imports LLVM."""
        with host.importing:
            linking.preload_llvm()
            self._give_way()
            from fcp_orpar.native.regions.batches import Batch

        self._has_llvm = True
        return Batch(listing_of, self._optimisations, self._give_way)

    def _coverage(self, needs: dict[int, str]) -> int:
        return sum(self._predicates[key].coverage() for key in set(needs.values()))

    def _is_current(self, region: Region, listing_of: ListingOf) -> bool:
        """Its code is unchanged, and nothing new has been seen of it."""
        found = {label: listing.unit.key for label in region.needs if (listing := listing_of(label))}
        return found == region.needs and region.coverage == self._coverage(region.needs)

    def _keep(self, batch: Batch) -> None:
        made, code = batch.needs, batch.machine_code()
        content = bytes(msgpack.packb([list(made), code]))
        name = f"regions-{disk.digest(self._key.encode(), content)}"
        with _loading:
            if name not in self._batches:
                self._load(name, list(made), code)
            for label, needs in made.items():
                self._offer(Region(label, needs, name, self._coverage(needs), label in batch.hasty))
        for client in self._clients:
            client.notify()
        entries = {name: content}
        for key in {key for needs in made.values() for key in needs.values()}:
            predicate = self._predicates[key]
            entries[self._entry(key)] = msgpack.packb(
                [predicate.listing.profile, list(predicate.regions.values())]
            )
        disk.write_all(entries)


_starting = threading.Lock()
_tier = cache(Tier)


def tier(optimisations: Optimisation) -> Tier:
    with _starting:
        return _tier(optimisations)
