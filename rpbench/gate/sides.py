"""The two versions that the gate compares, each in its own process."""

import io
import subprocess
import tarfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rpbench.foundation.child import Child, ChildDiedError
from rpbench.gate import probe

#: Seconds in which a side may remove the files of its last case.
_TIDYING_SECONDS = 2


class Unmeasured(Exception):
    """A side could not give a figure."""


def git(folder: Path, *arguments: str) -> bytes:
    try:
        done = subprocess.run(["git", "-C", folder, *arguments], capture_output=True)
    except FileNotFoundError:
        raise Unmeasured("git is not installed") from None
    if done.returncode:
        raise Unmeasured(f"git says: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


def files_at(repository: Path, commit: str, folders: Sequence[str] = ()) -> dict[str, bytes]:
    """The files of a commit, by their paths."""
    archive = git(repository, "archive", "--end-of-options", commit, *folders)
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        regular = [(each.name, tar.extractfile(each)) for each in tar if each.isfile()]
        return {name: file.read() for name, file in regular if file}


@dataclass
class Side:
    """One version of the code.

    Attributes
    ----------
    suite, size
        The import path of the benchmarks, and which of each case's sizes to take.
    module, folder
        The module that is measured, and the folder from which it must come.
    path
        The folders that imports search first.
    """

    name: str
    suite: str
    size: int
    module: str
    folder: Path
    path: list[Path]
    environment: dict[str, str] = field(default_factory=dict)

    @contextmanager
    def started(self) -> Iterator["RunningSide"]:
        """A new process of this side, on one thread."""
        with Child(
            probe.Probe(self.suite, self.size),
            threads=1,
            path=self.path,
            environment={"PYTHONHASHSEED": "0"} | self.environment,
            carried=[probe.__name__],
        ) as child:
            yield RunningSide(self, child)
            with suppress(ChildDiedError, TimeoutError):
                child.call("close", limit=_TIDYING_SECONDS)


class RunningSide:
    """The parent's end of a side's process."""

    def __init__(self, side: Side, child: Child) -> None:
        self._side = side
        self._child = child

    def cases(self) -> list[str]:
        """Load the suite, and check that the side runs its own code."""
        found = self.ask("describe", self._side.module)
        if not Path(found["code"]).resolve().is_relative_to(self._side.folder.resolve()):
            raise Unmeasured(f"the {self._side.name} runs {found['code']}, not its own code")
        return found["cases"]

    def ask(self, *request: str) -> Any:
        try:
            result, error = self._child.call(*request)
        except ChildDiedError:
            self._child.close()  # a new process would not have the suite loaded
            raise Unmeasured(f"the process of the {self._side.name} died") from None
        if error:
            raise Unmeasured(f"in the {self._side.name}, {error}")
        return result
