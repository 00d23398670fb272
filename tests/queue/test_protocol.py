"""The state machines under a carrier that keeps order on each link and is otherwise random."""

import random
from collections import Counter

import msgpack
import pytest

from fcp_orpar.queue.broker import Broker
from fcp_orpar.queue.matching import RIPE_SECONDS, Queue
from fcp_orpar.queue.messages import (
    DRIVER,
    Branch,
    Claim,
    Dequeue,
    Enqueue,
    Load,
    Parcel,
    Quiet,
    Release,
    Reports,
    Rewire,
    Task,
    Wiring,
    place_of,
)
from fcp_orpar.queue.policy import VICTIMS, Policy
from fcp_orpar.queue.relay import Relay
from fcp_orpar.queue.schedulers import SCHEDULERS, new_worker
from fcp_orpar.queue.worker import Presence
from tests.queue.carrier import Network
from tests.toy import ROOT, ToyExplorer, leaves, leaves_in

schedulers = pytest.mark.parametrize("scheduler", SCHEDULERS)


@schedulers
def test_random_trees_and_message_orders(scheduler):
    for seed in range(60):
        check_random_run(scheduler, seed)


def check_random_run(scheduler, seed):
    rng = random.Random(seed)
    shapes = [(4, [2, 3]), (9, [0, 1, 2, 3]), (25, [1] * 7 + [2]), (1, [40])]
    tree = (seed, *rng.choice(shapes))
    nodes = [rng.randrange(1 + seed % 4) for _ in range(rng.choice([1, 2, 3, 5, 9, 20]))]
    policy = {"threshold": rng.choice([0, 0, 2]), "victim": rng.choice(VICTIMS), "remote": rng.random() < 0.5}
    net = Network(scheduler, nodes, tree, rng.choice([0, 0, 1, 3]), seed, **policy)
    expected, rounds, submitted = leaves(tree), rng.randint(1, 3), 0
    while True:
        moved = net.advance()
        if net.driver.quiescent:
            assert len(leaves_in(net.reports)) == len(expected) * submitted, f"early, seed {seed}"
            assert all(explorer.idle for explorer in net.explorers)
        if submitted < rounds and rng.random() < (0.5 if net.driver.quiescent else 0.01):
            net.submit(ROOT)
            submitted += 1
        elif seed % 2 and rng.random() < 0.05:
            net.attend(rng.choice(list(Presence)))
        elif not moved and net.workers[0].presence is not Presence.WORKING:
            net.attend(Presence.WORKING)
        elif not moved and submitted == rounds:
            break
    assert net.driver.quiescent, f"undetected, seed {seed}"
    assert leaves_in(net.reports) == sorted(expected * rounds)
    made = [ROOT] * rounds + [task for explorer in net.explorers for task in explorer.given]
    assert Counter(task for explorer in net.explorers for task in explorer.accepted) == Counter(made)
    check_served_at_most_once(net, scheduler == "steal")


def check_served_at_most_once(net, stealing):
    dequeues, offering = set(), set()
    for sender, receiver, message in net.log:
        if isinstance(message, Claim if stealing else Dequeue) and message[0] == sender:
            dequeues.add((sender, message.serial))
            offering.discard(sender)
        elif isinstance(message, Enqueue) and message.owner == sender:
            offering.add(sender)
        elif isinstance(message, Task | Release):
            dequeues.remove((receiver, message.serial))
            if isinstance(message, Task) and not stealing:
                offering.remove(sender)


@schedulers
@pytest.mark.parametrize("buffer", [0, 2])
def test_every_idle_worker_gets_work_while_there_is_some(scheduler, buffer):
    net = Network(scheduler, [i % 3 for i in range(20)], (0, 50, [2]), buffer)
    net.submit(ROOT)
    for _ in range(10):
        net.deliver_all()
        for index, worker in enumerate(net.workers):
            if worker.runnable:
                net.step(index)
    assert not any(explorer.idle for explorer in net.explorers)


@schedulers
@pytest.mark.parametrize("buffer", [0, 2])
def test_a_deterministic_stretch_is_silent_and_sharing_resumes_after_it(scheduler, buffer):
    net = Network(scheduler, [0] * 9, (0, 500, [1]), buffer)
    net.submit(ROOT)
    net.deliver_all()
    [busy] = [explorer for explorer in net.explorers if not explorer.idle]
    net.step(busy.index)
    net.deliver_all()
    before = len(net.log)
    for _ in range(100):
        net.step(busy.index)
    assert len(net.log) == before
    busy.tree = (0, 500, [2])
    net.step(busy.index)
    net.deliver_all()
    assert sum(not explorer.idle for explorer in net.explorers) == 2


def test_nothing_is_split_while_nobody_is_idle():
    net = Network("tree", [0], (0, 6, [2]))
    net.submit(ROOT)
    while net.advance():
        pass
    assert len(leaves_in(net.reports)) == 2**6
    assert net.explorers[0].split_calls == 0


def test_a_worker_serves_itself_from_its_buffer_left_to_right():
    net = Network("tree", [0], (0, 1, [6]), buffer=5)
    net.submit(ROOT)
    while net.advance():
        pass
    assert [report[2] for report in net.reports] == [[0], [1], [2], [3], [4], [5]]
    assert (len(net.explorers[0].accepted), len(net.sent(Task))) == (6, 1)


