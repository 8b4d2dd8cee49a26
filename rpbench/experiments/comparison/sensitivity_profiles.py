"""The profiles that the rows of `sensitivity` give: as tables, as figures, and in words."""

import json

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from rpbench.evaluation.methods import QUICK_METRICS
from rpbench.evaluation.standings import CaseScores
from rpbench.evaluation.thresholds import DETECTED, STRENGTHS, DetectionCurve, curve_scores
from rpbench.experiments.base import NoData, own_metrics, select_rows
from rpbench.experiments.support.caching import once_per_rows
from rpbench.metrics import METRICS
from rpbench.report import style
from rpbench.report.text import listed

_KEY = ["metric", "graph", "change"]
_MOST_PROFILES = 20  # in the main figure
_MOST_CURVES = 6  # in a panel
_NEVER = 2.0  # where a threshold beyond the full strength is drawn, and how it is averaged
GRAPH_TITLES = {
    "sparse": "Sparse model",
    "dense": "Dense model",
    "les_miserables": "Les Misérables",
    "karate": "Karate club",
}
#: What each kind of change is called within a sentence.
IN_WORDS = {
    "rewire": "rewired edges",
    "bridges": "lost bridges",
    "merge": "merging communities",
    "hub": "a lost hub",
    "clique": "a new clique",
    "triangles": "new triangles",
    "assortativity": "growing assortativity",
    "weights": "shuffled weights",
    "geometry": "shifted geometry",
}


def detection_curves(results: pd.DataFrame) -> dict[tuple[str, str, str], DetectionCurve]:
    rows = select_rows(results, task="detect").drop_duplicates(_KEY)
    places = rows.set_index(_KEY)["places"]
    return {key: DetectionCurve(np.array(json.loads(text))) for key, text in places.items()}


def case_scores(results: pd.DataFrame) -> CaseScores:
    """Each trial's part in the mean AUC. Every graph and kind of change weighs the same."""
    return curve_scores(detection_curves(results))


def thresholds(results: pd.DataFrame) -> pd.DataFrame:
    """The threshold of each metric, as a share of the full strength, with its 95 % interval; inf
    is never. Beside it stand about how many edges that alters, and the mean AUC."""
    rows = select_rows(results, task="detect").drop_duplicates(_KEY)
    return _thresholds(rows[["task", *_KEY, "places", "edges_altered", "value"]])


@once_per_rows
def _thresholds(rows: pd.DataFrame) -> pd.DataFrame:
    found = pd.DataFrame([curve.threshold() for curve in detection_curves(rows).values()])
    edge_counts = (found["threshold"] * rows["edges_altered"].to_numpy(float)).round()
    table = pd.concat([rows[_KEY].reset_index(drop=True), found], axis=1)
    return table.assign(edges=edge_counts, auc=rows["value"].to_numpy())


def most_sensitive(results: pd.DataFrame) -> pd.DataFrame:
    """For each kind of change on each graph, the metric with the lowest threshold, and the others
    whose thresholds lie within its 95 % interval. Where it says none, no metric detects it."""
    rows = []
    for (change, graph), part in thresholds(results).groupby(["change", "graph"], sort=False):
        seeing = part[np.isfinite(part["threshold"])]
        seeing = seeing.sort_values(["threshold", "auc"], ascending=[True, False])
        row = {"change": change, "graph": graph, "best": "none", "threshold": np.inf, "close": ""}
        if len(seeing):
            best, others = seeing.iloc[0], seeing.iloc[1:]
            close = ", ".join(others.loc[others["threshold"] <= best["high"], "metric"])
            row |= {"best": best["metric"], "threshold": best["threshold"], "close": close}
        rows.append(row)
    return pd.DataFrame(rows)


def _best_first(table: pd.DataFrame) -> list[str]:
    """The metrics by their mean AUC, where a skipped kind counts as chance."""
    aucs = table.pivot(index="metric", columns=["graph", "change"], values="auc").fillna(0.5)
    return aucs.mean(axis=1).sort_values(ascending=False, kind="stable").index.tolist()


def profiles(results: pd.DataFrame) -> Figure:
    """What each metric sees. A cell has the least strength of a change, in per cent, that the
    metric tells from noise, so darker is more sensitive. A dash is never, and a grey cell was
    skipped. Of many metrics, it shows yours and fifteen quick ones."""
    table = _of_few_metrics(results)
    return _heat_maps(table, table["graph"].unique()[:2].tolist(), own_metrics(results))


def _of_few_metrics(results: pd.DataFrame) -> pd.DataFrame:
    """The `thresholds`. Of many metrics, the user's and the quick ones, unless some were chosen."""
    table = thresholds(results)
    if table["metric"].nunique() <= _MOST_PROFILES or style.has_choice():
        return table
    few = table[table["metric"].isin([*QUICK_METRICS, *own_metrics(results)])]
    return few if len(few) else table


def all_profiles(results: pd.DataFrame) -> Figure:
    """The same thresholds for every metric, on every graph."""
    table = thresholds(results)
    graphs = table["graph"].unique().tolist()
    if len(graphs) <= 2 and table["metric"].nunique() <= _MOST_PROFILES:
        raise NoData("the first figure has them all")
    return _heat_maps(table, graphs, own_metrics(results))


