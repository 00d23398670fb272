"""A line that is read without click means what it would to click."""

import random

import click
import pytest

from fcp_orpar.cli import flags
from fcp_orpar.cli.commands import commands, no_command

VALUES = [
    "0",
    "1",
    "7",
    "-1",
    "2.5",
    "1_0",
    "inf",
    "nan",
    "64M",
    "1K",
    "",
    "-",
    "a=b",
    "p(X)",
    "-g",
    ".",
    __file__,
]
STRAYS = ["a.pl", "b.pl", "-", "-h", "--help", "--wrkers", "-qq", "--count=1"]


def random_line(options, chance):
    for flag in chance.choices(options, k=chance.randrange(5)):
        name, value = chance.choice(flag.names), chance.choice([*VALUES, *(flag.choices or ["3", "64M"]) * 8])
        joined = f"{name}={value}" if name.startswith("--") else name + value
        yield from [name] if flag.is_switch else chance.choice([[name, value], [joined]])
        yield from chance.choices(STRAYS, k=chance.random() < 0.2)


@pytest.mark.parametrize(
    ("options", "command"),
    [
        (flags.SOLVE, commands.commands["solve"]),
        (flags.RUN, commands.commands["run"]),
        (flags.SCRIPT, no_command),
    ],
    ids=["solve", "run", "no command"],
)
def test_random_lines_are_read_as_click_reads_them(options, command):
    chance, given = random.Random(1), set()
    for _ in range(800):
        words = list(random_line(options, chance))
        if (line := flags.read(options, words)) and not (command is no_command and line[1]):
            expected = command.make_context(
                "fcp-orpar", words.copy(), help_option_names=["-h", "--help"]
            ).params
            assert line == (
                {key: expected[key] for key in expected.keys() - {"files"}},
                expected.get("files", ()),
            )
            given |= {flag.key for flag in options if line[0][flag.key] != flag.default}
    assert given == {each.name for each in command.params if isinstance(each, click.Option)}
