"""Series whose published files are no edge lists. A manifest names its recipe."""

import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from rpbench.foundation.errors import UnavailableError

_COLUMNS = ["source", "target", "time", "weight"]
_FEWEST_VOTES = 5  # that two states must have in common
_FIRST_ASSEMBLY = 1946


def _r_table(path: Path) -> pd.DataFrame:
    try:
        import rdata
    except ImportError:
        raise UnavailableError(f"Reading {path.name} takes rpbench's extra 'events'.") from None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of R's classes that have no counterpart
        (table,) = rdata.read_rda(path).values()
    return table.rename(columns=str)


def _counted(sources: pd.Series, targets: pd.Series, times: pd.Series) -> pd.DataFrame:
    rows = pd.DataFrame({"source": sources, "target": targets, "time": times})
    return rows.groupby(_COLUMNS[:3]).size().reset_index(name="weight")


def _pairs(matrix: np.ndarray, labels: pd.Index, time: object) -> pd.DataFrame:
    """The positive entries above the diagonal."""
    u, v = np.nonzero(np.triu(matrix > 0, 1))
    columns = (labels[u], labels[v], time, matrix[u, v])
    return pd.DataFrame(dict(zip(_COLUMNS, columns, strict=True)))


def voting_alike(folder: Path) -> pd.DataFrame:
    """For each General Assembly, the share of their common roll calls on which two states agree."""
    votes = _r_table(folder / "un_votes.rda")
    calls = _r_table(folder / "un_roll_calls.rda")
    session = dict(zip(calls["rcid"], calls["session"], strict=True))
    tables = []
    for number, cast in votes.groupby(votes["rcid"].map(session)):
        cast = cast.drop_duplicates(["rcid", "country"]).assign(vote=cast["vote"].cat.codes)
        ballots = cast.pivot(index="country", columns="rcid", values="vote")
        choices = [(ballots == choice).to_numpy(float) for choice in range(3)]
        present = np.sum(choices, axis=0)
        common = present @ present.T
        alike = np.sum([each @ each.T for each in choices], axis=0)
        shares = alike * (common >= _FEWEST_VOTES) / np.maximum(common, 1)
        tables.append(_pairs(shares, ballots.index, _FIRST_ASSEMBLY - 1 + int(number)))
    return pd.concat(tables)


def league_matches(path: Path) -> pd.DataFrame:
    matches = _r_table(path)
    return _counted(matches["home"], matches["visitor"], matches["Season"].astype(int))


def international_matches(path: Path) -> pd.DataFrame:
    matches = pd.read_csv(path)
    return _counted(matches["home_team"], matches["away_team"], matches["date"].str[:4].astype(int))


def monthly_correlations(path: Path) -> pd.DataFrame:
    """Of daily log returns. Negative ones are dropped."""
    returns = np.log(pd.read_csv(path, index_col=0, parse_dates=True)).diff().dropna()
    months = returns.groupby(pd.Grouper(freq="MS"))
    return pd.concat(_pairs(days.corr().to_numpy(), returns.columns, at) for at, days in months)


def departures(path: Path) -> pd.DataFrame:
    flights = _r_table(path).dropna(subset="dep_time")
    days = pd.to_datetime(flights[["year", "month", "day"]].astype(int))
    return _counted(flights["origin"], flights["dest"], days)


def log_of(recipe: str | None, path: Path) -> Path | pd.DataFrame:
    """What `read_snapshots` takes for a data set at this path."""
    return path if recipe is None else _RECIPES[recipe](path)


_RECIPES: dict[str, Callable[[Path], pd.DataFrame]] = {
    recipe.__name__: recipe
    for recipe in (
        voting_alike,
        league_matches,
        international_matches,
        monthly_correlations,
        departures,
    )
}
