"""Graphs, metrics and files as a task names them: small, comparable, and able to travel."""

import hashlib
import inspect
import json
import os
import pickle
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from rpbench.contract import Metric
from rpbench.foundation.errors import (
    InputError,
    MissingFileError,
    UnavailableError,
    check_choice,
    quietly,
)
from rpbench.foundation.files import sha256_of
from rpbench.graph import Graph
from rpbench.graph.sequence import GraphSequence
from rpbench.io.arguments import as_graph
from rpbench.io.catalogue import catalogue, dataset
from rpbench.io.collections import read_graphs
from rpbench.io.options import Options
from rpbench.io.read import read_graph
from rpbench.metrics import METRICS, find_metric
from rpbench.metrics.lookup import is_import_path, load
from rpbench.models import MODELS, until_connected

#: On a cluster, the folder into which the run's files were copied.
SHIPPED = "RPBENCH_SHIPPED"
#: The key of a metric's config that says where its pickle lies.
PICKLE = "_pickle_"


def _frozen(options: Mapping[str, Any]) -> str:
    return json.dumps(dict(options), sort_keys=True)


@dataclass(frozen=True)
class DataFile:
    """A file or a folder, known by its content. Its path is no part of a task's identity."""

    name: str
    sha256: str
    path: str = field(repr=False, compare=False)

    @classmethod
    def at(cls, path: Path) -> "DataFile":
        if not path.exists():
            raise MissingFileError(f"There is no file {path}.")
        if path.is_dir():
            listing = [(name, sha256_of(file)) for name, file in _files_in(path).items()]
            checksum = hashlib.sha256(repr(listing).encode()).hexdigest()
        else:
            checksum = sha256_of(path)
        return cls(path.name, checksum, str(path.resolve()))

    def shipment(self) -> dict[str, Path]:
        """Its files, by their place in the folder that a cluster's workers get."""
        place = f"{self.sha256}/{self.name}"
        path = Path(self.path)
        if path.is_dir():
            return {f"{place}/{name}": file for name, file in _files_in(path).items()}
        return {place: path}

    def locate(self) -> Path:
        folder = os.environ.get(SHIPPED)
        path = Path(folder, self.sha256, self.name) if folder else Path(self.path)
        if DataFile.at(path).sha256 != self.sha256:
            raise InputError(f"{self.name} changed during the run. Run it again.")
        return path


def _files_in(folder: Path) -> dict[str, Path]:
    """By their paths within it."""
    files = (file for file in folder.rglob("*") if file.is_file())
    return dict(sorted((file.relative_to(folder).as_posix(), file) for file in files))


def own_path(name: str) -> Path | None:
    """The user's file or folder of this name, unless a data set has that name."""
    path = Path(name).expanduser()
    return path if name not in catalogue() and path.exists() else None


@cache
def dataset_file(name: str) -> DataFile | str:
    """A data set's file, or the reason why it is not at hand."""
    try:
        return DataFile.at(dataset(name).path())
    except UnavailableError as error:
        return str(error)


def available(file: DataFile | str) -> DataFile:
    if isinstance(file, str):
        raise UnavailableError(file)
    return file


@dataclass(frozen=True)
class GraphSpec:
    """A model with its parameters, or a file with its reader's options."""

    name: str
    model: str | None
    frozen: str
    file: DataFile | str | None = None

    @classmethod
    def parse(cls, name: str, config: Mapping[str, Any]) -> "GraphSpec":
        options = {"model" if key == "_target_" else key: value for key, value in config.items()}
        name = str(options.pop("name", options.get("dataset", name)))
        kinds = [key for key in ("model", "dataset", "file") if key in options]
        if len(kinds) != 1:
            raise InputError(f"The graph {name!r} needs one of the keys model, dataset and file.")
        source = options.pop(kinds[0])
        if kinds == ["model"]:
            return cls(name, source, _frozen(options)).checked()
        Options.of(options)
        if kinds == ["file"]:
            return cls(name, None, _frozen(options), DataFile.at(Path(source).expanduser()))
        return cls(
            name, None, _frozen(dataset(source).graph_options | options), dataset_file(source)
        )

    @property
    def parameters(self) -> dict[str, Any]:
        return json.loads(self.frozen)

    @property
    def random(self) -> bool:
        return self.file is None and _is_seeded(self._function())

    def with_parameters(self, **parameters: Any) -> "GraphSpec":
        return replace(self, frozen=_frozen(self.parameters | parameters))

    def _function(self) -> Any:
        if not is_import_path(str(self.model)):
            check_choice("graph model", self.model, MODELS)
        with without_bytecode():
            return MODELS.get(str(self.model)) or load(self.model)

    def checked(self) -> "GraphSpec":
        try:
            inspect.signature(self._function()).bind(**self.parameters)
        except TypeError as error:
            if "'seed'" not in str(error):
                raise InputError(f"The graph {self.name!r} ({self.model}): {error}.") from None
        return self

    def draw(self, seed: Any) -> Graph:
        """One graph from the model, which follows from the seed; or the file's graph."""
        if self.file is not None:
            return _read(available(self.file), self.frozen)
        function = self._function()
        parameters = self.parameters
        if _is_seeded(function):
            rng = np.random.default_rng(seed)
            parameters["seed"] = rng if self.model in MODELS else int(rng.integers(2**31))
        return as_graph(function(**parameters))

    def connected(self, seed: Any) -> tuple[Graph, int]:
        """A connected draw, and the redraws that it took. A file is taken as it is."""
        return (self.draw(seed), 0) if self.file is not None else until_connected(self.draw, seed)

    def columns(self, key: str) -> dict[str, Any]:
        return {key: self.name} | (self.parameters if key == "graph" and self.model else {})


