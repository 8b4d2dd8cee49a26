"""The real networks: a manifest each in datasets/, and the data found on disk or downloaded."""

import os
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import yaml

from rpbench.foundation.errors import InputError, UnavailableError, check_choice
from rpbench.foundation.files import sha256_of

_WINDOWING = ("window", "start", "end", "step")


@dataclass(frozen=True)
class Dataset:
    """A manifest.

    A data set of one file has its ``sha256``. A data set of several has ``files``, from each file's
    path below ``url`` to its checksum; ``file`` then names the one folder that holds them all.
    """

    name: str
    title: str
    file: str
    url: str
    citation: str
    terms: str
    sha256: str = ""
    files: dict[str, str] = field(default_factory=dict)
    mirrors: list[str] = field(default_factory=list)  # tried in turn if `url` fails
    read: dict[str, Any] = field(default_factory=dict)  # arguments of the reader
    events: dict[Any, str] = field(default_factory=dict)
    shocks: dict[Any, Any] = field(default_factory=dict)  # the end of each event that passes
    recipe: str | None = None  # what makes a log of the file, in `recipes`
    aligned: bool = False  # of a collection: whether a label is the same vertex in all graphs
    classes: str | None = None  # of a collection: the column in its table of subjects
    family: str | None = None  # of a collection: shared by those of one source and kind of class

    @property
    def graph_options(self) -> dict[str, Any]:
        """The reader's arguments that apply to one graph."""
        return {key: value for key, value in self.read.items() if key not in _WINDOWING}

    def path(self) -> Path:
        """The checked file or folder: under ``RPBENCH_DATA``, in the cache, or downloaded."""
        import pooch

        cached = Path(pooch.os_cache("rpbench"), self.file)
        folder = os.environ.get("RPBENCH_DATA")
        found = sorted(Path(folder).expanduser().rglob(self.file)) if folder else []
        if folder and self.files and not found:  # its files may lie loose in another folder
            first = Path(next(iter(self.files))).name
            found = [each.parent for each in sorted(Path(folder).expanduser().rglob(first))]
            found = [each for each in found if not self._lacking(each)]
        for path in [*found, cached]:
            if not self._lacking(path):
                return path
        if found:
            _, _, damaged = self._lacking(found[0])[0]
            raise InputError(
                f"{damaged} is missing or fails its checksum. Replace it from {self.url}."
            )
        self._download(cached)
        return cached

    def _lacking(self, path: Path) -> list[tuple[list[str], str, Path]]:
        """The addresses, the checksum and the place of each file that is absent or wrong."""
        addresses = [self.url, *self.mirrors]
        parts = [(addresses, self.sha256, path)]
        if self.files:
            parts = [
                (
                    [f"{base.rstrip('/')}/{name}" for base in addresses],
                    sha256,
                    path / Path(name).name,
                )
                for name, sha256 in self.files.items()
            ]
        return [
            (addresses, sha256, place)
            for addresses, sha256, place in parts
            if not place.is_file() or sha256_of(place) != sha256
        ]

    def _download(self, target: Path) -> None:
        from rpbench.io.downloads import DownloadError, download

        if os.environ.get("RPBENCH_OFFLINE"):
            raise self._unavailable("RPBENCH_OFFLINE is set", target.parent)
        try:
            for part in self._lacking(target):
                download(*part)
        except DownloadError as error:
            raise self._unavailable(f"the download failed: {error}", target.parent) from None

    def _unavailable(self, cause: str, cache: Path) -> UnavailableError:
        return UnavailableError(
            f"The data set {self.name} is not at hand ({cause}). Fetch {self.url} and put it as "
            f"{self.file} into {cache}, or anywhere under the folder named in RPBENCH_DATA."
        )


@cache
def catalogue() -> dict[str, Dataset]:
    manifests = {
        f.name.removesuffix(".yaml"): f
        for f in files("rpbench.datasets").iterdir()
        if f.name.endswith(".yaml")
    }
    return {
        name: Dataset(name, **yaml.safe_load(f.read_text("utf-8")))
        for name, f in sorted(manifests.items())
    }


def dataset(name: str) -> Dataset:
    check_choice("data set", name, catalogue())
    return catalogue()[name]


def family_of(name: str) -> str:
    """Any name that states no family, a user's path too, is a family of its own.

    >>> family_of("tox21_er"), family_of("nci1")
    ('tox21', 'nci1')
    """
    return (catalogue()[name].family if name in catalogue() else None) or name
