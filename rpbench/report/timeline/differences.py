"""How two stretches of a series differ, in plain sentences."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from rpbench.foundation.arrays import Array
from rpbench.graph import Graph, degrees, total_weight
from rpbench.report.text import listed, shown
from rpbench.report.timeline.contrasts import Contrast
from rpbench.report.timeline.groups import Groups
from rpbench.report.timeline.parts import Junction
from rpbench.report.timeline.words import WindowNames, percent, shortened, vertex_count
from rpbench.temporal.views.summaries import net_flow

_NAMED = 3  # vertices in one sentence
_NEGLIGIBLE = 0.25  # of the leading score: what has less is not marked
_STANDS_OUT = 2.0  # times the score of the row that a quarter of all rows lie above
_BEYOND_ITS_WEIGHT = 1.5  # times a vertex's share of the weight, on its quieter side
_SPREAD = 0.1  # if the named vertices hold a smaller share, they are not said to have made it
_MANY = 10  # vertices, on which half of a change must fall for it to be spread widely
_MOSTLY = 0.6  # of its weight, which a sender sends
_STEADY = 0.1  # a smaller relative change in the weight is not told as one
_SILENT = 0.02  # of the other side's weight


def borders_on_silence(contrast: Contrast) -> bool:
    """Whether one side has next to no weight, and not because the other holds a flood."""
    quiet, busy = sorted(map(total_weight, (contrast.before, contrast.after)))
    return quiet <= _SILENT * busy and contrast.flood is None


def leading(ranked: pd.DataFrame, most: int, among: int | None = None) -> pd.DataFrame:
    """The first rows of a table of scores, as far as they stand out `among` so many."""
    scores = ranked["score"].to_numpy()
    place = max((len(scores) if among is None else among) // 4, 4)
    ordinary = scores[place] if place < len(scores) else 0.0
    top = ranked.head(most)
    return top[top["score"] > max(_NEGLIGIBLE * top["score"].max(), _STANDS_OUT * ordinary)]


def leading_vertices(contrast: Contrast, most: int) -> pd.DataFrame:
    """None stand out beside a silence, where every vertex comes or goes.

    Nor does a hub that has no larger share of the change than it has of the weight.
    """
    ranked = contrast.explanation.vertices
    strengths = degrees(contrast.before), degrees(contrast.after)
    shares = np.minimum(*(each / (each.sum() or 1.0) for each in strengths))
    share_of = dict(zip(contrast.before.labels, shares, strict=True))
    active = int(np.count_nonzero(sum(strengths)))
    found = leading(ranked, most * (not borders_on_silence(contrast)), active)
    usual = np.array([share_of[label] for label in found["vertex"]])
    return found[found["score"] > _BEYOND_ITS_WEIGHT * usual]


def leading_edges(contrast: Contrast, most: int) -> pd.DataFrame:
    """The first edges of each direction, so that a move shows where it led as well as whence."""
    ranked = contrast.explanation.edges
    counting = leading(ranked, len(ranked) * (not borders_on_silence(contrast)))
    return counting.groupby(counting["after"] > counting["before"]).head(most)


def details(contrast: Contrast, groups: Groups | None) -> str:
    """But for a flood, a change in volume or in variability is nobody's doing in particular."""
    causes = [_flood(contrast), *(_junction(contrast, each) for each in contrast.junctions)]
    is_explained = any(causes) or len(contrast.fell_silent) or len(contrast.became_active)
    names = ""
    if contrast.what not in ("volume", "variability") and not borders_on_silence(contrast):
        is_telling = not contrast.flood and len(leading_vertices(contrast, _NAMED))
        names = _who(contrast) if is_telling or not is_explained else ""
        names = f"{_turned(contrast)} {names}".strip()
    sentences = [_activity(contrast), *causes, _by_groups(contrast, groups), names]
    return " ".join(filter(None, sentences))


def sides(contrast: Contrast, names: WindowNames) -> tuple[str, str]:
    """Which windows are compared."""
    stretches = contrast.stretches
    before, after = names.of_windows(stretches.before), names.of_windows(stretches.after)
    if stretches.is_in_phase:
        ends = names.times[stretches.before[[0, -1]]]
        before = f"the same time in other cycles ({names.between(*ends)})"
    return before, after


