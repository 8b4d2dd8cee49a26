"""Output folders in which rpbench replaces only what it wrote itself.

A hidden ledger in the folder holds the checksum of each file that rpbench wrote there. A file that
the user has edited since then counts as theirs.
"""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rpbench.foundation.errors import InputError
from rpbench.foundation.files import watching_writes, write_atomically

LEDGER = ".rpbench-files"

#: Tells whether release 0.1, which kept no ledger, wrote a file.
Recogniser = Callable[[Path], bool]


def _none(_: Path) -> bool:
    return False


class OutputFolder:
    """A folder that a command is about to write to. Making one checks it, and writes nothing.

    Parameters
    ----------
    path
        The folder, which need not exist.
    planned
        The files that the command may write, relative to the folder. Each is a glob pattern.
    force
        Replace the user's files too.
    from_release
        Recognises the files of release 0.1. It is asked only if the folder has no ledger.
    released
        Patterns of further files that release 0.1 may have left, so that they can be removed.

    Raises
    ------
    InputError
        If a planned file exists, and rpbench did not write it.
    """

    def __init__(
        self,
        path: Path,
        planned: Iterable[str],
        *,
        force: bool = False,
        from_release: Recogniser = _none,
        released: Iterable[str] = (),
    ) -> None:
        if any(each.exists() and not each.is_dir() for each in (path, *path.parents)):
            raise InputError(f"{path} is a file, or lies in one. Choose a folder for the output.")
        self.path = path
        self._force = force
        self._written: set[str] = set()
        existing = self._matching(planned)
        if (path / LEDGER).exists():
            self._checksums = self._read_ledger()
        else:
            known = filter(from_release, existing | self._matching(released))
            self._checksums = {self._name(file): {_checksum(file)} for file in known}
        self._refuse_foreign(existing)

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


def _checksum(file: Path) -> str:
    """Line ends are left out, because git may convert those of a published folder."""
    digest = hashlib.sha256()
    with file.open("rb") as stream:
        while chunk := stream.read(1 << 20):
            digest.update(chunk.replace(b"\r", b""))
    return digest.hexdigest()[:32]
