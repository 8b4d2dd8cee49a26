"""Metrics that exist only in this process, as in a notebook, as configs that a worker can load."""

import pickletools
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rpbench.evaluation.methods import unused_name
from rpbench.experiments.support.specs import PICKLE
from rpbench.foundation.child import NotTransferableError, pickled
from rpbench.foundation.errors import InputError
from rpbench.metrics import METRICS, find_metric


def metric_configs(metrics: Any, folder: Path) -> dict[str, dict[str, Any] | None]:
    """By the option of the config group that stands for each: its config, unless it has one.

    Pickles are written into the folder.
    """
    if isinstance(metrics, Mapping):
        named = [(str(name), metric) for name, metric in metrics.items()]
    else:
        is_one = isinstance(metrics, str) or callable(metrics) or hasattr(metrics, "dist")
        named = [("", metric) for metric in ([metrics] if is_one else metrics)]
    configs: dict[str, dict[str, Any] | None] = {}
    taken = {"all", *METRICS}
    for name, metric in named:
        if isinstance(metric, str) and name in ("", metric):
            configs[metric] = None
            continue
        name = unused_name(name or find_metric(metric).name, taken)
        taken.add(name)
        option = f"{folder.name}-{len(configs)}"  # a name need not suit Hydra's grammar
        config: dict[str, Any] = {"name": name, "_target_": metric}
        if not isinstance(metric, str):
            config["_target_"] = f"__main__.{name}"
            config[PICKLE] = _write(name, metric, folder / option / "metric.pickle")
        configs[option] = config
    if not configs:
        raise InputError("metrics= is empty. Name some, or leave it out.")
    return configs


def _write(name: str, metric: Any, file: Path) -> dict[str, Any]:
    """The file, and the modules that it refers to, on whose code its results depend too.

    A module that no worker could import has its code put into the file.
    """
    find_metric(metric)
    carried: set[str] = set()
    while True:
        try:
            content = pickled(metric, carried)
        except NotTransferableError as error:
            raise InputError(
                f"The metric {name} cannot be sent to a worker process ({error}). Define it in a "
                "module, and give its import path."
            ) from None
        modules = _modules_in(content)
        if not (lacking := {each for each in modules - carried if not _is_importable(each)}):
            break
        carried |= lacking
    file.parent.mkdir()
    file.write_bytes(content)
    return {"file": str(file), "modules": sorted(modules - carried)}


def _modules_in(content: bytes) -> set[str]:
    """The loaded modules that a pickle names. Other text may pass for one, which does no harm."""
    texts = {text for _, text, _ in pickletools.genops(content) if isinstance(text, str)}
    loaded = texts & sys.modules.keys() - {"__main__"}
    return {name for name in loaded if name.partition(".")[0] not in sys.stdlib_module_names}


def _is_importable(module: str) -> bool:
    """Whether a new process with this one's search path would find it."""
    package = module.partition(".")[0]
    finders = (finder for finder in sys.meta_path if hasattr(finder, "find_spec"))
    return any(finder.find_spec(package, None) for finder in finders)
