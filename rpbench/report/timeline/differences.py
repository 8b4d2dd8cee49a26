"""How two stretches of a series differ, in plain sentences."""

from typing import Any

import numpy as np
import pandas as pd

from rpbench.foundation.arrays import Array
from rpbench.graph import Graph, degrees
from rpbench.report.text import shown
from rpbench.report.timeline.contrasts import Contrast
from rpbench.report.timeline.groups import Groups
from rpbench.report.timeline.words import counted, listed, percent, shortened
from rpbench.temporal.views.summaries import net_flow

_NAMED = 3  # vertices in one sentence
_NEGLIGIBLE = 0.25  # of the leading score: what has less is not marked
_STANDS_OUT = 2.0  # times the score of the row that a quarter of all rows lie above
_SPREAD = 0.1  # if the named vertices hold a smaller share, they are not said to have made it
_MOSTLY = 0.6  # of its weight, which a sender sends
_SILENT = 0.02  # of the other side's weight


def borders_on_silence(contrast: Contrast) -> bool:
    quiet, busy = sorted(side.adjacency.sum() for side in (contrast.before, contrast.after))
    return bool(quiet <= _SILENT * busy)


def leading(ranked: pd.DataFrame, most: int, among: int | None = None) -> pd.DataFrame:
    """The first rows of a table of scores, as far as they stand out `among` so many."""
    scores = ranked["score"].to_numpy()
    place = max((len(scores) if among is None else among) // 4, 4)
    ordinary = scores[place] if place < len(scores) else 0.0
    top = ranked.head(most)
    return top[top["score"] > max(_NEGLIGIBLE * top["score"].max(), _STANDS_OUT * ordinary)]


def leading_vertices(contrast: Contrast, most: int) -> pd.DataFrame:
    """None stand out beside a silence, where every vertex comes or goes."""
    active = int(np.count_nonzero(degrees(contrast.before) + degrees(contrast.after)))
    return leading(contrast.explanation.vertices, most * (not borders_on_silence(contrast)), active)


def leading_edges(contrast: Contrast, most: int) -> pd.DataFrame:
    """The first edges of each direction, so that a move shows where it led as well as whence."""
    ranked = contrast.explanation.edges
    counting = leading(ranked, len(ranked) * (not borders_on_silence(contrast)))
    return counting.groupby(counting["after"] > counting["before"]).head(most)


def activity(contrast: Contrast) -> str:
    """How much busier or quieter the network became."""
    before = degrees(contrast.before)
    after = degrees(contrast.after)
    if not after.any():
        return "The network fell silent."
    if not before.any():
        active = counted(int(np.count_nonzero(after)), "vertex", "vertices")
        return f"After a silence, {active} became active."
    volumes = [shown(float(strengths.sum() / 2)) for strengths in (before, after)]
    if abs(after.sum() / before.sum() - 1) < 0.1:
        sentence = f"The weight per window stayed near {volumes[0]}"
    else:
        verb = "rose" if after.sum() > before.sum() else "fell"
        sentence = f"The weight per window {verb} from {volumes[0]} to {volumes[1]}"
    if (
        len(contrast.windows_after) * 2 <= len(contrast.windows_before)
        and len(contrast.windows_after) <= 2
    ):
        return f"{sentence}."  # in so few windows, many are silent by chance
    turnover = [
        f"{counted(int(count), 'vertex', 'vertices')} {verb}"
        for verb, count in (
            ("fell silent", np.count_nonzero(before[after == 0])),
            ("became active", np.count_nonzero(after[before == 0])),
        )
        if count
    ]
    return f"{sentence}; {listed(turnover)}." if turnover else f"{sentence}."


def who(contrast: Contrast) -> str:
    """The vertices and the edge that stand out, if any do."""
    if borders_on_silence(contrast):
        return ""
    if contrast.explanation.edges.empty:
        return "The two mean networks are alike."
    vertices = leading_vertices(contrast, _NAMED)
    share = vertices["score"].sum()
    if vertices.empty:
        return "No vertex stands out."
    if share < _SPREAD:
        half = int(contrast.explanation.vertices["score"].cumsum().searchsorted(0.5)) + 1
        return f"The change is spread widely: half of it falls on {half:,} vertices."
    names = listed([shortened(label, 40) for label in vertices["vertex"]])
    sentence = f"Most involved: {names}, with {percent(share)} of the change."
    for edge in leading_edges(contrast, 1).head(1).itertuples():
        ends = joined(contrast, shortened(edge.source, 40), shortened(edge.target, 40))
        kind = "arc" if contrast.before.directed else "edge"
        sentence += f" The leading {kind}, {ends}, {fate(edge.before, edge.after)}."
    return sentence


def joined(contrast: Contrast, *ends: str) -> str:
    """The ends of an edge, or of an arc."""
    return (" → " if contrast.before.directed else " – ").join(ends)


def turned(contrast: Contrast, is_the_finding: bool) -> str:
    """Who mostly sent before and mostly receives after, and the reverse.

    Unless direction `is_the_finding`, only the vertices that stand out anyway are named.
    """
    if not contrast.before.directed or borders_on_silence(contrast):
        return ""
    before, after = _sent_shares(contrast.before), _sent_shares(contrast.after)
    moves = (net_flow(contrast.after) - net_flow(contrast.before)) ** 2
    table = pd.DataFrame(
        {"vertex": pd.Series(contrast.before.labels, dtype=object), "score": moves}
    )
    table = table[moves > _NEGLIGIBLE**2 * moves.max()].sort_values("score", ascending=False)
    if not is_the_finding:
        table = table[table["vertex"].isin(leading_vertices(contrast, _NAMED)["vertex"].tolist())]
    turns = {
        "sender to receiver": (before >= _MOSTLY) & (after <= 1 - _MOSTLY),
        "receiver to sender": (before <= 1 - _MOSTLY) & (after >= _MOSTLY),
    }
    sentences = []
    for turn, has_turned in turns.items():
        if names := [shortened(x, 40) for x in table["vertex"][has_turned[table.index]]]:
            sentences.append(f"{listed(names, _NAMED)} turned from {turn}.")
    return " ".join(sentences)


def _sent_shares(graph: Graph) -> Array:
    """Of each vertex's weight; a half for one that has none."""
    strengths = degrees(graph)
    halves = np.full(len(graph), 0.5)
    return np.divide(graph.adjacency.sum(axis=1), strengths, out=halves, where=strengths > 0)


def leading_groups(contrast: Contrast, groups: Groups, most: int) -> pd.DataFrame:
    """The pairs of groups whose weight rose most, and those whose weight fell most."""
    table = groups.changes(contrast.before, contrast.after)
    table = table[table["score"] > _NEGLIGIBLE**2 * table["score"].max()]
    return table.groupby(table["after"] > table["before"]).head(most)


def by_groups(contrast: Contrast, groups: Groups | None) -> str:
    """Within and between which groups the weight changed most."""
    if groups is None or borders_on_silence(contrast):
        return ""
    table = leading_groups(contrast, groups, _NAMED)
    rose = table["after"] > table["before"]
    parts = [
        f"{verb} most {listed([_pair_of_groups(contrast, row) for row in rows.itertuples()])}"
        for verb, rows in (("rose", table[rose]), ("fell", table[~rose]))
        if len(rows)
    ]
    return f"By group, the weight {'; it '.join(parts)}." if parts else ""


def _pair_of_groups(contrast: Contrast, row: Any) -> str:
    first, second = shortened(row.source), shortened(row.target)
    pair = (
        f"from {first} to {second}" if contrast.before.directed else f"between {first} and {second}"
    )
    where = f"within {first}" if row.source == row.target else pair
    return f"{where} ({shown(float(f'{row.before:.3g}'))} to {shown(float(f'{row.after:.3g}'))})"


def fate(before: float, after: float) -> str:
    """What became of an edge with these weights."""
    if not before or not after:
        return "appeared" if after else "vanished"
    return "grew" if after > before else "weakened"
