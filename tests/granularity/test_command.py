import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from fcp_orpar.cli.analyze import analyze

ROOT = Path(__file__).parents[2]
PROGRAMS = sorted([*ROOT.glob("benchmarks/workloads/*.pl"), *ROOT.glob("tests/cases/*/*.pl")])


def run(*arguments):
    return CliRunner().invoke(analyze, list(map(str, arguments)), catch_exceptions=False)


def test_the_text_has_the_table_the_closed_form_and_the_independent_goals(examples_path):
    lines = [
        " ".join(line.split())
        for line in run(examples_path, "-g", "hanoi(20, a, b, c, M)").stdout.split("\n")
    ]
    assert "hanoi/5 40 14 1, 39" in lines
    assert "n5 = 2**n1 - 1" in lines
    assert f"{examples_path}:3: in hanoi/5: hanoi(N1, A, C, B, M1) & hanoi(N1, B, A, C, M2)" in lines
    assert "cost: no bound found" in run(examples_path, "-g", "collatz(7)").stdout


def test_declarations_and_expansion_work_but_no_goal_runs(tmp_path):
    source, written = tmp_path / "program.pl", tmp_path / "written"
    source.write_text(f"""
        :- op(700, xfx, likes), dynamic(seen/1), tell('{written}').
        term_expansion(twice(X), [X, X]).
        twice(a likes b).
        :- initialization(halt(7)).
        :- initialization(halt(8), now).
        :- initialization(main, main).
        :- repeat, fail.
        main :- assertz(seen(1)).
    """)
    result = run(source, "--format", "json")
    report = json.loads(result.stdout)
    assert (result.exit_code, written.exists()) == (0, False)
    assert report["predicates"]["likes/2"]["clause_complexities"] == [1, 1]
    assert report["predicates"]["seen/1"]["dynamic"]
    assert [(each["file"], each["line"], each["kind"]) for each in report["sequential"]] == [
        (str(source), 2, "state"),
        (str(source), 8, "unshared"),
        (str(source), 9, "state"),
    ]


def test_bad_input_has_status_two(tmp_path, examples_path):
    assert run(tmp_path / "missing.pl").exit_code == 2
    assert run(examples_path, "-g", "hanoi(").exit_code == 2


@pytest.mark.slow_after(6)
@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_every_sample_program_is_analysed(path):
    result = run(path, "-g", "small(_)" if path.parent.name == "workloads" else "main")
    assert result.exit_code == 0
    assert "What keeps the search sequential" in result.stdout
