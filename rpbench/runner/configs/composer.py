"""Hydra's composition of the packaged conf/, with a user's own files beside it."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path
from typing import Any

from hydra import initialize_config_module
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import MISSING, DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from rpbench.foundation.errors import InputError, check_choice
from rpbench.metrics import METRICS
from rpbench.runner.configs.quoting import quoted, with_quoted_text

#: The groups of which a job may take several options.
PARTS = ("experiment", "graph", "metric", "solver")
GROUPS = (*PARTS, "scale", "executor")

#: rpbench does its own logging, and stores its own config.
_QUIET_HYDRA = ["hydra/job_logging=none", "hydra/hydra_logging=none", "hydra.output_subdir=null"]


@dataclass
class Scale:
    name: str = "quick"


@dataclass
class Executor:
    name: str = "local"
    workers: int | None = None
    address: str | None = None


@dataclass
class Scorecard:
    """docs/own-metric.md describes the keys."""

    metrics: list[str] = field(default_factory=list)
    against: list[str] = field(default_factory=list)
    grid: Any = None
    data: list[str] = field(default_factory=list)
    classes: str | None = None
    window: Any = None
    stored: bool = False


@dataclass
class Schema:
    seed: int = MISSING
    output: str | None = MISSING
    time_limit: float = MISSING
    scale: Scale = field(default_factory=Scale)
    executor: Executor = field(default_factory=Executor)
    scorecard: Scorecard = field(default_factory=Scorecard)
    experiment: Any = None
    graph: Any = None
    metric: Any = None
    solver: Any = None
    experiments: Any = None  # of a stored config: each experiment's keys, resolved


class Composer:
    """Composes one option of each group at a time, as Hydra does.

    Attributes
    ----------
    loader : hydra.core.config_loader.ConfigLoader
    primary : str
        The name of the config whose defaults list starts each composition.
    """

    def __init__(self, loader: Any, folders: Sequence[Path]) -> None:
        self.loader = loader
        self.primary = "config"
        self.folders = [folder.resolve() for folder in folders]
        self._composed: dict[tuple[str, ...], DictConfig] = {}
        self._options: dict[str, list[str]] = {}

    def with_search_path(self, overrides: Sequence[str]) -> list[str]:
        """The overrides, with the user's folders added to any search path that they give."""
        places = [quoted(f"file://{folder}") for folder in self.folders]
        others = []
        for override in map(with_quoted_text, overrides):
            key, _, value = override.partition("=")
            if key.lstrip("+") == "hydra.searchpath":
                places.append(value.strip()[1:-1])
            else:
                others.append(override)
        return [f"hydra.searchpath=[{','.join(filter(None, places))}]", *others]

    def options(self, group: str, overrides: Sequence[str] = ()) -> list[str]:
        """The names in a group, on the search path that the overrides give."""
        search_path = self.with_search_path(overrides)[0]
        if (key := f"{group} {search_path}") not in self._options:
            self._options[key] = self.loader.get_group_options(
                group, config_name=self.primary, overrides=[search_path]
            )
        return self._options[key]

    def load(self, overrides: Sequence[str]) -> DictConfig:
        """The whole config, Hydra's own part included, with nothing resolved."""
        return deepcopy(self._load(overrides))

    def compose(self, overrides: Sequence[str], *keys: str) -> dict[str, Any]:
        """Some top-level keys, resolved. A deleted one is None."""
        config = self._load(overrides)
        with config_errors():
            values = {key: config.get(key) for key in keys}
            return {key: _plain(value) for key, value in values.items()}

    def chosen(self, overrides: Sequence[str], group: str) -> str | None:
        """The option that the defaults lists and the overrides pick from a group."""
        return self._load(overrides).hydra.runtime.choices.get(group)

    def _load(self, overrides: Sequence[str]) -> DictConfig:
        if tuple(overrides) in self._composed:
            return self._composed[tuple(overrides)]
        for override in overrides:
            group, _, choice = override.partition("=")
            if group in GROUPS:
                check_choice(group, choice, self.options(group, overrides))
        with config_errors():
            config = self.loader.load_configuration(
                self.primary, self.with_search_path([*_QUIET_HYDRA, *overrides]), RunMode.RUN
            )
        for key in config:
            check_choice("config key", key, [*Schema.__dataclass_fields__, "hydra"])
        self._composed[tuple(overrides)] = config
        return config


