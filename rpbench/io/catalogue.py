"""The real networks: a manifest each in datasets/, and the data found on disk or downloaded."""

import hashlib
import os
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import yaml

from rpbench.errors import InputError, UnavailableError, check_choice
from rpbench.graph import Graph
from rpbench.io.read import read_graph


@dataclass(frozen=True)
class Dataset:
    name: str
    title: str
    file: str
    url: str
    sha256: str
    citation: str
    terms: str
    read: dict[str, Any] = field(default_factory=dict)  # arguments of the reader
    events: dict[Any, str] = field(default_factory=dict)

    def path(self) -> Path:
        """The checked file: from under ``RPBENCH_DATA``, else from the cache, else downloaded."""
        import pooch

        folder, cache = os.environ.get("RPBENCH_DATA"), Path(pooch.os_cache("rpbench"))
        found = sorted(Path(folder).expanduser().rglob(self.file)) if folder else []
        for path in [*found, cache / self.file]:
            if path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == self.sha256:
                return path
        if found:
            raise InputError(f"{found[0]} fails its checksum. Replace it with {self.url}.")
        cause = "RPBENCH_OFFLINE is set"
        if not os.environ.get("RPBENCH_OFFLINE"):
            pooch.get_logger().setLevel("WARNING")
            download = pooch.HTTPDownloader(timeout=15)
            try:
                return Path(
                    pooch.retrieve(self.url, self.sha256, self.file, cache, downloader=download)
                )
            except ValueError:
                raise InputError(
                    f"The download of {self.url} fails its checksum, and was discarded."
                ) from None
            except OSError as error:
                cause = f"the download failed: {type(error).__name__}"
        raise UnavailableError(
            f"The data set {self.name} is not at hand ({cause}). Fetch {self.url} and put it as "
            f"{self.file} into {cache}, or anywhere under the folder named in RPBENCH_DATA."
        )

    @property
    def graph_options(self) -> dict[str, Any]:
        return {
            key: value for key, value in self.read.items() if key not in ("window", "start", "end")
        }

    def graph(self) -> Graph:
        return read_graph(self.path(), **self.graph_options)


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