def _activity(contrast: Contrast) -> str:
    """How much busier or quieter the network became, and who came or went."""
    before, after = total_weight(contrast.before), total_weight(contrast.after)
    if not after:
        return "The network fell silent."
    if not before:
        active = vertex_count(len(contrast.became_active))
        return f"After a silence, {active} became active."
    is_steady = abs(after / before - 1) < _STEADY and contrast.what != "volume"
    if is_steady or shown(before) == shown(after):
        change = f"stayed near {shown(before)}"
    elif contrast.stretches.before[0] > contrast.stretches.after[0]:
        change = f"was {shown(after)}, against {shown(before)} later"
    else:
        change = f"{'rose' if after > before else 'fell'} from {shown(before)} to {shown(after)}"
    turnover = [
        f"{_counted_vertices(contrast, vertices)} {verb}"
        for verb, vertices in (
            ("fell silent", contrast.fell_silent),
            ("became active", contrast.became_active),
        )
        if len(vertices)
    ]
    return f"The weight per window {change}" + (f"; {listed(turnover)}." if turnover else ".")


def _counted_vertices(contrast: Contrast, positions: Array) -> str:
    """With their names, if they are few."""
    count = vertex_count(len(positions))
    return count if len(positions) > _NAMED else f"{count} ({listed(_names(contrast, positions))})"


def _names(contrast: Contrast, positions: Iterable[int]) -> list[str]:
    return [shortened(contrast.before.labels[position], 40) for position in positions]


def _flood(contrast: Contrast) -> str:
    if (flood := contrast.flood) is None:
        return ""
    kind = "arc" if contrast.before.directed else "edge"
    names = listed([joined(contrast, *_names(contrast, ends)) for ends in flood.carriers])
    if len(flood.carriers[0]) == 1:
        carriers = f"The {kind}s of {names}"
    else:
        carriers = f"The {kind}{'s' * (len(flood.carriers) > 1)} {names}"
    before, after = percent(flood.before), percent(flood.after)
    if contrast.stretches.is_shock:
        return f"{carriers} carried {after} of the weight, against {before} usually."
    return f"{carriers} carried {before} of the weight before, and {after} after."


def _junction(contrast: Contrast, junction: Junction) -> str:
    """Each part goes by its size, and its strongest vertices."""
    parts = [
        f"{vertex_count(len(part))} ({', '.join(_names(contrast, part[:2]))}, …)"
        for part in junction.parts
    ]
    count = {2: "Two", 3: "Three"}.get(len(parts), f"{len(parts):,}")
    event, verb = (
        ("joined", "rose") if junction.after > junction.before else ("split apart", "fell")
    )
    return (
        f"{count} parts {event}: {listed(parts, _NAMED)}. The share of their weight that runs "
        f"between them {verb} from {percent(junction.before)} to {percent(junction.after)}."
    )


def _who(contrast: Contrast) -> str:
    """The vertices and the edge that stand out, if any do."""
    if contrast.explanation.edges.empty:
        return "The two mean networks are alike."
    vertices = leading_vertices(contrast, _NAMED)
    share = vertices["score"].sum()
    if vertices.empty:
        return "No single vertex accounts for the change."
    half = int(contrast.explanation.vertices["score"].cumsum().searchsorted(0.5)) + 1
    if share < _SPREAD and half >= _MANY:
        return f"The change is spread widely: half of it falls on {vertex_count(half)}."
    names = listed([shortened(label, 40) for label in vertices["vertex"]])
    sentence = f"Most involved: {names}, with {percent(share)} of the change."
    for edge in leading_edges(contrast, 1).head(1).itertuples():
        ends = joined(contrast, shortened(edge.source, 40), shortened(edge.target, 40))
        kind = "arc" if contrast.before.directed else "edge"
        sentence += f" The leading {kind}, {ends}, {_fate(edge.before, edge.after)}."
    return sentence


def joined(contrast: Contrast, *ends: str) -> str:
    """The ends of an edge, or of an arc."""
    return (" → " if contrast.before.directed else " – ").join(ends)


def _turned(contrast: Contrast) -> str:
    """Who mostly sent before and mostly receives after, and the reverse.

    Unless direction is the finding, only the vertices that stand out anyway are named.
    """
    if not contrast.before.directed:
        return ""
    before, after = _sent_shares(contrast.before), _sent_shares(contrast.after)
    moves = (net_flow(contrast.after) - net_flow(contrast.before)) ** 2
    table = pd.DataFrame(
        {"vertex": pd.Series(contrast.before.labels, dtype=object), "score": moves}
    )
    table = table[moves > _NEGLIGIBLE**2 * moves.max()].sort_values("score", ascending=False)
    if contrast.what != "direction":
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


def _by_groups(contrast: Contrast, groups: Groups | None) -> str:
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


def _fate(before: float, after: float) -> str:
    """What became of an edge with these weights."""
    if not before or not after:
        return "appeared" if after else "vanished"
    return "grew" if after > before else "weakened"
