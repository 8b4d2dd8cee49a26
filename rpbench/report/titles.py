"""What a reader sees in the place of an identifier, and which metrics are shown at all.

Titles are Matplotlib's text: what stands between two dollar signs is mathematics.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from matplotlib.mathtext import MathTextParser

from rpbench.metrics import METRICS
from rpbench.report.options import USUAL, FigureOptions
from rpbench.report.text import plain, split_mathematics

_TITLES = {
    # Parameters
    "p_in": r"$p_\mathrm{in}$",
    "p_out": r"$p_\mathrm{out}$",
    "beta": r"$\beta$",
    "n": "$n$",
    "p": "$p$",
    "t": "$t$",
    "k": "$k$",
    # Baselines, peers, and rpbench's own combinations of metrics
    "majority_class": "Majority class",
    "vertex_and_edge_counts": "Vertex and edge counts",
    "attributes_without_graph": "Attributes alone",
    "volume": "Total weight",
    "volume_change": "Change in total weight",
    "active_vertices": "Active vertices",
    "turnover": "Edge turnover",
    "chance": "Chance",
    "lad": "LAD",
    "consecutive_steps": "Consecutive steps",
    "regimes_default": "Default views",
    "changes_default": "Default detector",
    "groups_default": "Default test",
    "nbs": "Network-based statistic",
    "largest_t": "Largest $t$",
    "distance_correlation": "Distance correlation",
    # Data sets
    "mutag": "MUTAG",
    "proteins": "PROTEINS",
    "enzymes": "ENZYMES",
    "imdb_binary": "IMDB-BINARY",
    "les_miserables": "Les Misérables",
    "karate": "Karate club",
    "imdb_multi": "IMDB-MULTI",
    "mutagenicity": "Mutagenicity",
    "synthie": "Synthie",
    "coil_del": "COIL-DEL",
    "msrc_9": "MSRC-9",
    **{name: name.upper() for name in ("bzr", "dhfr", "nci1", "ohsu", "swu4", "brec", "cfi")},
    **{f"tox21_{assay}": f"Tox21 {assay.upper()}" for assay in ("ahr", "er", "mmp")},
    "hcp": "HCP",
    "enron": "Enron",
    "reality_mining": "Reality Mining",
    "un_votes": "UN votes",
    "english_league": "English league",
    "nyc_flights": "NYC flights",
    "vast_phones": "VAST phones",
    # Methods of solving
    "estimate_rp2": "Estimate of RP-2",
    "cg_jacobi": "CG, Jacobi",
    "cg_amg": "CG, multigrid",
    # Models
    "erdos_renyi": "Erdős–Rényi",
    "barabasi_albert": "Barabási–Albert",
    "watts_strogatz": "Watts–Strogatz",
}
_IDENTIFIER = re.compile(r"[a-z][a-z0-9]*(_[a-z0-9]+)+")
#: Some tables say what else than a metric a row is.
_WITH_ROLE = re.compile(r"(baseline|combination): (.+)")
_WITH_SETTING = re.compile(r"(.+?)( \(.*\)| ?\*)")


class Title(str):
    """Text that is a title already, such as one that was put together from others."""


@dataclass
class Titles:
    """The titles under a user's `options`, in a run with these `metrics`.

    Some are their `own`, and of those some have `own_titles`, by name without any setting.
    """

    options: FigureOptions = USUAL
    metrics: Sequence[str] = ()
    own: Collection[str] = ()
    own_titles: Mapping[str, str] = field(default_factory=dict)
    #: By each title that was given out for a metric, its name.
    given: dict[str, str] = field(default_factory=dict)

    def of(self, name: Any) -> str:
        """The user's label, or else the title, of a metric, a parameter or a data set.

        >>> [Titles().of(name) for name in ("rp2", "rp2 (tuned)", "block_model", "$5_off")]
        ['RP-2', 'RP-2 (tuned)', 'block model', '\\\\$5_off']
        """
        if isinstance(name, Title):
            return str(name)
        name = str(name)
        title = self._title(name)
        if name in self.metrics:
            self.given[title] = name
        return title

    def _title(self, name: str) -> str:
        if (label := self.options.labels.get(name)) is not None:
            return _as_label(label)
        if match := _WITH_ROLE.fullmatch(name):
            return f"{self._title(match[2])} ({match[1]})"
        if match := _WITH_SETTING.fullmatch(name):
            return self._title(match[1]) + plain(match[2])
        if name in METRICS:
            return plain(METRICS[name].title).replace("₀", "$_0$")  # few fonts draw that well
        if self.own_titles.get(name, name) != name:
            return _as_label(self.own_titles[name])
        if any(each.partition(" (")[0] == name for each in self.own):
            return plain(name)
        if _IDENTIFIER.fullmatch(name):
            return _TITLES.get(name, name.replace("_", " "))
        return _TITLES.get(name, plain(name))

    def phrase(self, text: str) -> Title:
        """A description of rpbench's own, with the titles of the metrics and models that it names.

        >>> Titles().phrase("Exact rp2, edit, erdos_renyi, one edit")
        'Exact RP-2, Edit distance, Erdős–Rényi, one edit'
        """

        def part(words: str) -> str:
            if " " not in words:
                return self._title(words)
            return " ".join(plain(x) if x.isalpha() else self._title(x) for x in words.split(" "))

        return Title(", ".join(map(part, text.split(", "))))

    def labelled(self, cell: Any) -> Any:
        """A table's cell, with the user's label in the place of a name."""
        if not isinstance(cell, str):
            return cell
        labels = self.options.labels
        if cell in labels:
            return labels[cell]
        if match := _WITH_ROLE.fullmatch(cell):
            return f"{match[1]}: {self.labelled(match[2])}"
        name, bracket, setting = cell.partition(" (")
        return labels.get(name, name) + bracket + setting

    def is_metric(self, name: Any) -> bool:
        return isinstance(name, str) and _bare(name) in self.metrics

    def chosen(self, names: Iterable[Any]) -> list[Any]:
        """Of these names, the metrics that the user chose, in their order.

        All stay as they are if none were chosen, or if they are not the names of metrics.
        """
        names = list(dict.fromkeys(names))
        wanted = self.options.metrics
        if wanted is None or not any(map(self.is_metric, names)):
            return names
        by_metric = {_bare(str(name)): name for name in names}
        return [by_metric[metric] for metric in wanted if metric in by_metric]


@cache
def _as_label(text: str) -> str:
    """A user's text, with its mathematics; or all as text, if Matplotlib could not set that."""
    return plain(text) if formula_error(text) else "\u200b" * text.startswith("_") + text


def formula_error(label: str) -> str | None:
    """What Matplotlib has against its mathematics, if anything."""
    for line in label.split("\n"):
        if any(is_formula for _, is_formula in split_mathematics(line)):
            try:
                MathTextParser("path").parse(line)
            except ValueError as error:
                return str(error).strip().splitlines()[-1]
    return None


def _bare(name: str) -> str:
    return match[2] if (match := _WITH_ROLE.fullmatch(name)) else name
