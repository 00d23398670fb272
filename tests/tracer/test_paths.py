from itertools import accumulate
from random import Random

import pytest

from fcp_orpar import Program
from fcp_orpar.tracer.paths import compress, expand, parse_path, path_text


def test_a_path_is_spelled_as_runs_of_steps():
    assert path_text([4, 1, 8, 1, 12, 1, 19, 2]) == "4:1x3.7:2"
    assert path_text([]) == "0"


@pytest.mark.parametrize("seed", range(20))
def test_both_encodings_give_the_records_back(seed):
    random = Random(seed)
    depths = accumulate(random.choice([1, 1, 2, 10**9]) for _ in range(random.randrange(40)))
    records = [word for depth in depths for word in (depth, random.choice([1, 1, -3, 2**59]))]
    assert expand(compress(records)) == records
    assert parse_path(path_text(records)) == records


@pytest.mark.parametrize("text", ["", "1", "0:1", "1:1x0", "1:1..2:1", "1:1x99999999999", "a:b"])
def test_other_text_is_not_a_path(text):
    with pytest.raises(ValueError, match="not a path"):
        parse_path(text)


def test_paths_ascend_in_the_order_of_answers():
    def place(path):
        records = parse_path(path)
        return [(-depth, taken) for depth, taken in zip(records[::2], records[1::2], strict=True)]

    places = [place(each.path) for each in Program().solve("permutation([1,2,3,4], P), between(1, 2, X)")]
    assert len(places) == 48
    assert places == sorted(places)
    assert len(set(map(tuple, places))) == 48


def test_a_path_does_not_depend_on_the_indexes_that_have_been_built():
    program = Program.from_text("".join(f"edge({n}, {n % 7}).\n" for n in range(200)))
    before = [each.path for each in program.solve("edge(X, Y), Y == 3, edge(Y, _)")]
    assert program.count("edge(_, 3)") == 29
    assert [each.path for each in program.solve("edge(X, Y), Y == 3, edge(Y, _)")] == before
