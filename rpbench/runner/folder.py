"""The run folder, which is a released format. docs/runs.md describes it."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import yaml

import rpbench
from rpbench.evaluation.tuning import point_of
from rpbench.experiments.comparison.leaderboard.comparisons import AGAINST, ROLE, SUBJECT
from rpbench.foundation.errors import InputError, notice
from rpbench.foundation.files import replacing, write_atomically
from rpbench.runner.circumstances import circumstances

FORMAT = 1  # the version of the run folder that is written
STORE = "store.sqlite"
#: In the rows of a multirun, the column that marks a task which an earlier run has too.
REPEAT = "repeat"
RESULT_FILES = ("results.parquet", "config.yaml", "run.json")
_LAST_COLUMNS = {"seed": int, "value": float, "seconds": float, "status": str, "reason": str}
_ARROW = {bool: pa.bool_(), int: pa.int64(), float: pa.float64(), str: pa.string()}


@dataclass
class Run:
    folder: Path
    record: dict[str, Any]
    results: pd.DataFrame

    @property
    def has_stored_scores(self) -> bool:
        """Whether it is a scorecard that is about its own metrics alone, and not about claims."""
        return bool(self.record.get("scorecard", {}).get("stored"))

    def finished(self) -> pd.DataFrame:
        """Those of the `distinct_rows` whose tasks succeeded."""
        return self.distinct_rows[self.distinct_rows["status"] == "ok"]

    def unfinished(self) -> pd.DataFrame:
        return self.distinct_rows[self.distinct_rows["status"] != "ok"]

    @cached_property
    def distinct_rows(self) -> pd.DataFrame:
        """Each task's rows once, with their experiment's module and their metric's role."""
        rows = self.results[~self.results[REPEAT]] if REPEAT in self.results else self.results
        rows = rows.assign(module=rows["experiment"].map(self.record["experiments"]))
        if (scorecard := self.record.get("scorecard")) and "metric" in rows:
            roles = dict.fromkeys(scorecard["against"], AGAINST)
            roles |= dict.fromkeys(scorecard["metrics"], SUBJECT)
            own = rows.loc[rows["metric_own"].eq(True).fillna(False), "metric"].unique()
            roles |= {name: roles.get(point_of(name)[0]) for name in own}
            rows[ROLE] = rows["metric"].map(roles)
        return rows


def check_format(path: Path, version: Any) -> None:
    if not isinstance(version, int) or version > FORMAT:
        raise InputError(
            f"{path} has format version {version}, from a newer rpbench; this one "
            f"({rpbench.__version__}) reads up to version {FORMAT}. Upgrade rpbench."
        )


def _record(folder: Path) -> dict[str, Any]:
    try:
        record = json.loads((folder / "run.json").read_text("utf-8"))
        version = record["format_version"]
    except (FileNotFoundError, NotADirectoryError):
        begun = (folder / STORE).exists()
        unfinished = " Its run is unfinished: the same command resumes it." if begun else ""
        raise InputError(
            f"{folder} holds no finished run: it has no run.json.{unfinished}"
        ) from None
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{folder / 'run.json'} is damaged, or is not rpbench's.") from None
    check_format(folder, version)
    return record


def open_run(folder: Path) -> Run:
    record = _record(folder)
    try:
        return Run(folder, record, pd.read_parquet(folder / "results.parquet"))
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {folder / 'results.parquet'}: {error}") from None


def check_folder(folder: Path) -> None:
    """Refuse a folder that a newer rpbench wrote, which not even --force may replace."""
    try:
        version = json.loads((folder / "run.json").read_text("utf-8"))["format_version"]
    except (OSError, ValueError, KeyError, TypeError):
        return
    check_format(folder, version)


def write_run(
    folder: Path,
    rows: Callable[[], Iterator[dict[str, Any]]],
    config: dict[str, Any],
    facts: dict[str, Any],
) -> None:
    """Replace the folder's results. `facts` go into its record, and hold the fingerprint."""
    _keep_earlier_results(folder, facts["fingerprint"])
    _write_results(folder / "results.parquet", rows)
    write_atomically(
        folder / "config.yaml", yaml.safe_dump(config, sort_keys=False, allow_unicode=True)
    )
    record = {"format_version": FORMAT, **facts, **circumstances()}
    write_atomically(folder / "run.json", json.dumps(record, indent=2) + "\n")


def _keep_earlier_results(folder: Path, fingerprint: str) -> None:
    """The store cannot bring back the results of other code, so they get a folder of their own."""
    try:
        record = _record(folder)
    except InputError:
        return
    if record.get("fingerprint") == fingerprint:
        return
    earlier = folder / "earlier" / re.sub(r"\W", "-", str(record.get("finished"))[:19])
    if (earlier / "run.json").exists():  # a run that was stopped at this point kept them already
        return
    for name in ("claims.csv", *RESULT_FILES):
        if (folder / name).exists():
            write_atomically(earlier / name, (folder / name).read_bytes())
    notice(f"The results that other code left in {folder} are kept in {earlier}.")


def _write_results(path: Path, rows: Callable[[], Iterator[dict[str, Any]]]) -> None:
    """One pass finds the columns and their types, and a second streams the rows."""
    seen: dict[str, set[type]] = {"experiment": {str}, "task": {str}}
    for row in rows():
        for name, value in row.items():
            seen.setdefault(name, set()).add(type(value))
    kinds = {name: _common(types) for name, types in seen.items() if name not in _LAST_COLUMNS}
    kinds |= _LAST_COLUMNS
    schema = pa.schema([(name, _ARROW[kind]) for name, kind in kinds.items()])
    remaining = rows()
    with (
        replacing(path) as temporary,
        pq.ParquetWriter(temporary, schema, compression="zstd") as writer,
    ):
        while chunk := list(islice(remaining, 10_000)):
            columns = [[_as(kind, row.get(name)) for row in chunk] for name, kind in kinds.items()]
            writer.write_table(pa.table(columns, schema=schema))


def _common(types: set[type]) -> type:
    types = types - {type(None)}
    if types in ({bool}, {int}):
        return types.pop()
    return float if types <= {int, float} else str


def _as(kind: type, value: Any) -> Any:
    if value is None or type(value) is kind:
        return value
    return json.dumps(value) if kind is str else kind(value)
