import pytest

from fcp_orpar.engine.hosted import NeedsDriver
from fcp_orpar.engine.streams import Recorder


def test_output_is_taken_once_and_in_order():
    recorder = Recorder()
    records = [(None, "a"), ("user_error", "b"), ("user_output", "c")]
    for designator, text in records:
        recorder.output(designator).write(text)
    assert recorder.take() == records
    assert recorder.take() == []


def test_the_column_is_known_after_a_newline():
    output = Recorder().output()
    output.write("abc\nd")
    output.write("e")
    assert output.column == 2


@pytest.mark.parametrize(
    "forget",
    [lambda recorder: recorder.take(), lambda recorder: recorder.output("user_output").write("x")],
)
def test_the_column_is_lost_when_other_text_may_have_come_between(forget):
    recorder = Recorder()
    recorder.output().write("\n")
    forget(recorder)
    with pytest.raises(NeedsDriver):
        _ = recorder.output().column


@pytest.mark.parametrize(
    "use",
    [
        lambda recorder: recorder.output("log"),
        lambda recorder: recorder.output([]),
        lambda recorder: recorder.input(),
        lambda recorder: recorder.find("user_output"),
        lambda recorder: recorder.begin_capture(),
    ],
)
def test_any_other_use_is_left_to_the_driver(use):
    with pytest.raises(NeedsDriver):
        use(Recorder())
