"""The notebooks run at a small size, and are committed with clean outputs."""

import re
import runpy
from pathlib import Path

import nbformat
import pytest

FOLDER = Path(__file__).parents[1] / "notebooks"
# What each must print at the small size: the numbers of queens' solutions are OEIS A000170.
EXPECTED = {
    "1-tour": ["92", "352 solutions", "[paris,lyon,turin,milan]"],
    "2-speedup": [],
    "3-scheduling": [],
    "4-streaming-and-cuts": [
        "Prolog found 3-4-5\nPython got {'A': 3, 'B': 4, 'C': 5}\nProlog found 6-8-10",
        "unordered=False: ['long', 'middling', 'short']",
        "unordered=True: ['short', 'middling', 'long']",
        "Solution(Job='long')",
        "Solution(Job='short')",
        "one_clause  ['a', 'b']\none_each    ['a', 'c']\nonly_one    ['a']",
    ],
    "5-and-parallelism": ["True", "3 answers"],
    "6-constraints": ["The shortest schedule takes 55"],  # the known optimum of Fisher and Thompson's ft06
}
each_notebook = pytest.mark.parametrize("file", sorted(FOLDER.glob("*.ipynb")), ids=lambda file: file.stem)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


def text_of(notebook):
    return "\n".join(each.get("text") or each.data["text/plain"] for each in outputs(notebook))


def pictures(notebook):
    return sum(kind.startswith("image/") for each in outputs(notebook) for kind in each.get("data", ()))


def complaints(notebook):
    return [each for each in outputs(notebook) if each.output_type == "error" or each.get("name") == "stderr"]


@pytest.mark.slow
@each_notebook
def test_it_runs_and_draws_every_picture(file, monkeypatch):
    monkeypatch.setenv("FCP_ORPAR_SMALL", "1")
    notebook = runpy.run_path(str(FOLDER / "execute.py"))["execute"](file)
    assert complaints(notebook) == []
    assert [text for text in EXPECTED[file.stem] if text not in text_of(notebook)] == []
    assert pictures(notebook) == pictures(nbformat.read(file, as_version=4)) > 0


@each_notebook
def test_it_is_committed_with_outputs_that_name_no_machine(file):
    notebook = nbformat.read(file, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert complaints(notebook) == []
    assert not any("execution" in cell.metadata for cell in code)
    assert not re.search(r"(?<![\w.])/\w+/|\bpid\b| at 0x", text_of(notebook))
    assert file.stat().st_size < 300_000