@contextmanager
def composer(
    folders: Sequence[Path] = (), metrics: Mapping[str, Any] | None = None
) -> Iterator[Composer]:
    """Start Hydra on conf/ and the user's folders. `metrics` are further configs of that group."""
    for folder in folders:
        _check_folder(folder)
    OmegaConf.register_new_resolver("scaled", _scaled, replace=True)
    OmegaConf.register_new_resolver("leaderboard_experiments", _on_leaderboard, replace=True)
    store = ConfigStore.instance()
    store.store("schema", Schema)
    _offer_metrics(store, folders)
    for name, config in (metrics or {}).items():
        store.store(name, config, group="metric")
    find_modules_in(folders)
    callers = GlobalHydra.instance().hydra  # a program that calls rp.run may use Hydra itself
    GlobalHydra.instance().clear()
    try:
        with initialize_config_module("rpbench.conf", job_name="rpbench", version_base="1.3"):
            yield Composer(GlobalHydra.instance().config_loader(), folders)
    finally:
        GlobalHydra.instance().hydra = callers


def _offer_metrics(store: ConfigStore, folders: Sequence[Path]) -> None:
    """Make each built-in metric an option of its group, unless a user's file has that name."""
    store.repo.pop("metric", None)
    own = {file.stem for folder in folders for file in folder.glob("metric/*.yaml")}
    for name in METRICS.keys() - own:
        store.store(name, {"_target_": name}, group="metric")


def find_modules_in(folders: Sequence[Path]) -> None:
    """Let import paths reach the user's modules: in the current folder, and beside the configs."""
    places = [Path.cwd()]
    for folder in folders:
        places += [folder, folder / "metric", folder / "graph", folder / "experiment"]
    for place in places:
        if str(place.resolve()) not in sys.path:
            sys.path.append(str(place.resolve()))


@contextmanager
def config_errors(where: str = "") -> Iterator[None]:
    """Turn the errors of Hydra, OmegaConf and YAML into one line."""
    try:
        yield
    except (HydraException, OmegaConfBaseException, YAMLError) as error:
        hint = " See the keys with --cfg." if "Could not override" in str(error) else ""
        raise InputError(f"Bad config{where}: {_one_line(error).rstrip('.')}.{hint}") from None


def _one_line(error: Exception) -> str:
    if isinstance(error, YAMLError):
        return " ".join(str(error).split())
    causes: list[BaseException | None] = [error]
    if not str(error) or "Error merging" in str(error) or "In '" in str(error):
        causes.append(error.__cause__)
    lines = [str(cause).strip().partition("\n")[0] for cause in causes if cause]
    return ": ".join(filter(None, lines))


def _plain(value: Any) -> Any:
    if not OmegaConf.is_config(value):
        return value
    return OmegaConf.to_container(value, resolve=True, throw_on_missing=True)


def _scaled(quick: Any, paper: Any, *, _root_: Any) -> Any:
    return paper if OmegaConf.select(_root_, "scale.name") == "paper" else quick


def _on_leaderboard() -> list[str]:
    from rpbench.experiments.comparison.leaderboard.jobs import EXPERIMENTS

    return list(EXPERIMENTS)


def _check_folder(folder: Path) -> None:
    if not folder.is_dir():
        raise InputError(f"There is no folder {folder}.")
    for group in GROUPS:
        for file in sorted((folder / group).glob("*.yaml")):
            if (files("rpbench.conf") / group / file.name).is_file():
                raise InputError(
                    f"{file} has the name of a built-in config, which Hydra would take instead. "
                    "Rename it."
                )
