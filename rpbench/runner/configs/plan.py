"""What one job's overrides ask for: which experiments, on which graphs, metrics and solvers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from rpbench.experiments.support.specs import MetricSpec
from rpbench.foundation.errors import InputError, check_choice
from rpbench.metrics import METRICS
from rpbench.metrics.lookup import is_import_path
from rpbench.runner.configs.composer import PARTS, Composer
from rpbench.runner.configs.overrides import Overrides, key_within_group
from rpbench.runner.configs.scorecard import apply_scorecard
from rpbench.runner.configs.settings import imposing, job_settings

Config = dict[str, Any]

#: The keys of an experiment through which each group reaches it.
_KEYS_OF = {"graph": {"graphs"}, "metric": {"metrics"}, "solver": {"solver", "solvers"}}
#: What a run leaves out of `all` unless an experiment is chosen.
_ONLY_BY_NAME = ("timings",)


@dataclass
class Plan:
    """One job's config, resolved to plain values."""

    settings: Config  # seed, time_limit, scale and executor; and scorecard, if it is one
    experiments: dict[str, Config]
    named: list[str]  # what was asked for: experiments, or bundles of them
    parts: dict[str, dict[str, Config]]  # per group but `experiment`, the options' configs
    lead: list[str]  # overrides that compose its first experiment, for `output` to refer to


def make_plan(composer: Composer, overrides: Sequence[str]) -> Plan:
    """Compose and check a job's config. A misspelt key fails here, before any work."""
    parts = Overrides.sort(overrides)
    with suppress(InputError):
        return _Planner(composer, parts, _ONLY_BY_NAME).plan()
    # The overrides may be for what a default run leaves out. If they are wrong, this says why.
    return _Planner(composer, parts).plan()