@cache
def _is_seeded(function: Any) -> bool:
    return "seed" in inspect.signature(function).parameters


@lru_cache(2)
def _read(file: DataFile, options: str) -> Graph:
    return read_graph(file.locate(), **json.loads(options))


@dataclass(frozen=True)
class MetricSpec:
    name: str
    target: str  # a registered name or an import path
    frozen: str = "{}"
    # For a metric that no import path leads to: its pickle, and the modules that this refers to.
    file: DataFile | None = None
    modules: tuple[str, ...] = ()

    @classmethod
    def parse(cls, name: str, config: Mapping[str, Any]) -> "MetricSpec":
        options = dict(config)
        if "_target_" not in options:
            raise InputError(
                f"The metric {name!r} needs the key _target_: a name or an import path."
            )
        pickled = options.pop(PICKLE, None)
        spec = cls(str(options.pop("name", name)), str(options.pop("_target_")), _frozen(options))
        if pickled:
            file = DataFile.at(Path(pickled["file"]))
            spec = replace(spec, file=file, modules=tuple(pickled["modules"]))
        spec.load()
        return spec

    @property
    def own(self) -> bool:
        """Whether the user brought it."""
        return self.name not in METRICS or self.target not in METRICS

    @property
    def options(self) -> dict[str, Any]:
        return json.loads(self.frozen)

    def load(self) -> Metric:
        return _metric(self)

    def __call__(self, a: Any, b: Any) -> float:
        """The distance between two graphs in any accepted form."""
        return self.load()(as_graph(a), as_graph(b))

    def offered(self, **options: Any) -> "MetricSpec":
        """With those of the options that it takes and has no value for."""
        taken = {name: value for name, value in options.items() if name in self.load().options}
        return replace(self, frozen=_frozen(taken | self.options))

    def columns(self, key: str) -> dict[str, Any]:
        return {key: self.name, f"{key}_options": self.frozen, f"{key}_own": self.own}


@cache
def _metric(spec: MetricSpec) -> Metric:
    with without_bytecode():
        target = pickle.loads(spec.file.locate().read_bytes()) if spec.file else spec.target
        return find_metric(target, **spec.options)


@contextmanager
def without_bytecode() -> Iterator[None]:
    """Import the user's modules without leaving bytecode behind.

    Bytecode is matched to its source by size and second, so it can outlive a quick edit.
    """
    before = sys.dont_write_bytecode
    sys.dont_write_bytecode = True
    try:
        yield
    finally:
        sys.dont_write_bytecode = before


@dataclass(frozen=True)
class CollectionSpec:
    """A data set of graphs with classes, or a user's own."""

    name: str
    file: DataFile | str
    classes: str | None

    @classmethod
    def of(cls, name: str, classes: str | None = None) -> "CollectionSpec":
        """`classes` is for a path: the column of the classes, where the reader needs it named."""
        if path := own_path(name):
            return cls(name, DataFile.at(path), classes)
        return cls(name, dataset_file(name), dataset(name).classes)

    def columns(self, key: str) -> dict[str, Any]:
        return {key: self.name}


@lru_cache(1)
def load_collection(collection: CollectionSpec) -> GraphSequence:
    with quietly():
        return read_graphs(available(collection.file).locate(), collection.classes)
