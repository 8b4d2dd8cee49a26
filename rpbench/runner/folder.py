"""The run folder, which is a released format. docs/runs.md describes it."""

import json
import platform
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib import metadata
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd
import psutil
import pyarrow as pa
import pyarrow.parquet as pq
import yaml
from filelock import FileLock, Timeout

import rpbench
from rpbench.errors import InputError
from rpbench.files import replacing, write_atomically
from rpbench.resources import cores

FORMAT = 1
STORE = "store.sqlite"
_LAST_COLUMNS = {"seed": int, "value": float, "seconds": float, "status": str, "reason": str}
_ARROW = {bool: pa.bool_(), int: pa.int64(), float: pa.float64(), str: pa.string()}
_PACKAGES = ("numpy", "scipy", "numba", "pyamg", "networkx", "pandas", "netrd", "networkit")


@dataclass
class Run:
    folder: Path
    record: dict[str, Any]
    results: pd.DataFrame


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
        unfinished = (
            " Its run is unfinished: the same command resumes it." * (folder / STORE).exists()
        )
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


@contextmanager
def claim(folder: Path) -> Iterator[None]:
    """Hold a folder for one run. A killed run's lock dies with it."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Choose a folder with output=.")
    if (folder / "run.json").exists():
        _record(folder)
    elif not (folder / STORE).exists():
        for name in ("config.yaml", "results.parquet", "claims.csv", "report.html"):
            if (folder / name).exists():
                raise InputError(
                    f"{folder} is no run folder, and its {name} would be lost. Choose "
                    "another output=."
                )
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / ".lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(
            f"Another run is using {folder}. Wait for it, or choose another output=."
        ) from None
    try:
        yield
    finally:
        lock.release()


def write_run(
    folder: Path,
    rows: Callable[[], Iterator[dict[str, Any]]],
    config: dict[str, Any],
    facts: dict[str, Any],
) -> None:
    _write_results(folder / "results.parquet", rows)
    write_atomically(
        folder / "config.yaml", yaml.safe_dump(config, sort_keys=False, allow_unicode=True)
    )
    record = {"format_version": FORMAT, **facts, **_circumstances()}
    write_atomically(folder / "run.json", json.dumps(record, indent=2) + "\n")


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
    return next(
        (kind for kind in (bool, int) if types == {kind}), float if types <= {int, float} else str
    )


def _as(kind: type, value: Any) -> Any:
    if value is None or type(value) is kind:
        return value
    return json.dumps(value) if kind is str else kind(value)


def _circumstances() -> dict[str, Any]:
    versions = {"rpbench": rpbench.__version__, "python": platform.python_version()}
    for name in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    processor = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(
            line.partition(":")[2].strip() for line in lines if line.startswith("model name")
        )
    hardware = {
        "processor": processor,
        "cores": cores(),
        "memory_gb": round(psutil.virtual_memory().total / 1e9),
        "system": platform.system(),
    }
    finished = datetime.now(UTC).isoformat(timespec="seconds")
    return {"finished": finished, "commit": _commit(), "versions": versions, "hardware": hardware}


def _commit() -> str | None:
    """The commit of a checkout, or of an install from a git URL."""
    root = Path(rpbench.__file__).parents[1]
    with suppress(OSError, subprocess.CalledProcessError, metadata.PackageNotFoundError):
        if (root / ".git").exists():
            command = [
                "git",
                "-C",
                str(root),
                "describe",
                "--always",
                "--dirty",
                "--abbrev=40",
                "--exclude=*",
            ]
            return subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL).strip()
        origin = json.loads(metadata.distribution("rpbench").read_text("direct_url.json") or "{}")
        return origin.get("vcs_info", {}).get("commit_id")
    return None
