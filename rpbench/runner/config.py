"""From Hydra overrides to checked jobs. A misspelt key fails here, before any work."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path
from typing import Any

from hydra import compose, initialize_config_module
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from omegaconf import MISSING, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from rpbench.errors import InputError, check_choice
from rpbench.metrics import METRICS


@dataclass
class Scale:
    name: str = MISSING


@dataclass
class Executor:
    name: str = MISSING
    workers: int | None = None
    address: str | None = None


@dataclass
class Schema:
    seed: int = MISSING
    output: str | None = MISSING
    time_limit: float = MISSING
    scale: Scale = field(default_factory=Scale)
    executor: Executor = field(default_factory=Executor)
    experiment: Any = None
    graph: Any = None
    metric: Any = None
    solver: Any = None


def _scaled(quick: Any, paper: Any, *, _root_: Any) -> Any:
    return paper if _root_.scale.name == "paper" else quick


class Composer:
    """Composes the packaged conf/, with a user's own folder beside it."""

    def __init__(self, config_dir: Path | None) -> None:
        self.folders: list[Any] = [files("rpbench.conf")]
        self._search: list[str] = []
        if config_dir is not None:
            if not config_dir.is_dir():
                raise InputError(f"There is no folder {config_dir}.")
            self.folders.append(config_dir)
            quoted = str(config_dir.resolve()).replace("'", r"\'")
            self._search = [f"hydra.searchpath=['file://{quoted}']"]
            for group in ("experiment", "graph", "metric", "solver", "scale", "executor"):
                if twice := set(_yaml_names(config_dir / group)) & set(
                    Composer(None).options(group)
                ):
                    raise InputError(
                        f"{config_dir / group / twice.pop()}.yaml has the name of a built-in "
                        "config, which Hydra would take instead. Rename it."
                    )

    def options(self, group: str) -> list[str]:
        names = [name for folder in self.folders for name in _yaml_names(folder / group)]
        return [*METRICS, *names] if group == "metric" else names

    def compose(self, overrides: Sequence[str]) -> dict[str, Any]:
        for override in overrides:
            group, _, choice = override.partition("=")
            if group in ("experiment", "graph", "metric", "solver", "scale", "executor"):
                check_choice(group, choice, self.options(group))
        with config_errors():
            config: Any = OmegaConf.to_container(
                compose("config", [*self._search, *overrides]), resolve=True, throw_on_missing=True
            )
        for key in config:
            check_choice("config key", key, Schema.__dataclass_fields__)
        return config


def _yaml_names(folder: Any) -> list[str]:
    names = [file.name for file in folder.iterdir()] if folder.is_dir() else []
    return sorted(name.removesuffix(".yaml") for name in names if name.endswith(".yaml"))


@contextmanager
def composer(config_dir: Path | None = None) -> Iterator[Composer]:
    OmegaConf.register_new_resolver("scaled", _scaled, replace=True)
    store = ConfigStore.instance()
    store.store("schema", Schema)
    for name in METRICS:
        store.store(name, {"_target_": name}, group="metric")
    # A user's functions are found in the current folder, and beside their configs.
    places = [Path.cwd(), *([config_dir, config_dir / "metric"] if config_dir else [])]
    sys.path += [str(place.resolve()) for place in places if str(place.resolve()) not in sys.path]
    GlobalHydra.instance().clear()
    with initialize_config_module("rpbench.conf", version_base="1.3"):
        yield Composer(config_dir)


@contextmanager
def config_errors(where: str = "") -> Iterator[None]:
    try:
        yield
    except (HydraException, OmegaConfBaseException, YAMLError) as error:
        causes = (
            [error, error.__cause__]
            if "Error merging" in str(error) or "In '" in str(error)
            else [error]
        )
        lines = [str(cause).strip().partition("\n")[0] for cause in causes if cause]
        text = " ".join(str(error).split()) if isinstance(error, YAMLError) else ": ".join(lines)
        hint = " See the keys with --cfg." if "Could not override" in text else ""
        raise InputError(f"Bad config{where}: {text.rstrip('.')}.{hint}") from None
