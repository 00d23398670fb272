"""The checkpoint as a file: what is refused, what survives, and a file that every release must open."""

import errno
import shutil
from array import array
from hashlib import sha256
from pathlib import Path

import msgpack
import pytest

from fcp_orpar import CheckpointError, Program, String, Term, Var
from fcp_orpar.search.checkpoint import record
from fcp_orpar.terms.flat import flatten

KEPT = Path(__file__).parent / "checkpoints"
COLOURS = ":- dynamic colour/1. colour(red). colour(green). colour(blue)."


@pytest.fixture
def file(tmp_path):
    """One answer of three has been given."""
    list(Program.from_text(COLOURS).solve("colour(X)", limit=1, checkpoint=tmp_path / "saved"))
    return tmp_path / "saved"


def resume(file, program=None, goal="colour(X)", inputs=None):
    program = program or Program.from_text(COLOURS)
    return [each["X"] for each in program.solve(goal, inputs, checkpoint=file)]


def refused(file, message, *arguments):
    before = file.read_bytes()
    with pytest.raises(CheckpointError, match=message):
        resume(file, *arguments)
    assert file.read_bytes() == before


def rewrite(file, version=2, **changes):
    name, _, _, body = msgpack.unpackb(file.read_bytes())
    body = msgpack.packb(msgpack.unpackb(body) | changes)
    file.write_bytes(msgpack.packb([name, version, sha256(body).digest(), body]))


def test_the_goal_may_be_laid_out_otherwise(file):
    assert resume(file, goal=" colour( X ).") == ["green", "blue"]


def test_another_program_goal_or_input_is_refused(file, tmp_path):
    refused(file, "another program", Program.from_text(COLOURS + " other."))
    refused(file, "another goal", None, "colour(X), X \\== red")
    refused(file, "another goal", None, "colour(X)", {"X": "red"})
    for change in ("assertz(colour(grey))", "nb_setval(k, 1)"):
        changed = Program.from_text(COLOURS)
        changed.once(change)
        refused(file, "another program", changed)


def test_a_change_in_an_included_file_makes_another_program(tmp_path):
    (tmp_path / "main.pl").write_text(":- include(part).")
    (tmp_path / "part.pl").write_text("colour(red).")
    resume(tmp_path / "saved", Program.from_file(tmp_path / "main.pl"))
    (tmp_path / "part.pl").write_text("colour(blue).")
    refused(tmp_path / "saved", "another program", Program.from_file(tmp_path / "main.pl"))


def test_every_cut_and_every_changed_byte_is_noticed(file):
    whole = file.read_bytes()
    for place in range(1, len(whole)):
        for content in (whole[:place], whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :]):
            file.write_bytes(content)
            with pytest.raises(CheckpointError):
                record.load(file)
    file.write_text("my notes")
    refused(file, "is damaged, or is no checkpoint")


def test_a_later_format_is_named(file):
    rewrite(file, version=3)
    refused(file, "format 3, which needs a later release")


@pytest.mark.parametrize(
    ("path", "stop", "bags", "message"),
    [
        ([0, 1], 0, [], "damaged"),
        ([3], 0, [], "damaged"),
        ([-(1 << 40), 1, 1], 0, [], "damaged"),
        ([], 0, [], "damaged"),
        ([3, 1], 2, [], "damaged"),
        ([2, 1], 0, [3, 8, 0], "damaged"),
        ([2, 1], 0, [3, 80, 1], "damaged"),
        ([2, 1 << 40], 0, [], "does not fit|more answers"),
        ([1 << 40, 1], 0, [], "does not fit"),
    ],
)
def test_a_waypoint_that_names_no_node_is_refused(file, path, stop, bags, message):
    rewrite(
        file,
        waypoints=[[path, stop, array("q", bags).tobytes(), [], [0, 0], [0, [0, 0], [0, 0]], 0, [], None]],
    )
    refused(file, message)


def test_a_full_disk_keeps_the_last_good_file(file, monkeypatch, capsys):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = file.read_bytes()
    monkeypatch.setattr("os.fsync", full)
    assert resume(file) == ["green", "blue"]
    assert (file.read_bytes(), list(file.parent.iterdir())) == (before, [file])
    assert "No space left on device" in capsys.readouterr().err


def test_a_file_that_cannot_be_written_is_refused_before_the_search(tmp_path, capsys):
    with pytest.raises(CheckpointError, match="cannot be written"):
        Program().once("write(begun)", checkpoint=tmp_path / "missing" / "saved")
    assert capsys.readouterr().out == ""


def test_a_query_that_appends_to_a_file_is_not_repeated(tmp_path, capsys):
    goal, inputs = "open(F, append, _S), nl(_S), close(_S), colour(X)", {"F": str(tmp_path / "log")}
    list(Program.from_text(COLOURS).solve(goal, inputs, limit=1, checkpoint=tmp_path / "saved"))
    assert "cannot be resumed" in capsys.readouterr().err
    refused(tmp_path / "saved", "has opened .*log to append", None, goal, inputs)


def test_a_file_that_the_query_writes_is_written_anew(tmp_path):
    goal = "open(F, write, _S), (colour(X), write(_S, X) ; close(_S), fail)"
    inputs = {"F": str(tmp_path / "log")}
    list(Program.from_text(COLOURS).solve(goal, inputs, limit=2, checkpoint=tmp_path / "saved"))
    assert resume(tmp_path / "saved", None, goal, inputs) == ["blue"]
    assert (tmp_path / "log").read_text() == "redgreenblue"


def test_a_change_from_python_under_an_open_query_is_not_resumed(tmp_path):
    program = Program.from_text(COLOURS)
    with program.solve("colour(X)", checkpoint=tmp_path / "saved") as solutions:
        next(solutions)
        program.add_facts("colour", [["grey"]])
        next(solutions)
    refused(tmp_path / "saved", "the program was changed")


def test_terms_have_a_fixed_flat_form():
    shared = Var()
    assert flatten(Term("f", shared, ["a", shared], String("s"), 1 << 64, 0.5)) == [
        *(["c", "f", 5], ["v", 0], ["l", 2], "a", ["v", 0], ["s", "s"], ["i", "0x10000000000000000"], 0.5)
    ]


# The kept files were written in format 1 and must never be written again. Their call numbering is not
# today's, so they are resumed by searching from the start.
def test_the_kept_checkpoint_of_answers_is_resumed(tmp_path, capsys):
    file = shutil.copy(KEPT / "answers-1.ckpt", tmp_path)
    program = Program.from_file(KEPT / "program.pl")
    assert resume(file, program, "square(N, X)", {"N": 6}) == [16, 25, 36]
    assert capsys.readouterr().out == "4\n5\n6\n"


def test_the_kept_checkpoint_of_a_count_is_resumed(tmp_path):
    file = shutil.copy(KEPT / "count-1.ckpt", tmp_path)
    assert Program.from_file(KEPT / "program.pl").count("even(600000, _)", checkpoint=file) == 300_000
