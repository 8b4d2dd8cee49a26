"""Sorting a job's overrides by what they are for."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from rpbench.foundation.errors import warn
from rpbench.runner.configs.composer import PARTS
from rpbench.runner.configs.quoting import quoted, with_quoted_text

_AIMED = re.compile(r"([+~]*)experiments\.([^.=]+)\.(.+)", re.DOTALL)
_OUTPUT_KEYS = ("output", "hydra.run.dir", "hydra.sweep.dir")


def normalized(overrides: Sequence[str]) -> list[str]:
    """The overrides as Hydra reads them. Of several names of the output folder, the last counts."""
    spelt = {override: _normalized(override) for override in overrides}
    folders = {key: value for key, value in spelt.items() if value.startswith("output=")}
    if len(set(folders.values())) > 1:
        *others, last = (each for each in overrides if each in folders)
        warn(f"{', '.join(others)} and {last} each name the output folder. The last one is used.")
    return [spelt[override] for override in overrides]


def _normalized(override: str) -> str:
    """Spell the output folder in one way. A path needs no quotes, whatever it holds."""
    key, _, value = override.partition("=")
    if key.lstrip("+~") not in _OUTPUT_KEYS:
        return with_quoted_text(override)
    if key.startswith("~") or value.lower() == "null":
        return "output=null"
    if os.sep == "\\":  # in runs\${seed} the backslash would escape the interpolation
        value = value.replace("\\${", "/${")
    if value.startswith(("'", '"')):
        return with_quoted_text(f"output={value}")
    return f"output={quoted(value)}"


def is_for_hydra(override: str) -> bool:
    return override.lstrip("+~").startswith(("hydra.", "hydra/"))


@dataclass
class Overrides:
    """rpbench goes beyond Hydra in one way: a job may take several options of a group.

    Attributes
    ----------
    chosen
        Per group that the command line names, its options. Deleting the group leaves none.
    tuned
        Per group, the overrides of its keys.
    aimed
        Per experiment, what ``experiments.NAME.KEY=`` says, spelt as ``experiment.KEY=``.
    shared
        All others, which go into every composition.
    """

    chosen: dict[str, list[str]] = field(default_factory=dict)
    tuned: dict[str, list[str]] = field(default_factory=lambda: {group: [] for group in PARTS})
    aimed: dict[str, list[str]] = field(default_factory=dict)
    shared: list[str] = field(default_factory=list)

    @classmethod
    def sort(cls, overrides: Sequence[str]) -> "Overrides":
        found = cls()
        for override in overrides:
            key, _, value = override.partition("=")
            group, dot, _ = key.lstrip("+~").partition(".")
            if aim := _AIMED.fullmatch(override):
                sign, name, rest = aim.groups()
                found.aimed.setdefault(name, []).append(f"{sign}experiment.{rest}")
            elif group not in PARTS:
                found.shared.append(override)
            elif dot:
                found.tuned[group].append(override)
            elif key.startswith("~") or value == "null":
                found.chosen[group] = []
            else:
                found.chosen[group] = [name.strip(" '\"") for name in value.strip("[]").split(",")]
        return found


def key_within_group(override: str) -> str:
    """Such as "graphs" for ``experiment.graphs.grid.n=9``."""
    return override.partition("=")[0].split(".")[1].partition("[")[0]
