import io
import re

from fcp_orpar.engine.streams import Input, Streams


def test_redirect_moves_later_output_and_keeps_the_column():
    first, second = io.StringIO(), io.StringIO()
    streams = Streams(None, first, io.StringIO())
    streams.output().write("ab")
    streams.redirect(second)
    streams.output("user_output").write("c")
    assert (first.getvalue(), second.getvalue(), streams.output().column) == ("ab", "c", 3)


def test_output_is_flushed_before_input_is_awaited():
    raw = io.BytesIO()
    streams = Streams(io.BytesIO(b"y\n"), io.TextIOWrapper(raw, encoding="utf-8"), io.StringIO())
    streams.output().write("sure? ")
    assert streams.input().read(1) == "y"
    assert raw.getvalue() == b"sure? "


def test_abandoned_captures_give_the_output_back():
    stdout = io.StringIO()
    streams = Streams(None, stdout, io.StringIO())
    streams.begin_capture()
    streams.begin_capture()
    streams.output().write("lost")
    streams.drop_captures()
    streams.output().write("seen")
    assert stdout.getvalue() == "seen"


def test_bytes_that_are_not_utf_8_are_read_as_latin_1():
    assert Input(io.BytesIO(b"caf\xe9 caf\xc3\xa9")).read(20) == "café café"


def test_positions_hold_across_refills():
    stream, newline = Input(io.BytesIO("é line\n".encode() * 100_000 + b"end")), re.compile("\n")
    lines = {stream.read_until(newline)[0] for _ in range(100_001)}
    position = stream.position
    assert lines == {"é line", "end"}
    assert (position.line, position.column, position.characters, position.bytes) == (
        100_001,
        3,
        700_003,
        800_003,
    )
