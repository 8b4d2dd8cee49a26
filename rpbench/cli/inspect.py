"""Show what is understood of a file, and why."""

import json
from argparse import ArgumentParser, Namespace
from typing import Any

from rpbench.cli import shared

_MEMBERS_SHOWN = 12
_COLUMNS_SHOWN = 30


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a file, folder or archive")
    parser.add_argument("--json", action="store_true", help="print JSON")
    shared.add_times(shared.add_reading(parser))


def main(options: Namespace) -> int:
    from rpbench.io.inspection import inspect

    found = inspect(
        options.file, dayfirst=options.dayfirst, tz=options.tz, **shared.reading(options)
    )
    if options.json:
        print(json.dumps(found, indent=2))
        return 0
    sections: list[list[Any]] = [_overview(found), _columns(found), _first_edges(found)]
    for i, section in enumerate(filter(None, sections)):
        if i:
            print()
        shared.print_table(section)
    return 0


def _overview(found: dict[str, Any]) -> list[tuple[str, str]]:
    rows = [("file", found["file"]), *_members(found), ("format", found["format"])]
    if found["layout"]:
        rows.append(("layout", found["layout"]))
    # A reason that is given for a column is not given twice.
    by_column = " ".join(column["reason"] for column in found["columns"])
    reasons = [reason for reason in found["reasons"] if reason not in by_column]
    rows += [("" if i else "because", reason) for i, reason in enumerate(reasons)]
    dropped = ", ".join(f"{cause}: {count:,}" for cause, count in found["dropped"].items())
    return [
        *rows,
        ("vertices", f"{found['vertices']:,} ({found['isolated']:,} without an edge)"),
        *([("attributes", ", ".join(found["attributes"]))] if found["attributes"] else []),
        (
            "arcs" if found["directed"] else "edges",
            f"{found['edges']:,} (total weight {found['total_weight']:,.10g})",
        ),
        (
            "components",
            f"{found['components']:,} (the largest has {found['largest_component']:,} vertices)",
        ),
        ("dropped", dropped or "nothing"),
        *_time(found["time"]),
    ]


def _members(found: dict[str, Any]) -> list[tuple[str, str]]:
    members = found["members"]
    if not members:
        return []
    more = ", …" if len(members) > _MEMBERS_SHOWN else ""
    return [
        ("members", f"{len(members):,}: {', '.join(members[:_MEMBERS_SHOWN])}{more}"),
        ("described", f"{found['member']} (--member picks another)"),
    ]


def _time(time: dict[str, Any] | None) -> list[tuple[str, str]]:
    if time is None:
        return []
    if "error" in time:
        return [("" if i else "time", line) for i, line in enumerate(time["error"].splitlines())]
    return [
        ("time", f"{time['start']} to {time['end']}"),
        ("window", f"--window {time['window']} fits"),
    ]


def _columns(found: dict[str, Any]) -> list[tuple[str, str, str]]:
    """Every column that has a role, and the first of the others."""
    rows = [
        (column["name"], column["role"] or "not used", column["reason"])
        for i, column in enumerate(found["columns"])
        if column["role"] or i < _COLUMNS_SHOWN
    ]
    return [("column", "role", "why"), *rows] if rows else []


def _first_edges(found: dict[str, Any]) -> list[tuple[Any, Any, str]]:
    rows = [(e["source"], e["target"], f"{e['weight']:.10g}") for e in found["first_edges"]]
    return [("source", "target", "weight"), *rows] if rows else []
