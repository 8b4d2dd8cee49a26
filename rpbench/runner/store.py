"""Every outcome that a folder has seen, each stored in its own transaction as it arrives."""

import json
import pickle
import sqlite3
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from rpbench.experiments.base import Row, Task
from rpbench.foundation.errors import InputError
from rpbench.runner.folder import FORMAT, check_format
from rpbench.runner.local import Batch
from rpbench.runner.worker import Outcome

_SCHEMA = f"""
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
PRAGMA user_version = {FORMAT};
CREATE TABLE IF NOT EXISTS outcomes (key TEXT PRIMARY KEY, status, rows, seconds, reason);
CREATE TEMP TABLE plan (position INTEGER PRIMARY KEY, key, columns, task, exclusive, batch);
"""
_PENDING = "NOT EXISTS (SELECT 1 FROM outcomes o WHERE o.key = plan.key AND status = 'ok')"


class Store:
    """The plan of the present run lives in a temporary table, so its size costs no memory."""

    def __init__(self, path: Path) -> None:
        self.parameters: dict[str, set[str]] = {}  # per experiment, the columns that name a task
        self._db = sqlite3.connect(path, isolation_level=None)
        # With one user the write-ahead log needs no shared memory, which network disks lack.
        self._db.execute("PRAGMA locking_mode = EXCLUSIVE")
        check_format(path, self._db.execute("PRAGMA user_version").fetchone()[0] or FORMAT)
        tables = self._db.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        if tables and ("outcomes",) not in tables:
            raise InputError(f"{path} is not rpbench's. Choose another output=.")
        self._db.executescript(_SCHEMA)

    def close(self) -> None:
        self._db.close()

    def plan(self, experiment: str, tasks: Iterable[tuple[str, Task]]) -> None:
        """Add an experiment's tasks: all of them or, if they raise, none."""

        def entries() -> Iterator[tuple[Any, ...]]:
            for key, task in tasks:
                columns = {"experiment": experiment} | task.columns()
                self.parameters.setdefault(experiment, set()).update(columns)
                batch = f"{experiment} {task.function.__name__} {task.seed or key}"
                yield key, json.dumps(columns), pickle.dumps(task), task.exclusive, batch

        with self._db:
            self._db.execute("BEGIN")
            self._db.executemany("INSERT INTO plan VALUES (NULL, ?, ?, ?, ?, ?)", entries())

    def counts(self) -> tuple[int, int]:
        """The planned tasks, and those of them that have yet to succeed."""
        return self._db.execute(
            f"SELECT count(*), coalesce(sum({_PENDING}), 0) FROM plan"
        ).fetchone()

    def pending(self, exclusive: bool) -> Iterator[Batch]:
        """Neighbours with one seed, other than 0, draw the same graphs, so they form a batch."""

        def pages() -> Iterator[tuple[Any, ...]]:
            query = (
                "SELECT position, batch, key, task FROM plan WHERE position > ? AND exclusive "
                f"= ? AND {_PENDING} LIMIT 500"
            )
            last = 0
            while page := self._db.execute(query, (last, exclusive)).fetchall():
                yield from page
                last = page[-1][0]

        for _, entries in groupby(pages(), lambda entry: (entry[1], entry[0] // 1000)):
            yield [(key, task) for *_, key, task in entries]

    def save(self, key: str, outcome: Outcome) -> None:
        self._db.execute("INSERT OR REPLACE INTO outcomes VALUES (?, ?, ?, ?, ?)", (key, *outcome))

    def rows(self) -> Iterator[Row]:
        """The tidy rows of the plan, in its order."""
        query = (
            "SELECT columns, status, rows, seconds, reason FROM plan JOIN outcomes USING "
            "(key) ORDER BY position"
        )
        for columns, status, rows, seconds, reason in self._db.execute(query):
            shared = json.loads(columns) | {"seconds": seconds, "status": status, "reason": reason}
            for row in json.loads(rows) or [{}]:
                yield shared | row
