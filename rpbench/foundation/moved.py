"""Earlier homes of the classes that results are made of, so that users' pickles still open."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_NEW_HOMES = {
    "rpbench.errors": "rpbench.foundation.errors",
    "rpbench.metrics.base": "rpbench.contract.metric",
    "rpbench.metrics.norms": "rpbench.batch.norms",
    "rpbench.metrics.norms.keyed": "rpbench.batch.norms.keyed",
    "rpbench.metrics.norms.matrices": "rpbench.batch.norms.matrices",
    "rpbench.metrics.norms.resistances": "rpbench.metrics.resistance_features",
    "rpbench.resistances.estimates": "rpbench.resistances.estimate.intervals",
    "rpbench.resistances.sketch": "rpbench.resistances.estimate.sketch",
    "rpbench.sequence": "rpbench.graph.sequence",
    "rpbench.temporal.attribution": "rpbench.api.explanations",
    "rpbench.temporal.outages": "rpbench.temporal.monitor.outages",
    "rpbench.temporal.summaries": "rpbench.temporal.views.summaries",
}
#: Modules whose contents went to several others.
_SPLIT = {
    "rpbench.metrics.structure": [
        "rpbench.metrics.amplified",
        "rpbench.metrics.forest",
        "rpbench.metrics.green",
        "rpbench.metrics.hellinger",
    ],
}


class MovedModules:
    """An import hook that gives a module's new home for its old name."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader) if name in _NEW_HOMES or name in _SPLIT else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in _NEW_HOMES:
            sys.modules[module.__name__] = import_module(_NEW_HOMES[module.__name__])
        for home in _SPLIT.get(module.__name__, []):
            contents = vars(import_module(home))
            vars(module).update({name: contents[name] for name in contents if name[:2] != "__"})
