"""The `analyze` command, and its report as text."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import click

from fcp_orpar.api import Program
from fcp_orpar.cli.options import format_option
from fcp_orpar.cli.session import Session

_MOST_LISTED = 8
_WIDEST_GOAL = 80


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("-g", "--goal", help="The entry goal, for modes and closed forms, as in -g 'queens(8, Qs)'.")
@format_option
def analyze(files: Sequence[str], goal: str | None, form: str) -> None:
    """Show modes, costs, independent goals, and what limits parallelism.

    The program is not run, nor are its initialization goals.
    """

    def print_report() -> int:
        program = Program(workers=1, backend="local")
        program.engine.output.redirect(sys.stderr)
        program.engine.loader.withheld = []
        for file in files:
            program.consult(file)
        report = program.analyze(goal)
        print(json.dumps(report, indent=2) if form == "json" else as_text(report))
        return 0

    sys.exit(Session(files, (), {"stats": None, "timeout": None}).perform(print_report))


def as_text(report: dict[str, Any]) -> str:
    predicates = report["predicates"]
    sections = {
        "Static costs, in resolutions": _static_costs(predicates),
        "Calls, and the cost of what follows each in its clause": _calls(predicates),
        "Modes and closed forms; n1 is the size of argument 1": _modes(report),
        "Independent goals that are big enough for &": list(_independent(report["independent"])) or ["none"],
        "What keeps the search sequential": list(_sequential(report["sequential"])) or ["nothing"],
        "Notes": report["notes"],
    }
    return "\n\n".join("\n  ".join([title, *lines]) for title, lines in sections.items() if lines)


def _table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> list[str]:
    """Columns of numbers are aligned to the right."""
    if not rows:
        return []
    widths = [max(len(str(cell)) for cell in column) for column in zip(header, *rows, strict=True)]
    sides = [
        ">" if any(isinstance(cell, int) for cell in column) else "<" for column in zip(*rows, strict=True)
    ]
    return [
        "  ".join(
            f"{cell!s:{side}{width}}" for cell, side, width in zip(row, sides, widths, strict=True)
        ).rstrip()
        for row in (header, *rows)
    ]


def _shortened(goal: str) -> str:
    return goal if len(goal) <= _WIDEST_GOAL else f"{goal[: _WIDEST_GOAL - 3]}..."


def _static_costs(predicates: dict[str, Any]) -> list[str]:
    rows = []
    for name, each in predicates.items():
        costs = each["clause_complexities"]
        listed = ", ".join(map(str, costs[:_MOST_LISTED]))
        listed += f", ... ({len(costs)} clauses)" if len(costs) > _MOST_LISTED else ""
        rows.append([name, each["complexity"], each["recursive_complexity"] or "-", listed or "none"])
    return _table(["predicate", "complexity", "recursive call", "clauses"], rows)


def _calls(predicates: dict[str, Any]) -> list[str]:
    rows = [
        [name, call["clause"], call["complexity"], call["pending"], _shortened(call["goal"])]
        for name, each in predicates.items()
        for call in each["calls"]
    ]
    return _table(["predicate", "clause", "cost", "pending", "goal"], rows)


def _formulas(variant: dict[str, Any]) -> Iterator[str]:
    if "cost" not in variant:
        return
    bounds = {"cost": variant["cost"], "solutions": variant["solutions"], **variant["sizes"]}
    if variant["cost"] is None:
        yield "  cost: no bound found"
    for name, bound in bounds.items():
        if bound is not None:
            domain = f", for {variant['domain']}" if name == "cost" and variant["domain"] else ""
            yield f"  {name} {'=' if bound['exact'] else '<='} {bound['formula']}{domain}"


def _modes(report: dict[str, Any]) -> list[str]:
    if report["goal"] is None:
        return []
    lines = [f"?- {report['goal']['text']}", *_formulas(report["goal"])]
    for name, each in report["predicates"].items():
        for variant in each["modes"]:
            args = [m + s.replace("void", "") for m, s in zip(variant["mode"], each["measures"], strict=True)]
            lines.append(name.rpartition("/")[0] + (f"({', '.join(args)})" if args else ""))
            lines += _formulas(variant)
    return lines


def _where(finding: dict[str, Any]) -> str:
    inside = f"in {finding['predicate']}: " if finding["predicate"] else ""
    return (f"{finding['file']}:{finding['line']}: " if finding["file"] else "") + inside


def _independent(groups: list[dict[str, Any]]) -> Iterator[str]:
    for group in groups:
        yield _where(group) + " & ".join(map(_shortened, group["goals"]))
        if ground := group["if_ground"]:
            yield f"  if {', '.join(ground)} {'are' if len(ground) > 1 else 'is'} ground"
        if pairs := group["if_unshared"]:
            yield f"  if no variable is shared by {', '.join(' and '.join(pair) for pair in pairs)}"


def _sequential(limits: list[dict[str, Any]]) -> Iterator[str]:
    reasons = list(dict.fromkeys(limit["reason"] for limit in limits))
    ordered = sorted(limits, key=lambda limit: reasons.index(limit["reason"]))
    for reason, group in groupby(ordered, key=lambda limit: limit["reason"]):
        yield reason
        yield from (f"  {_where(limit)}{_shortened(limit['goal'])}" for limit in group if limit["goal"])