class _Planner:
    def __init__(
        self, composer: Composer, overrides: Overrides, optional: Sequence[str] = ()
    ) -> None:
        self.composer = composer
        self.overrides = overrides
        self.shared = list(overrides.shared)
        self.stored = composer.compose(self.shared, "experiments")["experiments"]
        self.left_out = () if self._names("experiment", []) else optional

    def plan(self) -> Plan:
        named = self._named()
        if self.stored:
            settings = job_settings(self.composer, self.shared, [])
            choices: dict[str, list[str]] = {name: [] for name in named}
        else:
            opened = dict(self._opened(named))
            settings = job_settings(self.composer, self.shared, list(opened))
            self.shared += imposing(settings, self.composer, self.shared, list(opened))
            choices = {name: [f"experiment={name}"] for name in opened if not opened[name]}
        own_keys = self._own_keys(choices)
        experiments = {}
        parts: dict[str, dict[str, Config]] = {group: {} for group in _KEYS_OF}
        for name, choice in choices.items():
            config = self._experiment(name, choice + own_keys[name])
            its_parts = {group: self._parts(group, choice) for group in _KEYS_OF}
            experiments[name] = self._with_parts(name, config, its_parts)
            for group in parts:
                parts[group] |= its_parts[group]
        self._check_effect(experiments, parts)
        if "scorecard" in settings:
            apply_scorecard(settings["scorecard"], list(experiments.values()))
        first = next(iter(choices))
        lead = self.shared + choices[first] + own_keys[first]
        return Plan(settings, experiments, named, parts, lead)

    def _named(self) -> list[str]:
        given = self.overrides.chosen.get("experiment")
        if self.stored:
            for name in given or []:
                check_choice("experiment of this config:", name, self.stored)
            return given or list(self.stored)
        has_graph = bool(self._names("graph", []))
        return self._names("experiment", []) or ["sweep" if has_graph else "all"]

    def _names(self, group: str, choice: list[str]) -> list[str]:
        """The options that the command line picks; else the one that a defaults list picks."""
        if group in self.overrides.chosen:
            return self.overrides.chosen[group]
        name = self.composer.chosen(self.shared + choice, group)
        return [name] if name else []

    def _opened(self, names: list[str], above: tuple[str, ...] = ()) -> Iterator[tuple[str, bool]]:
        """Each name and whether it is a bundle; then, of a bundle, what it includes."""
        for name in names:
            if name in above:
                raise InputError(f"The experiment {name} includes itself.")
            config = self._experiment(name, [f"experiment={name}"])
            yield name, "include" in config
            included = [each for each in config.get("include", []) if each not in self.left_out]
            yield from self._opened(included, (*above, name))

    def _experiment(self, name: str, overrides: list[str]) -> Config:
        if self.stored:
            return self.composer.compose(self.shared + overrides, "experiments")["experiments"][
                name
            ]
        config = self.composer.compose(self.shared + overrides, "experiment")["experiment"]
        if not config or not isinstance(config, dict):
            raise InputError(
                f"The experiment {name} has no keys of its own. Start its file with "
                "`defaults: [sweep, _self_]`."
            )
        return config

    def _own_keys(self, choices: dict[str, list[str]]) -> dict[str, list[str]]:
        """Per experiment, the overrides of the keys that it has. `+key` goes to all."""
        configs = {name: self._experiment(name, choice) for name, choice in choices.items()}
        known = {key for config in configs.values() for key in config}
        found: dict[str, list[str]] = {name: [] for name in configs}
        for override in self.overrides.tuned["experiment"]:
            key = key_within_group(override)
            if not override.startswith("+"):
                check_choice("key of the experiment:", key, known)
            for name, config in configs.items():
                if key in config or key not in known:
                    found[name].append(override)
        for name, overrides in self.overrides.aimed.items():
            check_choice("experiment of this run:", name, found)
            found[name] += overrides
        if not self.stored:
            return found
        return {
            name: [each.replace("experiment.", f"experiments.{name}.", 1) for each in overrides]
            for name, overrides in found.items()
        }

    def _parts(self, group: str, choice: list[str]) -> dict[str, Config]:
        """The configs of the graphs, metrics or solvers that replace an experiment's own."""
        tuned = self.overrides.tuned[group]
        # Their own signatures check their keys, so a key need not stand in their files.
        tuned = [each if each[0] in "+~" else f"++{each}" for each in tuned]
        names = self._names(group, choice)
        if group not in self.overrides.chosen and names:
            return {names[0]: self.composer.compose(self.shared + choice + tuned, group)[group]}
        if group == "metric" and tuned:
            return {
                name: self._part(group, name, self._taken(name, names, tuned)) for name in names
            }
        return {name: self._part(group, name, tuned) for name in names}

    def _taken(self, name: str, names: list[str], tuned: list[str]) -> list[str]:
        """The overrides that a metric takes, and those that none does, which it will refuse."""

        def takes(metric: str, override: str) -> bool:
            config = self._part("metric", metric, [])
            key = key_within_group(override)
            with suppress(InputError):
                return key in config or bool(MetricSpec.parse(metric, config | {key: None}))
            return False

        return [x for x in tuned if takes(name, x) or not any(takes(other, x) for other in names)]

    def _part(self, group: str, name: str, tuned: list[str]) -> Config:
        if group == "metric" and name == "all":
            return {}
        choice = [f"{group}={name}"]
        is_file = name in self.composer.options(group, self.shared)
        if group == "metric" and is_import_path(name) and not is_file:
            choice = ["metric=edit", f"metric._target_={name}"]
        return self.composer.compose(self.shared + choice + tuned, group)[group]

    def _with_parts(self, name: str, config: Config, parts: dict[str, dict[str, Config]]) -> Config:
        solvers = [part["name"] for part in parts["solver"].values()]
        if solvers and "solvers" in config:
            config["solvers"] = solvers
        elif solvers and "solver" in config:
            if len(solvers) > 1:
                raise InputError(
                    f"{name} takes one solver. Sweep over them with --multirun solver=a,b."
                )
            config["solver"] = solvers[0]
        if parts["graph"] and "graphs" in config:
            config["graphs"] = parts["graph"]
        if "metrics" in config:
            config["metrics"] = self._metrics(config["metrics"], parts["metric"])
        return config

    def _metrics(self, usual: list[str] | Config, given: dict[str, Config]) -> dict[str, Config]:
        """Built-in metrics replace the experiment's own list. The user's metrics join it."""
        if not isinstance(usual, list | dict):
            raise InputError(f"experiment.metrics must be a list, as [rp2,edit], not {usual!r}.")
        if any(name in METRICS or name == "all" for name in given):
            usual = []
        configs = given if isinstance(usual, list) else usual | given
        found = {}
        for name in _with_all_spelt_out([*usual, *given]):
            if name in configs:
                found[name] = configs[name]
            elif name in METRICS:
                found[name] = {"_target_": name}
            else:
                found[name] = self._part("metric", name, [])
        return found

    def _check_effect(self, experiments: dict[str, Config], parts: dict[str, Any]) -> None:
        keys = {key for config in experiments.values() for key in config}
        for group in PARTS[1:]:
            tuned = self.overrides.tuned[group]
            if tuned and not parts[group]:
                raise InputError(f"{tuned[0]} needs a {group} to apply to: add {group}=NAME.")
            if parts[group] and not keys & _KEYS_OF[group]:
                raise InputError(
                    f"{group}= has no effect on {', '.join(experiments)}. See its keys with --cfg."
                )


def _with_all_spelt_out(names: list[str]) -> Iterator[str]:
    for name in names:
        if name == "all":
            yield from (each for each in METRICS if not METRICS[each].template)
        else:
            yield name
