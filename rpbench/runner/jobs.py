"""A job: its experiments with their modules and typed configs, ready to yield tasks."""

from copy import deepcopy
from dataclasses import dataclass, is_dataclass
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType
from typing import Any

from omegaconf import OmegaConf

from rpbench import experiments
from rpbench.experiments.base import Setup
from rpbench.experiments.support.specs import GraphSpec, MetricSpec, without_bytecode
from rpbench.foundation.errors import InputError, UnavailableError, check_choice, check_count
from rpbench.linalg import SOLVERS
from rpbench.runner.configs.composer import config_errors
from rpbench.runner.configs.plan import Plan

#: The file that Hydra's sweeper writes beside the folders of a multirun's jobs.
SWEEP_RECORD = "multirun.yaml"


@dataclass
class Experiment:
    name: str
    module: ModuleType
    config: Any
    setup: Setup
    named: bool  # asked for by name, so that missing data is a failure and not a skip
    resolved: dict[str, Any]


@dataclass
class Job:
    overrides: list[str]
    settings: dict[str, Any]  # as in a `Plan`
    output: Path
    experiments: list[Experiment]

    @classmethod
    def of(cls, plan: Plan, overrides: list[str], output: Path) -> "Job":
        """Load and check what the plan names."""
        found = [
            _experiment(name, deepcopy(config), plan.settings["seed"], name in plan.named)
            for name, config in plan.experiments.items()
        ]
        return cls(overrides, plan.settings, output, found)

    @property
    def modules(self) -> dict[str, str]:
        """The name of each experiment's module."""
        return {each.name: each.resolved["module"] for each in self.experiments}

    def own_titles(self) -> dict[str, str]:
        """The titles that the user gave their metrics, by name without any point of a grid."""
        specs = (spec for each in self.experiments for spec in each.setup.metrics if spec.own)
        metrics = {spec.name.partition(" (")[0]: spec.load() for spec in specs}
        return {name: x.title for name, x in metrics.items() if x.external and x.title != x.name}

    def resolved(self) -> dict[str, Any]:
        return self.settings | {"experiments": {e.name: e.resolved for e in self.experiments}}


def experiment_module(name: Any) -> ModuleType:
    """A built-in experiment, named without the folder that it lies in; or a user's module."""
    built_in = {
        module.name: f"rpbench.experiments.{folder}.{module.name}"
        for folder in ("paper", "comparison", "speed")
        for module in iter_modules([str(Path(experiments.__path__[0], folder))])
    }
    if not isinstance(name, str) or not name or name.startswith("."):
        raise InputError(f"An experiment's key `module` must name a module, not {name!r}.")
    # A user's module comes before one of rpbench's that is no experiment.
    if name in built_in and hasattr(module := import_module(built_in[name]), "tasks"):
        return module
    return _own_module(name)


def _own_module(name: str) -> ModuleType:
    try:
        with without_bytecode():
            module = import_module(name)
    except ModuleNotFoundError as error:
        raise UnavailableError(
            f"Cannot import the experiment module {name!r}: {error}. Your own modules are looked "
            "up in the current folder and in --config-dir."
        ) from None
    except Exception as error:
        raise InputError(f"Cannot import {name!r}: {type(error).__name__}: {error}") from None
    if not is_dataclass(getattr(module, "Config", None)) or not hasattr(module, "tasks"):
        raise InputError(
            f"The module {name!r} is no experiment: it needs a dataclass `Config` and a function "
            "`tasks(config, setup)`."
        )
    return module


def _experiment(name: str, config: dict[str, Any], seed: int, named: bool) -> Experiment:
    module = experiment_module(config.get("module"))
    typed = _typed(name, module, config)
    if "draws" in config:
        check_count("experiment.draws", config["draws"])
    setup = Setup(seed, solvers=config.get("solvers", [config.get("solver", "auto")]))
    for solver in setup.solvers:
        check_choice("solver", solver, SOLVERS)
    setup.graphs = [GraphSpec.parse(*item) for item in config.get("graphs", {}).items()]
    if "metrics" in config:
        setup.metrics = _metrics(config["metrics"], config.get("solver", "auto"))
        config["metrics"] = {m.name: {"_target_": m.target} | m.options for m in setup.metrics}
    return Experiment(name, module, typed, setup, named, config)


def _typed(name: str, module: ModuleType, config: dict[str, Any]) -> Any:
    """The module's `Config`. It sees its metrics by name; `Setup` has the rest."""
    own = {key: value for key, value in config.items() if key != "module"}
    if "metrics" in own:
        own["metrics"] = list(own["metrics"])
    with config_errors(f" of {name}"):
        return OmegaConf.to_object(OmegaConf.merge(OmegaConf.structured(module.Config), own))


def _metrics(configs: dict[str, Any], solver: str) -> list[MetricSpec]:
    parsed = (MetricSpec.parse(name, config) for name, config in configs.items())
    metrics = list({metric.name: metric for metric in parsed}.values())
    if solver == "auto":
        return metrics
    return [metric.offered(solver=solver) for metric in metrics]
