"""The schedulers: a layout, and the state machine that belongs at each of its addresses."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from fcp_orpar.queue.broker import Broker, BrokerWorker
from fcp_orpar.queue.driver import Driver
from fcp_orpar.queue.layout import BROKER, Brokered, Central, Layout, Ring, Tree
from fcp_orpar.queue.matching import Queue
from fcp_orpar.queue.messages import Node
from fcp_orpar.queue.policy import Policy
from fcp_orpar.queue.relay import Relay
from fcp_orpar.queue.roles import Explorer
from fcp_orpar.queue.stealing import RingDriver, Thief
from fcp_orpar.queue.worker import Worker


class Scheduler(NamedTuple):
    layout: type[Layout]
    driver: type[Driver]
    queue: Callable[[int], Node]
    worker: type[Worker]


SCHEDULERS = {
    "tree": Scheduler(Tree, Driver, Queue, Worker),
    "central": Scheduler(Central, Driver, Queue, Worker),
    "steal": Scheduler(Ring, RingDriver, Relay, Thief),
    "broker": Scheduler(Brokered, Driver, Relay, BrokerWorker),
}


def new_driver(scheduler: str, is_remote: bool) -> Driver:
    parts = SCHEDULERS[scheduler]
    return parts.driver(parts.layout(is_remote))


def new_queue(scheduler: str, address: int) -> Node:
    return Broker(address) if address == BROKER else SCHEDULERS[scheduler].queue(address)


def new_worker(scheduler: str, address: int, explorer: Explorer, policy: Policy) -> Worker:
    return SCHEDULERS[scheduler].worker(address, explorer, policy)
