"""Every way of running a random program gives the reference's answers, and the same paths."""

import pytest

from tests.machine.harness import heat, is_native, load
from tests.machine.random_programs import canonical, samples


def paths_of_right_answers(program, sample):
    solutions = list(program.solve(f"{sample.name}(X)"))
    assert [canonical(solution["X"]) for solution in solutions] == sample.answers, sample.source
    paths = [solution.path for solution in solutions]
    assert len(set(paths)) == len(paths), sample.source
    return paths


@pytest.mark.parametrize(
    ("seed", "how_many", "way"),
    [
        (0, 80, {"collecting": True}),
        (1000, 12, {"checked": True}),
        (2000, 3, {"checked": True, "collecting": True}),
    ],
    ids=["collecting", "checked", "checked and collecting"],
)
def test_the_interpreter_agrees_with_the_reference(seed, how_many, way):
    chosen = samples(seed, how_many)
    source = "".join(sample.source for sample in chosen)
    plain, other = load(source), load(source, **way)
    for sample in chosen:
        assert paths_of_right_answers(plain, sample) == paths_of_right_answers(other, sample), sample.source


@pytest.mark.slow_after(2)
@pytest.mark.parametrize("sample", samples(3000, 6), ids=lambda sample: sample.name)
def test_the_native_tier_agrees_with_the_reference(sample):
    paths = paths_of_right_answers(load(sample.source), sample)
    program = load(sample.source, native=True)
    heat(program, f"{sample.name}(_)")
    assert is_native(program, sample.name, 1)
    assert paths_of_right_answers(program, sample) == paths
    collecting = load(sample.source, native=True, collecting=True)
    heat(collecting, f"{sample.name}(_)")
    assert paths_of_right_answers(collecting, sample) == paths
