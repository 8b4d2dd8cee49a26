"""Which files of a BIDS data set hold graphs, by their paths alone (bids.neuroimaging.io)."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import PurePosixPath

from rpbench.foundation.errors import InputError, notice, warn

DESCRIPTION = "dataset_description.json"
DEEPEST_FOLDER = 6  # as in derivatives/pipeline/sub-01/ses-1/func
#: Folders that hold nothing of the subjects' results.
OTHER_FOLDERS = frozenset(["code", "sourcedata", "stimuli", "logs", "log", "figures", "phenotype"])

_SUBJECT_FOLDER = re.compile(r"sub-[A-Za-z\d]+")
_CONNECTIVITY = re.compile(r"relmat|conmat|conn|matri|adjacency|network|graph|edge|corr", re.I)
_OTHER_SUFFIXES = re.compile(
    r"_(scans|sessions|events|time_?series|regressors|confounds|coverage|outliers|motion|physio"
    r"|stim|channels|electrodes|dseg|xfm|design|qc|beh)\.",
    re.I,
)
_ENTITY = re.compile(r"(?:^|_)(atlas|seg|parc|scale|stat|meas|desc|space|model)-([^_.]+)")


def has_participants(names: Collection[str]) -> bool:
    """Whether these files and folders are those of a data set, even without its description."""
    return "participants.tsv" in names and any(_SUBJECT_FOLDER.fullmatch(name) for name in names)


def graph_files(name: str, paths: Sequence[str]) -> list[str]:
    """The subjects' graphs and the table of participants, of all the data files under the root.

    A data set whose files are not named after subjects is left as it is.
    """
    path_of = {PurePosixPath(path): path for path in paths}
    ways = [way for way in path_of if OTHER_FOLDERS.isdisjoint(way.parts[:-1])]
    own = [way for way in ways if any(part.startswith("sub-") for part in way.parts)]
    if not own:
        return list(paths)
    graphs = [way for way in own if not _OTHER_SUFFIXES.search(way.name)]
    # JSON describes the file of its name, unless it is all that holds a graph.
    graphs = [way for way in graphs if way.suffix != ".json"] or list(filter(_is_graph, graphs))
    graphs = list(filter(_is_graph, graphs)) or graphs
    if not graphs:
        raise InputError(
            f"{name} is a BIDS data set that holds no graphs, such as sub-01_relmat.tsv. Make "
            "connectivity matrices from its scans first."
        )
    tables = [way for way in ways if way.stem == "participants" and way.suffix != ".json"]
    table = sorted(tables, key=lambda way: (len(way.parts), way.suffix != ".tsv"))[:1]
    kept = [path_of[way] for way in graphs + table]
    if others := sorted(set(paths) - set(kept)):
        notice(
            f"{name} is a BIDS data set. Files that are left out, such as {others[0]}: "
            f"{len(others):,}."
        )
    return kept


def _is_graph(way: PurePosixPath) -> bool:
    """The suffix, behind the last underscore, says what a file holds. Without one, it may be."""
    before, _, suffix = way.name.partition(".")[0].rpartition("_")
    return not before or "-" in suffix or bool(_CONNECTIVITY.search(suffix))


def warn_of_mixed_kinds(name: str, files: Collection[str]) -> None:
    """One scan may have a matrix for each atlas, or for each measure. They are no repeats."""
    kinds: dict[str, dict[str, None]] = defaultdict(dict)
    for file in files:
        if file.rpartition("/")[2].startswith("sub-"):
            for key, value in _ENTITY.findall(file.rpartition("/")[2]):
                kinds[key][f"{key}-{value}"] = None
    mixed = [list(each) for each in kinds.values() if len(each) > 1]
    if mixed:
        wanted = "_".join(each[0] for each in mixed)
        warn(
            f"{name} holds graphs of several kinds ({', '.join(mixed[0][:4])}), and all are read. "
            f'member="{wanted}" (--member) picks one.'
        )


def has_entities(file: str, wanted: str) -> bool:
    """Whether the file's name has all the pairs in `wanted`, as in "ses-1_atlas-AAL"."""
    entities = file.rpartition("/")[2].partition(".")[0].split("_")
    return all("-" in each and each in entities for each in wanted.split("_"))
