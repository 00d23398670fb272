"""Speedup and traffic for each scheduler and buffer size: python -m tests.backends.measure local|ray"""

import sys
import time
from contextlib import closing
from functools import partial

from fcp_orpar.backends import open_team
from tests.toy import ROOT, ToyExplorer, drain

EXPLORER = partial(
    ToyExplorer, (1, 7, [1, 2, 3, 4]), nodes_per_slice=2, seconds_per_node=0.001, report_leaves=False
)


def best_of_three(**options):
    runs = []
    for _ in range(3):
        with closing(open_team(EXPLORER, backend=sys.argv[1], **options)) as team:
            began = time.perf_counter()
            team.submit(ROOT)
            drain(team)
            seconds = time.perf_counter() - began
        runs.append((seconds, team.close()["tasks"], team.close()["messages"]))
    return min(runs)


if __name__ == "__main__":
    alone = best_of_three(workers=1)[0]
    print(f"one worker: {alone:.2f} s")
    for workers in (2, 8):
        for scheduler, buffer in [("tree", 0), ("tree", 1), ("tree", 4), ("central", 0)]:
            seconds, tasks, messages = best_of_three(workers=workers, scheduler=scheduler, buffer=buffer)
            print(
                f"{workers} {scheduler} {buffer}: {alone / seconds:.2f}x, {tasks} tasks, {messages} messages"
            )
