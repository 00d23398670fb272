"""An explorer of made-up trees, for testing queues and back ends without a Prolog."""

import os
import random
import time

import msgpack

ROOT = msgpack.packb([[]])


def children(tree, path):
    """`tree` is (seed, depth, widths): each node draws its number of children from the widths."""
    seed, depth, widths = tree
    if len(path) >= depth:
        return []
    width = widths[0] if len(widths) == 1 else random.Random(f"{seed}{path}").choice(widths)
    return [[*path, index] for index in range(width)]


def leaves(tree, path=()):
    below = children(tree, list(path))
    return [leaf for child in below for leaf in leaves(tree, child)] if below else [tuple(path)]


class ToyExplorer:
    """A task is a list of nodes. Reports are [worker, "leaf", path] and [worker, "notice", length, head].

    The notices b"raise" and b"exit" break it; b"hold" and b"go" pause and resume it; and
    b"task" + task gives it work.
    """

    def __init__(self, tree, index, *, nodes_per_slice=3, seconds_per_node=0, report_leaves=True):
        self.tree, self.index = tree, index
        self.nodes_per_slice, self.seconds_per_node = nodes_per_slice, seconds_per_node
        self.report_leaves = report_leaves
        self.stack, self.pending, self.accepted, self.given, self.told = [], [], [], [], []
        self.held = self.interrupted = False
        self.visited = self.split_calls = 0
        self.busy_seconds = 0.0

    is_asking = paced = False

    @property
    def idle(self):
        return not self.stack

    @property
    def runnable(self):
        return bool(self.stack) and not self.held

    def accept(self, task):
        assert self.idle
        self.accepted.append(task)
        self.stack = msgpack.unpackb(task)

    def step(self, now):
        assert self.runnable
        began = time.perf_counter()
        for _ in range(self.nodes_per_slice):
            path = self.stack.pop()
            below = children(self.tree, path)
            self.stack += reversed(below)
            self.visited += 1
            if not below and self.report_leaves:
                self.report("leaf", path)
            if self.seconds_per_node:
                time.sleep(self.seconds_per_node)  # stands for work without the GIL
            if not self.stack or self.interrupted:
                break
        self.interrupted = False
        self.busy_seconds += time.perf_counter() - began

    def note_taker(self, task, taker):
        pass

    def labels(self):
        return b""

    def load(self):
        return max(len(self.stack) - 1, 0)

    def split(self, labels=b""):
        self.split_calls += 1
        if len(self.stack) < 2:
            return None
        self.given.append(msgpack.packb([self.stack.pop(0)]))
        return self.given[-1]

    def notify(self, notice, now):
        if notice == b"raise":
            raise ZeroDivisionError("as asked")
        if notice == b"exit":
            os._exit(1)
        if notice in (b"hold", b"go"):
            self.held = notice == b"hold"
        if notice.startswith(b"task"):
            self.stack += msgpack.unpackb(notice[4:])
        self.report("notice", len(notice), notice[:8])

    def report(self, *fields):
        self.told.append([self.index, *fields])
        self.pending.append(msgpack.packb([self.index, *fields]))

    def reports(self):
        pending, self.pending = self.pending, []
        return pending

    def interrupt(self):
        self.interrupted = True

    def statistics(self):
        return {"inferences": self.visited, "retraced": 0, "busy_seconds": self.busy_seconds}


def drain(team):
    """Poll until the team is quiescent, and return the reports."""
    reports = []
    while not team.quiescent:
        reports += [msgpack.unpackb(report) for report in team.poll(1.0)]
    return reports


def leaves_in(reports):
    return sorted(tuple(report[2]) for report in reports if report[1] == "leaf")