def _heat_maps(table: pd.DataFrame, graphs: list[str], own: list[str]) -> Figure:
    metrics = style.chosen_names(_best_first(table))
    if not metrics:
        raise style.NothingChosen
    height = 1.25 * style.line_height(style.small()) * len(metrics)
    titles = [each if style.has_label(each) else GRAPH_TITLES.get(each, each) for each in graphs]
    figure, axes = style.panels(titles, columns=2, height=height + 1.4, width=4.2)
    shades = mpl.colormaps["Blues_r"].with_extremes(bad="#dddddd")
    colours = mpl.cm.ScalarMappable(LogNorm(STRENGTHS[0], _NEVER), shades)
    for ax, graph in zip(axes, graphs, strict=True):
        part = table[(table["graph"] == graph) & table["metric"].isin(metrics)]
        cells = part.pivot(index="metric", columns="change", values="threshold")
        _draw_profiles(ax, cells.reindex(metrics, columns=table["change"].unique()), colours, own)
        style.needs_height(ax, height)
        style.record(ax, part)
    label = "Least strength that is told from noise"
    ticks = {"ticks": STRENGTHS, "format": PercentFormatter(1, decimals=0)}
    bar = style.colour_bar(figure, colours, axes, label, **ticks)
    bar.minorticks_off()
    bar.ax.set_xlim(STRENGTHS[0], STRENGTHS[-1])
    return figure


def _draw_profiles(
    ax: Axes, cells: pd.DataFrame, colours: mpl.cm.ScalarMappable, own: list[str]
) -> None:
    notes = cells.map(lambda x: "–" if np.isinf(x) else f"{100 * x:.0f}")
    style.draw_cells(ax, cells.clip(upper=_NEVER), notes, colours)
    ax.set_xticks(range(cells.shape[1]), map(style.title, cells.columns), rotation=90)
    ax.set_yticks(range(len(cells)), map(style.title, cells.index))
    ax.invert_yaxis()
    ax.minorticks_off()
    ax.tick_params(length=0, labelsize=style.small())
    for label, name in zip(ax.get_yticklabels(), cells.index, strict=True):
        if name in own:
            label.set(color=style.RED, weight="bold")
    if (place := ax.get_subplotspec()) and not place.is_first_col():
        ax.tick_params(labelleft=False)


def curves(results: pd.DataFrame) -> Figure:
    """How surely each change is told from noise as it grows, on the first graph. The threshold is
    where a curve reaches the dotted line. It shows your metrics, and some that lead on a kind."""
    rows = select_rows(results, task="detect")
    rows = rows[rows["graph"] == rows["graph"].iloc[0]]
    table = _of_few_metrics(results).merge(rows[_KEY].drop_duplicates())
    metrics = style.chosen_names(_best_first(table))
    if not style.has_choice():
        leaders = table.loc[table.groupby("change")["auc"].idxmax(), "metric"]
        wanted = [*own_metrics(results), *leaders.value_counts().index, *metrics]
        metrics = list(dict.fromkeys(wanted))[:_MOST_CURVES]
    found = detection_curves(rows)
    changes = table["change"].unique().tolist()
    figure, axes = style.panels(changes, columns=3, height=1.9, width=2.4)
    for ax, change in zip(axes, changes, strict=True):
        for metric in metrics:
            if curve := found.get((metric, rows["graph"].iloc[0], change)):
                ax.plot(STRENGTHS, curve.aucs, **style.curve(metric, len(STRENGTHS)))
        ax.axhline(DETECTED, color=style.GREY, linestyle=":", linewidth=0.8)
        ax.set(xscale="log", xlabel="Strength", ylabel="AUC")
        ax.set_ylim(min(ax.get_ylim()[0], 0.45), 1.03)
        ax.set_xticks([1 / 16, 1 / 4, 1], ["6%", "25%", "100%"])
        ax.minorticks_off()
    style.legend(figure)
    return figure


def summary(results: pd.DataFrame) -> list[str]:
    """Which metric is the most sensitive to each kind of change, in a few sentences.

    A kind's leader has the lowest geometric mean of its thresholds over the graphs.
    """
    table = thresholds(results)
    logs = table.assign(log=np.log(table["threshold"].clip(upper=_NEVER)))
    logs = logs.pivot(index="metric", columns=["change", "graph"], values="log")
    if len(logs) < 2:
        return []
    means = logs.fillna(np.log(_NEVER)).T.groupby("change", sort=False).mean()
    is_seen = np.isfinite(table["threshold"]).groupby(table["change"]).any()
    kinds: dict[str, list[str]] = {}
    for change, metric in means[is_seen[means.index]].idxmin(axis=1).items():
        kinds.setdefault(metric, []).append(IN_WORDS.get(change, change))
    sentences = ["No one metric sees every kind of change first."] * (len(kinds) > 1)
    for metric, seen in sorted(kinds.items(), key=lambda item: -len(item[1])):
        title = METRICS[metric].title if metric in METRICS else metric
        sentences.append(f"{title} is the most sensitive to {listed(seen, len(seen))}.")
    if unseen := [IN_WORDS.get(change, change) for change in is_seen.index[~is_seen]]:
        sentences.append(f"None of the metrics detects {listed(unseen, len(unseen))}.")
    return sentences
