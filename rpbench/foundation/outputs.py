"""Output folders: how every command claims one, and replaces only what it wrote itself.

A hidden ledger in the folder holds the checksum of each file that rpbench wrote there. A file that
the user has edited since then counts as theirs. A folder belongs to one command, and one process
at a time may write to it.
"""

import hashlib
import json
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

from rpbench.foundation.errors import InputError
from rpbench.foundation.files import watching_writes, write_atomically

LEDGER = ".rpbench-files"
_LOCK = ".rpbench-lock"

#: For each command, a file that no other one writes. Some releases let a command write over those
#: below it in this table, so a folder that has several of these belongs to the first.
_MARKS = {
    "run": "run.json",
    "timeline": "timeline.csv",
    "rank": "ranking.csv",
    "groups": "metrics.tex",
    "report --publish": "README.md",
}
#: What shows the command where no ledger does: after release 0.1, and in an unfinished run.
_SIGNATURES = [
    ("run", "run.json", rb'\{\s*"format_version"'),
    ("run", "store.sqlite", rb"(?s).*CREATE TABLE outcomes \(key"),
    ("run", "store.sqlite-wal", rb"(?s).*CREATE TABLE outcomes \(key"),
    ("timeline", "timeline.csv", rb"time,[^\n]*,p_value,alarm,"),
]
_MOST_BYTES = 1 << 24  # of a file that are read to recognise it

#: Tells whether release 0.1, which kept no ledger, wrote a file.
Recogniser = Callable[[Path], bool]


class OutputFolder:
    """A folder that a command is about to write to. Making one checks it, and writes nothing.

    A command does its work within `claimed`, and writes its files within `writing`.

    Parameters
    ----------
    path
        The folder, which need not exist.
    command
        Whose results go there.
    planned
        The files that the command may write, relative to the folder. Each is a glob pattern.
    inputs
        The files and folders that the command reads.
    force
        Replace the user's files too. Inputs and another command's results are never replaced.
    from_release
        Recognises the files of release 0.1. It is asked only if the folder has no ledger.
    released
        Patterns of further files that release 0.1 may have left, so that they can be removed.

    Raises
    ------
    InputError
        If writing there would lose anything but the same command's earlier results.
    """

    def __init__(
        self,
        path: Path,
        command: str,
        planned: Iterable[str],
        *,
        inputs: Iterable[str | Path] = (),
        force: bool = False,
        from_release: Recogniser | None = None,
        released: Iterable[str] = (),
    ) -> None:
        if any(each.exists() and not each.is_dir() for each in (path, *path.parents)):
            raise InputError(f"{path} is a file, or lies in one. Choose a folder for the output.")
        self.path = path
        self._command = command
        self._planned = list(planned)
        self._force = force
        self._from_release = from_release or (lambda _: False)
        self._released = list(released)
        self._written: set[str] = set()
        self._checksums: dict[str, set[str]] = {}
        self._refuse_inputs(inputs)
        self._check()

    @contextmanager
    def claimed(self) -> Iterator[Self]:
        """Keep every other command out of the folder for as long as the block runs."""
        with _locked(self.path):
            self._check()  # another command may have finished there since the first check
            yield self

    @contextmanager
    def writing(self, outdated: Iterable[str] = ()) -> Iterator[None]:
        """Record what the block writes through `rpbench.foundation.files`.

        If it succeeds, rpbench's own files that match `outdated`, and that it did not write again,
        are removed.
        """
        with watching_writes(self._record):
            yield
        for file in self._matching(outdated):
            if self._name(file) not in self._written and self._is_own(file):
                file.unlink()
        self._checksums = {
            name: {_checksum(self.path / name)}
            for name in self._checksums
            if self._is_own(self.path / name)
        }
        self._write_ledger()

    def _check(self) -> None:
        existing = self._matching(self._planned)
        if (self.path / LEDGER).exists():
            self._checksums = self._read_ledger()
        else:
            known = filter(self._from_release, existing | self._matching(self._released))
            self._checksums = {self._name(file): {_checksum(file)} for file in known}
        if (owner := self._owner()) not in (None, self._command):
            raise InputError(
                f"{self.path} holds another command's results: those of `rpbench {owner}`. Choose "
                "another folder; --force does not replace them."
            )
        self._refuse_foreign(existing)

    def _owner(self) -> str | None:
        """The command whose results lie in the folder."""
        found = {
            command for command, name, start in _SIGNATURES if begins_with(self.path / name, start)
        }
        if any((self.path / name).exists() for name in self._checksums):
            found |= {command for command, name in _MARKS.items() if name in self._checksums}
        return next((command for command in _MARKS if command in found), None)

    def _refuse_inputs(self, inputs: Iterable[str | Path]) -> None:
        at_risk = self._matching(self._planned)
        places = {self.path, *at_risk, *(file.parent for file in at_risk)}
        for source in inputs:
            if any(_same(place, source) for place in places):
                raise InputError(
                    f"The results would be written over or into {source}, which is an input. "
                    "Choose another folder; --force does not replace an input."
                )

    def _record(self, file: Path, replacement: Path) -> None:
        """Enter a file before it takes its place, so that a crash leaves it known."""
        if file.name == LEDGER or not file.is_relative_to(self.path):
            return
        if file.exists():
            self._refuse_foreign([file])
        self._written.add(self._name(file))
        self._checksums.setdefault(self._name(file), set()).add(_checksum(replacement))
        self._write_ledger()

    def _refuse_foreign(self, files: Iterable[Path]) -> None:
        foreign = sorted(self._name(file) for file in files if not self._is_own(file))
        if foreign and not self._force:
            more = f" and {len(foreign) - 5} more" if len(foreign) > 5 else ""
            raise InputError(
                f"{self.path} holds files that rpbench did not write, or that were edited since, "
                f"and that would be lost: {', '.join(foreign[:5])}{more}. Choose another folder, "
                "or pass --force to replace them."
            )

    def _is_own(self, file: Path) -> bool:
        checksums = self._checksums.get(self._name(file))
        return bool(checksums and file.is_file() and _checksum(file) in checksums)

    def _matching(self, patterns: Iterable[str]) -> set[Path]:
        return {file for pattern in patterns for file in self.path.glob(pattern)}

    def _name(self, file: Path) -> str:
        return file.relative_to(self.path).as_posix()

    def _read_ledger(self) -> dict[str, set[str]]:
        """A damaged ledger vouches for nothing."""
        with suppress(ValueError, TypeError, AttributeError):
            entries = json.loads((self.path / LEDGER).read_bytes())
            return {name: set(checksums) for name, checksums in entries.items()}
        return {}

    def _write_ledger(self) -> None:
        entries = {name: sorted(checksums) for name, checksums in sorted(self._checksums.items())}
        write_atomically(self.path / LEDGER, json.dumps(entries, indent=1) + "\n")


