"""What a search records for its pictures, and the report that is drawn from it."""

import json
import re
import sys
import time
from collections import Counter
from html import unescape
from pathlib import Path

import pytest

from fcp_orpar import Program
from fcp_orpar.report import StatisticsError, plot_speedup, plot_timeline, shapes, write_report
from fcp_orpar.report.runs import read_run
from fcp_orpar.tracer.timeline import MOST_SPANS, Timeline

QUEENS = Path(__file__).parents[2] / "examples/queens.pl"
FORMAT_1 = Path(__file__).with_name("format-1.json")


def seconds_in(worker, *columns):
    return sum(span[column] for span in worker["timeline"] for column in columns)


def changed(**fields):
    return json.loads(FORMAT_1.read_text()) | fields


def test_a_timeline_stays_bounded_and_loses_no_time():
    timeline = Timeline()
    for start in range(20_000):
        timeline.add(start, 0.5, 3, 1, start)
    assert MOST_SPANS // 8 < len(timeline.spans) <= MOST_SPANS
    assert [sum(column) for column in zip(*timeline.spans, strict=True)][2:4] == [7500, 2500]


def test_a_simulated_timeline_accounts_for_every_inference():
    stats = Program.from_file(QUEENS).simulate("queens(8, _)", workers=4, speed=1e6)
    for worker in stats["workers"]:
        assert seconds_in(worker, 2, 4) == pytest.approx(worker["inferences"] / 1e6, abs=1e-4)
        assert seconds_in(worker, 3) == pytest.approx(worker["retraced"] / 1e6, abs=1e-4)
        assert seconds_in(worker, 4) == 0
    boxes = shapes.boxes(read_run(stats))
    assert boxes[0].width == stats["inferences"]
    assert {box.segment.worker for box in boxes[1:]} == {0, 1, 2, 3}


def test_work_right_of_a_cut_is_shown_as_pruned():
    program = Program.from_text("p :- between(1, 8, N), between(1, 20000, M), N =:= 1, M =:= 20000, !.")
    stats = program.simulate("p", workers=4, speed=1e5)
    assert sum(seconds_in(worker, 4) for worker in stats["workers"]) > 0
    assert any(segment["pruned"] for segment in stats["segments"])


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("backend", ["local", "ray"])
def test_real_timelines_lie_within_the_run(backend, request):
    place = {"address": request.getfixturevalue("ray_address")} if backend == "ray" else {}
    solutions = Program.from_file(QUEENS).solve(
        "queens(9, Qs)", workers=2, grain=1000, backend=backend, **place
    )
    assert len(list(solutions)) == 352
    stats = json.loads(json.dumps(solutions.stats))
    spans = [span for worker in stats["workers"] for span in worker["timeline"]]
    assert spans
    assert all(0 < span[0] <= span[1] and span[0] <= stats["seconds"] for span in spans)
    assert stats["segments"]


def test_speedup_is_against_the_run_with_one_worker():
    def real(workers, seconds):
        fields = {"backend": "local", "simulated": False, "sequential_seconds": None}
        return changed(workers=[{}] * workers, seconds=seconds, **fields)

    lines = plot_speedup([real(4, 2), real(1, 6), real(2, 4)]).axes[0].lines
    assert lines[1].get_xydata().tolist() == [[1, 1], [2, 1.5], [4, 3]]


def test_a_file_of_the_first_format_makes_a_report_that_stands_alone(tmp_path):
    markup = "p('</pre><script>$\\frac$</script>')"
    write_report([FORMAT_1, changed(goal=markup, sources={markup: markup})], tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text()
    assert "<script" not in page
    assert unescape(page).count(markup) == 3
    assert page.count("<mark>Simulated") == 2
    assert re.findall(r'src="(\w+):', page) == ["data"] * 5


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("queens(8).", "not a JSON file"),
        ("[1]", "not the statistics"),
        ('{"format": 1, "workers": [{}]}', "lacks 'backend'"),
        ({"format": 2}, "has format 2"),
        ({"seconds": float("nan")}, "damaged"),
        ({"workers": [{"timeline": [[1]]}]}, "damaged"),
        ({"segments": [3]}, "damaged"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, content, message):
    file = tmp_path / "bad.json"
    file.write_text(content if isinstance(content, str) else json.dumps(changed(**content)))
    with pytest.raises(StatisticsError, match=f"bad.json.*{message}"):
        plot_timeline(file)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ModuleNotFoundError, match=r"fcp-orpar\[plot\]"):
        plot_timeline(FORMAT_1)


def test_the_drivers_work_is_drawn_as_work_and_takes_worker_0s_turn():
    with Program(backend="local").solve("member(X, [a, b])", workers=2) as solutions:
        for _ in solutions:
            time.sleep(0.01)
    seconds = Counter()
    for state, lane, _, length in shapes.bars(read_run(solutions.stats)):
        seconds[state, lane] += length
    assert seconds["delivering", 0] >= 0.02
    on_the_driver = sum(length for (_, lane), length in seconds.items() if lane == 0)
    assert seconds["as the driver", 1] == pytest.approx(on_the_driver)
