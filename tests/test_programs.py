"""Each program prints what SWI-Prolog printed for it, which is in the `.out` file beside it."""

from contextlib import suppress
from pathlib import Path

import pytest

from fcp_orpar.builtins.control import Halt
from fcp_orpar.loader.prolog import Prolog

TESTS = Path(__file__).parent
FOLDERS = (
    "library",
    "loader/programs",
    "cases/everyday",
    "cases/order",
    "cases/tabling",
    "cases/constraints",
)
PROGRAMS = [path for folder in FOLDERS for path in sorted((TESTS / folder).glob("*.pl"))]


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_program_prints_what_swi_prolog_prints(program, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    engine = Prolog()
    engine.loader.consult_file(program)
    with suppress(Halt):
        assert engine.once("main") is not None
    engine.output.flush()
    assert capsys.readouterr().out == program.with_suffix(".out").read_text(encoding="utf-8")
