"""Which files release 0.1 wrote into a run folder. It kept no ledger of them."""

import json
from contextlib import suppress
from pathlib import Path

from rpbench.foundation.outputs import Recogniser
from rpbench.runner.folder import RESULT_FILES

#: Per module, what follows an experiment's name in the names of its tables.
_TABLES = {
    "analytic": [],
    "detection": ["ranking"],
    "edge_addition": ["summary"],
    "edge_removal": ["draws"],
    "enron": ["values"],
    "latent_change": ["summary"],
    "leaderboard": ["ranking", "by_property", "by_contrast", "by_metric"],
    "low_rank_bounds": [],
    "peers": ["measurements"],
    "performance": ["measurements"],
    "power": ["table"],
    "primary_school": ["values"],
    "principles": ["evidence"],
    "reality_mining": ["values"],
    "rp2_accuracy": ["coverage"],
    "rp2_scaling": [],
    "single_edge_scaling": [],
    "solvers": ["details"],
    "sweep": ["summary"],
}
_MORE_FIGURES = ["leaderboard_contrasts", "leaderboard_cost", "leaderboard_correlation"]
_WITHOUT_FIGURE = ("power", "principles")


def release_recogniser(folder: Path) -> Recogniser:
    """Knows the files by their names, in a folder whose run.json is rpbench's."""
    names: set[str] = set()
    with suppress(OSError, ValueError, KeyError, TypeError):
        record = json.loads((folder / "run.json").read_text("utf-8"))
        if "rpbench" in record["versions"]:
            # Earlier commands may have left the files of other experiments.
            names = _file_names({module: module for module in _TABLES} | record["experiments"])
    return lambda file: file.relative_to(folder).as_posix() in names


def _file_names(modules: dict[str, str]) -> set[str]:
    figures = [name for name in modules if modules[name] not in _WITHOUT_FIGURE] + _MORE_FIGURES
    tables = [f"{name}_{table}" for name in modules for table in _TABLES.get(modules[name], [])]
    return {
        *RESULT_FILES,
        "claims.csv",
        "report.html",
        *(f"figures/{name}.{suffix}" for name in figures for suffix in ("png", "pdf")),
        *(f"tables/{name}.{suffix}" for name in tables for suffix in ("csv", "tex")),
    }