@pytest.mark.parametrize("scheduler", ["tree", "central"])
def test_a_steal_from_a_neighbour_takes_three_hops(scheduler):
    net = Network(scheduler, [0, 0], (0, 30, [2]))
    net.submit(ROOT)
    net.submit(msgpack.packb([[0] * 30]))
    net.deliver_all()
    net.step(0)
    net.deliver_all()
    net.log.clear()
    net.step(1)
    net.deliver_all()
    hops = [(sender, to, type(message).__name__) for sender, to, message in net.log if to != DRIVER]
    queue = net.driver.layout.root
    assert hops[:3] == [(1, queue, "Dequeue"), (queue, 0, "Claim"), (0, 1, "Task")]


@schedulers
def test_a_submitted_task_goes_before_the_work_of_neighbours(scheduler):
    net = Network(scheduler, [0] * 16, (0, 30, [2]))
    for task in [ROOT] * 15 + [msgpack.packb([[0] * 29])]:
        net.submit(task)
    net.deliver_all()
    [short] = [explorer for explorer in net.explorers if explorer.accepted != [ROOT]]
    for index in range(16):
        net.step(index)
    urgent = msgpack.packb([[1, 1, 1]])
    net.submit(urgent)
    net.deliver_all()
    while not short.idle:
        net.step(short.index)
    net.deliver_all()
    assert short.accepted[-1] == urgent


@schedulers
def test_notices_reach_every_explorer_in_order(scheduler):
    net = Network(scheduler, [i % 2 for i in range(11)], (0, 4, [3]), seed=5)
    net.submit(ROOT)
    for number in range(20):
        net.send(DRIVER, net.driver.notify(bytes([number]), None))
        net.advance()
    while net.advance():
        pass
    for index in range(11):
        assert [r[3][0] for r in net.reports if r[:2] == [index, "notice"]] == list(range(20))


@schedulers
@pytest.mark.parametrize("worker", [None, 0])
def test_work_made_by_a_notice_delays_quiescence(scheduler, worker):
    net = Network(scheduler, [0], (0, 3, [2]))
    net.send(DRIVER, net.driver.notify(b"task" + ROOT, worker))
    net.deliver_all()
    while not net.driver.quiescent:
        assert net.advance()
    assert len(leaves_in(net.reports)) == 2**3


def wired(node, wiring):
    node.receive([Rewire(1, None, Branch(0, wiring, False, []), None)], 0)
    return node


def test_a_queue_passes_over_a_fresh_offer_but_the_root_does_not():
    net = Network("tree", [0] * 8, (0, 1, [2]))
    layout = net.driver.layout
    leaf, root = (wired(Queue(each), layout.wiring(each)) for each in (layout.wiring(7).above, layout.root))
    for queue in (leaf, root):
        queue.receive([Enqueue(0, 1)], 0)
    assert leaf.receive([Dequeue(1, 1)], RIPE_SECONDS / 2) == [(layout.root, Dequeue(1, 1))]
    assert root.receive([Dequeue(1, 1)], RIPE_SECONDS / 2) == [(0, Claim(1, 1))]
    assert leaf.receive([Dequeue(2, 1)], RIPE_SECONDS) == [(0, Claim(2, 1))]


def test_a_relay_sends_the_reports_that_came_while_it_waited_as_one():
    relay, (a, b, c) = Relay(9), (Parcel(0, number, [b"report"]) for number in range(3))
    first, (_, alarm) = relay.receive([Reports([a])], 0)
    assert first == (DRIVER, Reports([a]))
    assert relay.receive([Reports([b]), Reports([c])], 0) == []
    assert relay.receive([alarm], 0)[0] == (DRIVER, Reports([b, c]))


def test_the_broker_names_the_most_loaded_worker_that_has_not_gone_quiet():
    broker = Broker(9)
    assert broker.receive([Enqueue(0, 1, 3), Enqueue(1, 1, 8), Enqueue(2, 1, 5), Quiet(1, 2)], 0) == []
    matches = broker.receive([Dequeue(3, 1), Dequeue(4, 1), Dequeue(5, 1)], 0)
    assert [(importer, match.enqueuer) for importer, match in matches] == [(3, 2), (4, 0)]


@pytest.mark.parametrize(("victim", "asked"), [("oldest", {3}), ("busiest", {2}), ("random", {2, 3})])
def test_a_thief_chooses_among_the_peers_that_have_a_load(victim, asked):
    victims = set()
    for seed in range(20):
        thief = new_worker("steal", 0, ToyExplorer((0, 1, [2]), 0), Policy(victim=victim, seed=seed))
        wired(thief, Wiring(DRIVER, [1, 2, 3]))
        [(peer, _)] = thief.receive([Load(1, 0), Load(3, 3), Load(2, 7)], 0)
        victims.add(peer)
    assert victims == asked


@pytest.mark.parametrize("scheduler", ["steal", "broker"])
@pytest.mark.parametrize(("threshold", "shared"), [(3, True), (4, False)])
def test_work_is_shared_only_above_the_threshold(scheduler, threshold, shared):
    net = Network(scheduler, [0, 0], (0, 1, [5]), threshold=threshold)
    net.submit(ROOT)
    net.deliver_all()
    [busy] = [explorer for explorer in net.explorers if not explorer.idle]
    net.step(busy.index)
    assert busy.load() == 4
    net.deliver_all()
    assert bool(busy.given) is shared


def test_workers_of_a_node_share_a_subtree():
    nodes = [i % 3 for i in range(30)]
    layout = Network("tree", nodes, (0, 1, [2])).driver.layout
    queues = [{layout.wiring(worker).above for worker in range(node, 30, 3)} for node in range(3)]
    assert [len({*map(place_of, each)}) for each in queues] == [1, 1, 1]
    assert [sum(layout.wiring(queue).above not in each for queue in each) for each in queues] == [1, 1, 1]
