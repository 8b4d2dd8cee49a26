"""KONECT: an edge list whose first comment says what kind of network it is."""

import re
from dataclasses import replace

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, notice
from rpbench.io.arcs import Arcs, with_sides_apart
from rpbench.io.formats.lines import cut_short
from rpbench.io.formats.tabular import read_text, rows_listed
from rpbench.io.options import Request
from rpbench.io.sources import Source, first_bytes

_ROLES = ("source", "target", "weight", "time")
_UNIX_TIME = re.compile(r"[1-9]\d{8}|1\d{9}")


def read_konect(source: Source, request: Request) -> Arcs:
    """The rows of the file. The two sides of a two-mode network each count from 1."""
    head = first_bytes(source).decode(errors="replace").splitlines()
    structure, *kinds = head[0].lstrip("% \t").split()
    has_removals = "dynamic" in kinds
    arcs = read_text(source, _table_request(head, request, has_removals))
    _check_count(arcs, head)
    arcs.two_way = structure != "asym"
    if structure == "bip":
        arcs = with_sides_apart(arcs)
        arcs.reasons.append("The first line says 'bip', so the two columns are two sets.")
    if not has_removals or arcs.weights is None:
        return arcs
    arcs.directed = structure == "asym"
    return _as_spells(arcs, request.need_time)


def _table_request(head: list[str], request: Request, has_removals: bool) -> Request:
    """The format fixes the order of the columns."""
    options = request.options
    first_row = next((line.split() for line in head if line.strip() and line[0] != "%"), [])
    are_numbers = all(re.fullmatch(r"[-+.\deE]+", cell) for cell in first_row)
    if options.columns is not None or not are_numbers or not 2 <= len(first_row) <= 4:
        return request
    roles = _ROLES[: len(first_row)]
    if "bip" in head[0]:
        options = replace(options, layout="two-mode")
    if has_removals:
        return Request(replace(options, columns=roles, weight="weight"), "time" in roles)
    if len(roles) == 3 and (request.need_time or _UNIX_TIME.fullmatch(first_row[2])):
        roles = ("source", "target", "time")
    return request._replace(options=replace(options, columns=roles))


def _check_count(arcs: Arcs, head: list[str]) -> None:
    counts = re.fullmatch(r"%\s*(\d+)\s+\d+(\s+\d+)?\s*", head[1]) if len(head) > 1 else None
    if counts is None:
        return
    declared = int(counts[1])
    listed = rows_listed(arcs)
    # A multigraph may list a pair once, with the number of its edges as the weight.
    multiple = arcs.weights is not None and arcs.weights.sum() == declared
    if listed < declared and not multiple:
        raise cut_short(arcs.name, declared, listed, "edges")


def _as_spells(arcs: Arcs, need_time: bool) -> Arcs:
    """From rows that add (+1) and remove (−1) edges to their spells; or to the last graph."""
    assert arcs.weights is not None
    if (odd := np.abs(arcs.weights) != 1).any():
        raise InputError(
            f"{arcs.where(int(odd.argmax()))}: in a dynamic network the third column is +1 to add "
            "an edge, or -1 to remove it."
        )
    added, removed = _changes(arcs)
    stays = removed < 0
    if not need_time or arcs.times is None:
        notice(f"{arcs.name}: this is the graph after the last row, without the removed edges.")
        added = added[stays]
        kept = replace(arcs, u=arcs.u[added], v=arcs.v[added], weights=None, place=None)
        return replace(kept, times=None, log=False, parallel=True)
    never = np.datetime64("NaT", "us") if arcs.times.dtype.kind == "M" else np.nan
    # An edge whose first row removes it was there from the start.
    times = np.where(added < 0, never, arcs.times[added])
    ends = np.where(stays, never, arcs.times[removed])
    rows = np.maximum(added, removed)
    notice(f"{arcs.name}: edges come and go, so each snapshot is the graph at its window's end.")
    spells = replace(arcs, u=arcs.u[rows], v=arcs.v[rows], weights=None, place=None)
    return replace(spells, times=times, ends=ends, ends_excluded=True, spell_rule="close")


def _changes(arcs: Arcs) -> tuple[Array, Array]:
    """For each spell, the row that adds the edge and the row that removes it; −1 for none."""
    assert arcs.weights is not None
    u, v = arcs.u.astype(np.int64), arcs.v.astype(np.int64)
    if not arcs.directed:
        u, v = np.minimum(u, v), np.maximum(u, v)
    pairs = u * len(arcs.labels) + v
    order = np.lexsort([pairs] if arcs.times is None else [arcs.times, pairs])
    adds = arcs.weights[order] > 0
    is_first = np.diff(pairs[order], prepend=-1) != 0
    changes = is_first | (adds != np.roll(adds, 1))  # to add an edge twice changes nothing
    order, adds, is_first = order[changes], adds[changes], is_first[changes]
    following = np.where(np.roll(is_first, -1), -1, np.roll(order, -1))
    from_start = order[is_first & ~adds]
    added = np.append(order[adds], np.full(len(from_start), -1))
    return added, np.append(following[adds], from_start)
