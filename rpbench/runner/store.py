"""Every outcome that a folder has seen, each stored in its own transaction as it arrives."""

import json
import pickle
import sqlite3
from collections.abc import Container, Iterable, Iterator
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
CREATE TEMP TABLE lent (key TEXT PRIMARY KEY, status, rows, seconds, reason);
"""
_PENDING = (
    "NOT EXISTS (SELECT 1 FROM outcomes o WHERE o.key = plan.key AND status = 'ok') "
    "AND key NOT IN (SELECT key FROM lent)"
)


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
                batch = f"{experiment} {task.function.__name__} {task._batch or key}"
                yield key, json.dumps(columns), pickle.dumps(task), task.exclusive, batch

        with self._db:
            self._db.execute("BEGIN")
            self._db.executemany("INSERT INTO plan VALUES (NULL, ?, ?, ?, ?, ?)", entries())

    def counts(self) -> tuple[int, int]:
        """The planned tasks, and those of them that have yet to succeed."""
        return self._db.execute(
            f"SELECT count(*), coalesce(sum({_PENDING}), 0) FROM plan"
        ).fetchone()

    def pending(self, exclusive: bool, among: Container[str] | None = None) -> Iterator[Batch]:
        """Neighbours with one seed, other than 0, draw the same graphs, so they form a batch.

        `among` has the keys to choose from.
        """

        def pages() -> Iterator[tuple[Any, ...]]:
            query = (
                "SELECT position, batch, key, task FROM plan WHERE position > ? AND exclusive "
                f"= ? AND {_PENDING} LIMIT 500"
            )
            last = 0
            while page := self._db.execute(query, (last, exclusive)).fetchall():
                yield from (entry for entry in page if among is None or entry[2] in among)
                last = page[-1][0]

        for _, entries in groupby(pages(), lambda entry: (entry[1], entry[0] // 1000)):
            yield [(key, task) for *_, key, task in entries]

    def save(self, key: str, outcome: Outcome) -> None:
        self._db.execute("INSERT OR REPLACE INTO outcomes VALUES (?, ?, ?, ?, ?)", (key, *outcome))

    def outcome(self, key: str) -> Outcome | None:
        query = "SELECT status, rows, seconds, reason FROM outcomes WHERE key = ?"
        found = self._db.execute(query, (key,)).fetchone()
        return found and Outcome(*found)

    def has_succeeded(self, key: str) -> bool:
        outcome = self.outcome(key)
        return outcome is not None and outcome.status == "ok"

    def lend(self, key: str, outcome: Outcome) -> None:
        """Let an outcome from elsewhere stand for a task that has not succeeded, in this run."""
        if not self.has_succeeded(key):
            self._db.execute("INSERT OR REPLACE INTO lent VALUES (?, ?, ?, ?, ?)", (key, *outcome))

    def withdraw(self, key: str) -> None:
        self._db.execute("DELETE FROM lent WHERE key = ?", (key,))

    def rows(self) -> Iterator[Row]:
        """The tidy rows of the plan, in its order."""
        query = (
            "SELECT columns, lent.*, outcomes.* FROM plan LEFT JOIN lent USING (key) "
            "LEFT JOIN outcomes ON outcomes.key = plan.key ORDER BY position"
        )
        for columns, *both in self._db.execute(query):
            key, status, rows, seconds, reason = both[:5] if both[0] else both[5:]
            if key is None:
                continue
            shared = json.loads(columns) | {"seconds": seconds, "status": status, "reason": reason}
            for row in json.loads(rows) or [{}]:
                yield shared | row
