"""Workers and hosts of queues come and go, under messages in any order."""

import random
from itertools import pairwise

import msgpack
import pytest

from fcp_orpar.queue.messages import DRIVER, to_wire
from fcp_orpar.queue.schedulers import SCHEDULERS
from tests.queue.carrier import Network
from tests.toy import ROOT, leaves, leaves_in

schedulers = pytest.mark.parametrize("scheduler", SCHEDULERS)
TREE = (0, 5, [3])


def disturb(net, rng):
    """Crashes that are noticed later, joins, and numbered notices to all. Returns how many of those."""
    layout, unnoticed, sent = net.driver.layout, [], 0
    net.summarise = lambda: bytes([sent, 1])
    for _ in range(400):
        net.advance()
        places = [
            each for each in range(-60, len(net.workers)) if layout.holds(each) and each not in net.dead
        ]
        if (chance := rng.random()) < 0.015 and places:
            unnoticed.append(rng.choice([rng.choice(places), places[0]]))
            net.crash(unnoticed[-1])
        elif chance < 0.04 and unnoticed:
            net.lose(unnoticed.pop(rng.randrange(len(unnoticed))))
        elif chance < 0.06:
            net.join([rng.randrange(8) for _ in range(rng.choice([1, 1, 4]))])
        elif chance < 0.08:
            sent += 1
            net.send(DRIVER, net.driver.notify(bytes([sent]), None))
        elif chance < 0.085:
            net.submit(ROOT)
    net.lose(*unnoticed)
    net.join([0])
    return sent


@schedulers
@pytest.mark.slow_after(1)
@pytest.mark.parametrize("first", range(0, 16, 4))
def test_a_team_that_has_been_mended_misses_nothing_and_works_as_before(scheduler, first):
    for seed in range(first, first + 4):
        rng = random.Random(seed)
        nodes = [rng.randrange(8) for _ in range(rng.choice([0, 2, 7, 12, 25]))]
        net = Network(scheduler, nodes, (0, 3, [3]), seed=seed, remote=True)
        net.submit(ROOT)
        sent = disturb(net, rng)
        while net.advance():
            pass
        assert net.driver.quiescent, seed
        alive = [net.explorers[each] for each in net.driver.layout.workers]
        for explorer in alive:
            own = [report for report in net.reports if report[0] == explorer.index]
            assert own == explorer.told, seed
            heard = [(0,), *(report[3] for report in own if report[1] == "notice")]
            assert all(len(b) == 2 or b[0] == a[0] + 1 for a, b in pairwise(heard)), seed
            assert heard[-1][0] == sent, seed
        check_all_get_work(net, alive)


def check_all_get_work(net, explorers):
    for explorer in explorers:
        explorer.tree = (0, 60, [2])
    net.submit(ROOT)
    for _ in range(12):
        net.deliver_all()
        for explorer in explorers:
            if explorer.runnable:
                net.step(explorer.index)
    assert not any(explorer.idle for explorer in explorers)


@schedulers
def test_work_goes_on_through_the_loss_of_every_host(scheduler):
    net = Network(scheduler, [each % 6 for each in range(18)], TREE, remote=True)
    net.submit(ROOT)
    for place in range(-2, -8, -1):
        for _ in range(60):
            net.advance()
        net.crash(place)
        for _ in range(30):
            net.advance()
        net.lose(place)
    while net.advance():
        pass
    assert leaves_in(net.reports) == leaves(TREE)


@schedulers
def test_the_bytes_that_wire_a_team_one_by_one_grow_far_slower_than_its_square(scheduler):
    def cost(size):
        net = Network(scheduler, [], TREE, remote=True)
        for worker in range(size):
            net.join([worker // 4])
            net.deliver_all()
        return sum(len(msgpack.packb(to_wire(entry[1:]))) for entry in net.log)

    assert cost(128) < 10 * cost(32)
