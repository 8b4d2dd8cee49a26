"""Pictures of the distances between graphs: as points in the plane, and as a matrix."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rpbench.evaluation.ranking_tasks import evenly_spaced
from rpbench.foundation.arrays import Array
from rpbench.report import style
from rpbench.report.text import plain, shown
from rpbench.report.timeline.words import shortened

MOST_CLASSES = 16  # that a picture names


def classical_scaling(distances: Array) -> tuple[Array, Array]:
    """Points in the plane that keep the distances best, and each axis's share of the spread.

    >>> points, shares = classical_scaling(np.array([[0.0, 3, 4], [3, 0, 5], [4, 5, 0]]))
    >>> round(float(np.linalg.norm(points[1] - points[2])), 6), round(float(shares.sum()), 6)
    (5.0, 1.0)
    """
    unit = np.abs(distances).max() or 1.0
    squares = (distances / unit) ** 2
    gram = (squares.mean(axis=0) + squares.mean(axis=1)[:, None] - squares.mean() - squares) / 2
    values, vectors = np.linalg.eigh(gram)
    spread = values[::-1].clip(0)
    points = vectors[:, ::-1][:, :2] * np.sqrt(spread[:2]) * unit
    return points, spread[:2] / (spread.sum() or 1.0)


def class_map(points: Array, shares: Array, classes: pd.Series) -> Figure:
    figure, ax = _plane(points, shares, classes, "class")
    numbers, names = pd.factorize(classes)
    for number, name in enumerate(names):
        colour, marker = style.look(number)
        x, y = points[numbers == number].T
        ax.scatter(x, y, c=colour, marker=marker, alpha=0.75, label=short(name))
    if len(names) <= MOST_CLASSES:
        style.legend(figure)
    return figure


def number_map(points: Array, shares: Array, numbers: pd.Series) -> Figure:
    figure, ax = _plane(points, shares, numbers, "value")
    x, y = points.T
    figure.colorbar(ax.scatter(x, y, c=numbers.to_numpy(float), cmap="viridis"))
    return figure


def series_map(points: Array, shares: Array, times: pd.Series) -> Figure:
    figure, ax = _plane(points, shares, times, "time")
    x, y = points.T
    ax.plot(x, y, color="#dddddd", linewidth=0.6, zorder=0)
    dots = ax.scatter(x, y, c=np.arange(len(points)), cmap="viridis")
    ticks = evenly_spaced(len(times), 6)
    figure.colorbar(dots).set_ticks(ticks.tolist(), labels=list(map(short, times.iloc[ticks])))
    return figure


def matrix_figure(matrix: Array, labels: pd.Series, by_class: bool) -> Figure:
    figure = style.canvas(5.8, 3.0)
    ax = figure.add_subplot()
    between = matrix[~np.eye(len(matrix), dtype=bool)]
    low, high = np.quantile(between, [0.01, 0.98])
    image = ax.imshow(matrix, cmap="viridis", vmin=low, vmax=high, interpolation="nearest")
    style.colour_bar(figure, image, ax, "Distance", extend="both")
    style.record(ax, long_matrix(matrix, labels.index if by_class else labels))
    if by_class:
        _mark_classes(ax, labels)
    else:
        ticks = evenly_spaced(len(labels), 6)
        _set_ticks(ax, ticks, labels.iloc[ticks])
    return figure


def long_matrix(matrix: Array, names: Iterable[Any]) -> pd.DataFrame:
    """A row for each pair of graphs."""
    labels = pd.Series(list(names)).to_numpy()
    first, second = np.triu_indices(len(matrix), 1)
    return pd.DataFrame(
        {"first": labels[first], "second": labels[second], "distance": matrix[first, second]}
    )


def _mark_classes(ax: Axes, labels: pd.Series) -> None:
    starts = np.flatnonzero(~labels.duplicated())
    ends = np.append(starts[1:], len(labels))
    if len(starts) <= MOST_CLASSES:
        _set_ticks(ax, (starts + ends - 1) / 2, labels.iloc[starts])
        for start in starts[1:]:
            ax.axhline(start - 0.5, color="white", linewidth=0.8)
            ax.axvline(start - 0.5, color="white", linewidth=0.8)


def _set_ticks(ax: Axes, places: Array, labels: pd.Series) -> None:
    texts = list(map(short, labels))
    ax.set_xticks(places, texts, size=style.small())
    ax.set_yticks(places, texts, size=style.small())


def _plane(points: Array, shares: Array, labels: pd.Series, kind: str) -> tuple[Figure, Axes]:
    figure = style.canvas(6.2, 4.6, keep_shape=True)
    ax = figure.add_subplot(
        xlabel=f"First axis ({shares[0]:.0%})", ylabel=f"Second axis ({shares[1]:.0%})"
    )
    x, y = points.T
    style.record(
        ax, pd.DataFrame({"graph": list(labels.index), kind: labels.to_numpy(), "x": x, "y": y})
    )
    return figure, ax


def short(label: object, most: int = 24) -> str:
    return plain(shortened(shown(label).removeprefix("1970-01-01 "), most))  # times without a date
