"""A carrier that keeps order on each link and is otherwise random."""

import random
from collections import defaultdict, deque

import msgpack

from fcp_orpar.queue.messages import DRIVER, from_wire, place_of, to_wire
from fcp_orpar.queue.policy import Policy
from fcp_orpar.queue.schedulers import new_driver, new_queue, new_worker
from tests.toy import ToyExplorer


class Network:
    def __init__(self, scheduler, nodes, tree, buffer=0, seed=0, **policy):
        self.random = random.Random(seed)
        self.scheduler, self.tree, self.policy = scheduler, tree, Policy(buffer, seed=seed, **policy)
        self.driver = new_driver(scheduler, self.policy.remote)
        self.explorers, self.workers, self.nodes = [], [], {DRIVER: self.driver}
        self.links = defaultdict(deque)
        self.slowness = defaultdict(lambda: self.random.choice([1, 1, 1, 30]))
        self.log, self.reports, self.dead = [], [], set()
        self.summarise = lambda: b"summary"
        self.join(nodes)
        self.deliver_all()

    def join(self, nodes):
        joined = dict(enumerate(nodes, len(self.workers)))
        for index in joined:
            self.explorers.append(ToyExplorer(self.tree, index, nodes_per_slice=1 + self.policy.seed % 3))
            self.workers.append(new_worker(self.scheduler, index, self.explorers[index], self.policy))
            self.nodes[index] = self.workers[index]
        self.send(DRIVER, self.driver.regroup(joined, {}, self.summarise))

    def crash(self, place):
        """Of what it has sent, only some arrives."""
        self.dead.add(place)
        for link, waiting in list(self.links.items()):
            if place == place_of(link[0]):
                for _ in range(self.random.randint(0, len(waiting))):
                    waiting.pop()
            if place == place_of(link[1]) or not waiting:
                del self.links[link]

    def lose(self, *places):
        self.send(DRIVER, self.driver.regroup({}, dict.fromkeys(places, "crashed"), self.summarise))

    def send(self, sender, envelopes):
        for envelope in envelopes:
            self.log.append((sender, *envelope))
            if place_of(envelope[0]) not in self.dead:
                self.links[sender, envelope[0]].append(msgpack.packb(to_wire(envelope)))

    def submit(self, task):
        self.send(DRIVER, self.driver.submit(task))

    def deliver(self, link):
        waiting = self.links[link]
        batch = [waiting.popleft() for _ in range(self.random.randint(1, len(waiting)))]
        if not waiting:
            del self.links[link]
        messages = [from_wire(msgpack.unpackb(packed))[1] for packed in batch]
        if link[1] not in self.nodes:
            self.nodes[link[1]] = new_queue(self.scheduler, link[1])
        self.send(link[1], self.nodes[link[1]].receive(messages, 0))
        self.reports += map(msgpack.unpackb, self.driver.take_reports())

    def step(self, index):
        self.send(index, self.workers[index].step(0))

    def attend(self, presence):
        self.workers[0].presence = presence
        self.send(0, self.workers[0].receive([], 0))

    def advance(self):
        """One random event. False if nothing can happen."""
        events = [(self.deliver, link) for link in self.links]
        events += [
            (self.step, i) for i, worker in enumerate(self.workers) if worker.runnable and i not in self.dead
        ]
        if events:
            [(event, where)] = self.random.choices(events, [1 / self.slowness[key] for _, key in events])
            event(where)
        return bool(events)

    def deliver_all(self):
        while self.links:
            self.deliver(next(iter(self.links)))

    def sent(self, kind):
        return [entry for entry in self.log if isinstance(entry[2], kind)]
