"""Shortest paths in a graph from a CSV file with the columns from, to and length. It needs pandas.

    python examples/shortest_paths.py [FILE START END]

With no arguments it makes up a file of 100,000 roads between 20,000 towns.
"""

import sys
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import pandas

from fcp_orpar import Program

RULES = """
:- dynamic road/3.

% The table keeps the least distance to each town, so cycles end. Lengths must be positive.
:- table distance(_, _, min).
distance(Start, Start, 0).
distance(Start, Town, Total) :-
    distance(Start, Before, Part),
    road(Before, Town, Length),
    Total is Part + Length.

% route(+Start, +End, -Towns, -Total): from the end, follow roads that account for the whole distance.
route(Start, End, Towns, Total) :-
    findall(Town-Distance, distance(Start, Town, Distance), Pairs),
    list_to_assoc(Pairs, Distances),
    get_assoc(End, Distances, Total),
    back(End, Start, Distances, [], Towns).

back(Start, Start, _, Later, [Start|Later]) :- !.
back(Town, Start, Distances, Later, Towns) :-
    get_assoc(Town, Distances, Total),
    road(Before, Town, Length),
    get_assoc(Before, Distances, Part),
    Part + Length =:= Total,
    back(Before, Start, Distances, [Town|Later], Towns).
"""


def make_up(file, towns=20_000, roads=100_000):
    random = Random(1)
    rows = (f"t{road % towns},t{random.randrange(towns)},{random.randint(1, 99)}\n" for road in range(roads))
    Path(file).write_text("from,to,length\n" + "".join(rows))


def load(file):
    program = Program.from_text(RULES)
    roads = pandas.read_csv(file, dtype={"from": str, "to": str})
    program.add_facts("road", roads[["from", "to", "length"]])
    return program


def show(file, start, end):
    with load(file) as program:
        distances = pandas.DataFrame(program.solve("distance(Start, Town, Distance)", {"Start": start}))
        print(f"{len(distances):,} towns can be reached from {start}. The farthest:")
        print(distances.nlargest(3, "Distance").to_string(index=False))
        found = program.once("route(Start, End, Towns, Total)", {"Start": start, "End": end})
    print(f"\n{' > '.join(found['Towns'])}: {found['Total']}" if found else f"\nNo road leads to {end}.")


if __name__ == "__main__":
    if len(sys.argv) == 4:
        show(*sys.argv[1:])
    elif len(sys.argv) > 1:
        raise SystemExit(__doc__)
    else:
        with TemporaryDirectory() as folder:
            make_up(file := Path(folder, "roads.csv"))
            show(file, "t0", "t1")