def begins_with(file: Path, pattern: bytes) -> bool:
    """Whether the file exists, and its start matches the regular expression."""
    if not file.is_file():
        return False
    with file.open("rb") as stream:
        return re.match(pattern, stream.read(_MOST_BYTES)) is not None


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Hold the folder's lock, which dies with a killed process. Nothing of it is left after."""
    from filelock import FileLock, Timeout

    created = [each for each in (folder, *folder.parents) if not each.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / _LOCK)
    try:
        with suppress(NotImplementedError):  # some network file systems have no locks
            lock.acquire(timeout=0)
    except Timeout:
        raise InputError(
            f"Another run of rpbench is using {folder}. Wait for it, or choose another folder."
        ) from None
    try:
        yield
    finally:
        # Removed while it is held, so that it is nobody else's. On Windows `release` removes it.
        with suppress(OSError):
            (folder / _LOCK).unlink()
        lock.release()
        with suppress(OSError):  # only empty folders go, as bad input leaves them
            for each in created:
                each.rmdir()


def _same(first: Path, second: str | Path) -> bool:
    """Also through links, and where the file system ignores case."""
    try:
        return first.samefile(second)
    except OSError:
        return False


def _checksum(file: Path) -> str:
    """Line ends are left out, because git may convert those of a published folder."""
    digest = hashlib.sha256()
    with file.open("rb") as stream:
        while chunk := stream.read(1 << 20):
            digest.update(chunk.replace(b"\r", b""))
    return digest.hexdigest()[:32]
