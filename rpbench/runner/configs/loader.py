"""A config loader through which Hydra's own runs, sweepers and launchers take rpbench's jobs."""

import os
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf, open_dict

from rpbench.foundation.errors import InputError, warn
from rpbench.runner.configs.composer import GROUPS, Composer, config_errors
from rpbench.runner.configs.overrides import is_for_hydra
from rpbench.runner.configs.plan import Plan, make_plan
from rpbench.runner.configs.searching import SearchingLoader

_BASIC_SWEEPER = "BasicSweeper"
_LONGEST_NAME = 120  # of a default folder; file systems allow 255 bytes


class JobLoader(SearchingLoader):
    """Plans each job that Hydra asks for, and tells Hydra the job's folder.

    Parameters
    ----------
    overrides
        The command line's, sweeps included.
    name
        The default folder below runs/, if not the experiments' names and the scale.

    Attributes
    ----------
    multirun : bool
    jobs : list of list of str
        Each job's overrides. A sweeper plug-in picks its jobs as it goes, so none are known then.
    folders : list of Path
        Each of those jobs' folder.
    sweep_folder : Path
        Where Hydra keeps its own record of a multirun.
    """

    def __init__(
        self, composer: Composer, overrides: Sequence[str], multirun: bool, name: str | None
    ) -> None:
        super().__init__(composer)
        self._name = name
        self._plans: dict[tuple[str, ...], Plan] = {}
        self._for_hydra = [each for each in overrides if is_for_hydra(each)]
        self._clock = composer.load(self._for_hydra)  # its cache gives all jobs one ${now:...}
        hydra = self._clock.hydra
        self.multirun = multirun or hydra.mode == RunMode.MULTIRUN
        _warn_of_ignored_folders(hydra)
        self._for_jobs = [each for each in overrides if not is_for_hydra(each)]
        self._fixed = [
            each for each in self._for_jobs if not self._parsed(each).is_sweep_override()
        ]
        self._numbered = self.multirun
        self._common_output: str | None = None
        self.jobs = self._all_jobs(hydra.sweeper)
        self._lay_out_folders()

    def plan(self, overrides: Sequence[str]) -> Plan:
        own = tuple(each for each in overrides if not is_for_hydra(each))
        if own not in self._plans:
            self._plans[own] = make_plan(self.composer, [*self._for_hydra, *own])
        return self._plans[own]

    def load_configuration(
        self,
        config_name: str | None,
        overrides: list[str],
        run_mode: RunMode,
        from_shell: bool = True,
        validate_sweep_overrides: bool = True,
    ) -> DictConfig:
        if run_mode == RunMode.MULTIRUN:
            return self._sweep_config()
        return self._job_config([each for each in overrides if not is_for_hydra(each)])

    def get_group_options(self, group_name: str, *rest: Any, **named: Any) -> list[str]:  # type: ignore[override]
        """What ``glob(*)`` matches. `graph=file` is nothing without a path, so it is left out."""
        options = super().get_group_options(group_name, overrides=self._for_hydra)
        return [name for name in options if (group_name, name) != ("graph", "file")]

    def _parsed(self, override: str) -> Any:
        with config_errors(f" in {override!r}"):
            return OverridesParser.create(config_loader=self).parse_overrides([override])[0]

    def _all_jobs(self, sweeper: DictConfig) -> list[list[str]]:
        """The jobs of Hydra's basic sweeper, so that all can be checked before the first runs."""
        if not self.multirun:
            for override in self._for_jobs:
                if override not in self._fixed:
                    raise InputError(
                        f"{override} sweeps over values: add --multirun, or write a list as [a,b]."
                    )
            return [self._for_jobs]
        if not sweeper._target_.endswith(_BASIC_SWEEPER):
            return []
        from_config = [f"{key}={value}" for key, value in (sweeper.params or {}).items()]
        by_key = {}
        for override in [*from_config, *self._for_jobs]:
            by_key[override.partition("=")[0]] = self._alternatives(override)
        return [list(combination) for combination in product(*by_key.values())]

    def _alternatives(self, override: str) -> list[str]:
        parsed = self._parsed(override)
        if not parsed.is_sweep_override():
            return [override]
        if not parsed.is_discrete_sweep():
            raise InputError(f"{override} needs a sweeper plug-in. List the values: a,b,c.")
        with config_errors(f" in {override!r}"):
            values = list(parsed.sweep_string_iterator())
        if not values:
            raise InputError(f"{override} matches nothing. Groups are {', '.join(GROUPS)}.")
        return [f"{parsed.get_key_element()}={value}" for value in values]

    def _lay_out_folders(self) -> None:
        """A multirun numbers its folders, unless `output` gives each job its own."""
        known = self.jobs or [self._fixed]
        outputs = [self._resolved(job, number, "output") for number, job in enumerate(known)]
        given = self.composer.load(self.plan(known[0]).lead)
        if "output" in given and OmegaConf.is_interpolation(given, "output") and self.jobs:
            self._numbered &= len(set(outputs)) < max(len(outputs), 2)
        elif self.multirun:
            self._common_output = outputs[0]
            outputs = outputs[:1]
        self.sweep_folder = Path(os.path.commonpath(list(map(os.path.abspath, outputs))))
        self.folders = [self._folder(job, number) for number, job in enumerate(self.jobs)]

    def _folder(self, job: list[str], number: int) -> Path:
        folder = Path(self._resolved(job, number, "output"))
        return folder / self._resolved(job, number, "hydra.sweep.subdir")

    def _resolved(self, job: list[str], number: int, key: str) -> str:
        config = self._job_config(job)
        config.hydra.job.num = number
        config.hydra.job.id = str(number)
        HydraConfig.instance().set_config(config)
        with config_errors(f" in {key}"):
            value = str(OmegaConf.select(config, key, throw_on_missing=True))
        OmegaConf.copy_cache(config, self._clock)
        return value

    def _job_config(self, overrides: list[str]) -> DictConfig:
        plan = self.plan(overrides)
        config = self.composer.load(plan.lead)
        OmegaConf.copy_cache(self._clock, config)
        with open_dict(config):
            for group, options in plan.parts.items():
                config[group] = next(iter(options.values()), None)
                config.hydra.runtime.choices[group] = "+".join(options) or None
            config.hydra.runtime.choices.experiment = "+".join(plan.named)
            output = self._common_output or self._output(config, plan)
            config.output = output
        config.hydra.overrides.hydra = self._for_hydra
        config.hydra.overrides.task = overrides
        config.hydra.job.override_dirname = _override_dirname(config, overrides)
        config.hydra.run.dir = output
        config.hydra.sweep.dir = output
        if not self._numbered:
            config.hydra.sweep.subdir = ""
        return config

    def _output(self, config: DictConfig, plan: Plan) -> str:
        """Unresolved, because it may refer to the job's number."""
        written: Any = OmegaConf.to_container(OmegaConf.masked_copy(config, "output"))
        names = "+".join(plan.named)[:_LONGEST_NAME]
        name = self._name or f"{names}-{plan.settings['scale']['name']}"
        return os.path.expanduser(written.get("output") or f"runs/{name}")

    def _sweep_config(self) -> DictConfig:
        config = self.composer.load(self._for_hydra)
        config.hydra.overrides.hydra = self._for_hydra
        config.hydra.overrides.task = self._for_jobs
        config.hydra.sweep.dir = str(self.sweep_folder)
        return config


def _warn_of_ignored_folders(hydra: DictConfig) -> None:
    """In a file, Hydra's own keys for the folder do nothing."""
    for key, default in (("run", "outputs/${now:"), ("sweep", "multirun/${now:")):
        written: Any = OmegaConf.to_container(hydra[key])
        if not str(written["dir"]).startswith(default):
            warn(
                f"hydra.{key}.dir in a config file is not used. Set the key `output` in its place."
            )


def _override_dirname(config: DictConfig, overrides: list[str]) -> str:
    """Hydra's name for a job. It leaves out `output`, which may be made of it."""
    style = config.hydra.job.config.override_dirname
    left_out = {"output", *style.exclude_keys}
    kept = sorted(each for each in overrides if each.partition("=")[0] not in left_out)
    return style.item_sep.join(kept).replace("=", style.kv_sep)
