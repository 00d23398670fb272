"""What built-ins may do on an explorer, and how much input they take on the driver."""

import io

import pytest

from fcp_orpar.builtins.registry import BUILTINS
from fcp_orpar.engine.flags import default_flags
from fcp_orpar.engine.hosted import NeedsDriver
from fcp_orpar.engine.streams import Recorder, Streams
from fcp_orpar.loader.assembly import import_builtins
from fcp_orpar.parser import parse_term
from fcp_orpar.terms import Term
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.terms.operators import Operators


class Explorer:
    """A context that can do nothing but use its streams."""

    def __init__(self, streams=None):
        self.operators = Operators()
        self.flags = default_flags()
        self.streams = streams or Recorder()

    @property
    def random(self):
        raise NeedsDriver

    def once(self, goal):
        raise NeedsDriver

    def spend(self, toil):
        pass

    def run(self, text):
        goal = parse_term(text).term
        import_builtins()
        builtin = BUILTINS[goal.name, len(goal.args)]
        inputs = [argument for argument, mode in zip(goal.args, builtin.modes, strict=True) if mode != "-"]
        return builtin.function(self, *inputs)


@pytest.mark.parametrize(
    ("goal", "text"),
    [
        ('format("~w ~2f ~d~n", [a, 1, 2])', "a 1.00 2\n"),
        ('format("~n~ta~3|~N", [])', "\n  a\n"),
        ("tab(1 + 1)", "  "),
        ("writeq('A')", "'A'"),
    ],
)
def test_plain_output_needs_no_driver(goal, text):
    explorer = Explorer()
    assert explorer.run(goal) is True
    assert explorer.streams.take() == [(None, text)]


@pytest.mark.parametrize(
    "goal",
    [
        'format("a~t~8|", [])',
        'format("a~N", [])',
        'format("a~@", [true])',
        'format("a~p", [b])',
        'format("a~d", [random(6)])',
        "write(log, a)",
    ],
)
def test_a_call_that_the_driver_will_repeat_writes_nothing(goal):
    explorer = Explorer()
    with pytest.raises(NeedsDriver):
        explorer.run(goal)
    assert explorer.streams.take() == []


def test_the_error_of_a_helper_names_the_predicate_that_was_called():
    with pytest.raises(PrologError) as caught:
        Explorer().run("'$atom_concat'(f(x), a, _)")
    assert caught.value.term.args[1].args[0] == Term(":", "system", Term("/", "atom_concat", 3))


def test_read_takes_no_line_after_the_one_that_ends_its_clause():
    stdin = io.BytesIO(b"% note\nf(1.5,\n 'a. b',\n c). g.\nunread.\n")
    driver = Explorer(Streams(stdin, io.StringIO(), io.StringIO()))
    assert driver.run("read(_)") == (Term("f", 1.5, "a. b", "c"),)
    assert driver.run("read(_)") == ("g",)
    assert stdin.read() == b"unread.\n"
