"""The pages of a run's report, and what comes in which order.

The main page says what was found, then how the paper fares, then who leads, and then has a section
for each experiment. rpbench's checks of itself, the calibration and the timings, have a page each.
"""

import shlex
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from types import ModuleType
from typing import Any

import pandas as pd

from rpbench.experiments.base import NoData
from rpbench.experiments.comparison import sensitivity
from rpbench.experiments.comparison.leaderboard import sentences
from rpbench.experiments.comparison.leaderboard.comparisons import marked
from rpbench.experiments.paper import analytic
from rpbench.experiments.support.wording import TARGET
from rpbench.io.tables.table import counted
from rpbench.report.names import Names
from rpbench.report.page import MAIN, Link, Page, Section
from rpbench.report.saving import Picture, Table
from rpbench.runner import findings, verdicts
from rpbench.runner.folder import REPEAT, Run

CALIBRATION = "calibration"
TIMINGS = "timings"
#: Each further page, with the package whose experiments it shows.
FURTHER_PAGES = {
    CALIBRATION: "rpbench.experiments.comparison.calibration",
    TIMINGS: "rpbench.experiments.speed",
}
MODEL_LABELLED = "written by a language model from general history, and not checked by a person"
_LINKS = {
    MAIN: Link(MAIN, "The main report", "It compares the metrics, and tests the paper."),
    CALIBRATION: Link(
        CALIBRATION,
        "Calibration",
        "How often rpbench's own intervals, p-values and alarms are wrong, and how often they "
        "find what is there.",
    ),
    TIMINGS: Link(TIMINGS, "Timings", "How long rpbench takes, beside other programs."),
}
_MOST_UNFOLDED = 12  # of the paper's claims; of more, those that are reproduced are folded
_STORED = "The built-in metrics' scores on the same graphs are those that ship with rpbench."
_QUICK = "It is a quick run, on small graphs and few trials; `scale=paper` has the full sizes."
_TIMES = (
    "Each time was measured beside its rival's, on one machine. Only the ratios carry over to "
    "another, and one near 1 can fall on either side."
)
_PAPER = (
    "These are the quantitative claims of Monnig & Meyer (arXiv:1605.01091). Where a statement is "
    "wrong as printed, a corrected claim tests what holds in its place. Where the paper gives no "
    "number, the expected value is rpbench's reading of its words."
)


@dataclass
class ExperimentReport:
    """All that a report has of one experiment. Its `module` is None where that is not at hand."""

    section: Section
    module: ModuleType | None
    finished: pd.DataFrame
    statuses: pd.Series
    claims: pd.DataFrame

    @property
    def is_built_in(self) -> bool:
        return self.module is not None and self.module.__name__.startswith("rpbench.")


def page_of(module: ModuleType | None) -> str:
    """The name of the page that shows an experiment."""
    name = module.__name__ if module else ""
    return next((page for page, where in FURTHER_PAGES.items() if name.startswith(where)), MAIN)


def page_names(modules: Iterable[ModuleType | None]) -> dict[str, str]:
    """By each page that these experiments need, the name of its file. The first is always MAIN."""
    needed = set(map(page_of, modules))
    pages = [page for page in (MAIN, *FURTHER_PAGES) if page in needed]
    return {page: page if place else MAIN for place, page in enumerate(pages)}


class Outline:
    """Arranges a run's experiments, and the section of its `leaderboard`, into `pages`."""

    def __init__(
        self,
        run: Run,
        experiments: Sequence[ExperimentReport],
        leaderboard: Section | None,
        names: Names,
    ) -> None:
        self._run = run
        self._names = names
        self._experiments = [self._with_titles(each) for each in experiments]
        self._leaderboard = leaderboard and self._titled(leaderboard, is_built_in=True)

    def pages(self) -> list[Page]:
        files = page_names(each.module for each in self._experiments)
        pages = []
        for kind, file in files.items():
            shown = [each for each in self._experiments if page_of(each.module) == kind]
            page = self._main_page(shown) if kind == MAIN else self._further_page(kind, shown)
            page.sections.append(_provenance(self._run, page))
            links = [_LINKS[x]._replace(page=name) for x, name in files.items() if x != kind]
            pages.append(replace(page, name=file, links=links))
        return pages

    def _main_page(self, experiments: list[ExperimentReport]) -> Page:
        run = self._run
        # A scorecard is about its own metrics, so the paper's claims stay with their experiments.
        is_scorecard = run.has_stored_scores
        sections = {each.section.name: _own_section(each, is_scorecard) for each in experiments}
        leaderboard = [self._leaderboard] if self._leaderboard else []
        opening = self._standings()
        if found := self._what_was_found(experiments, sections):
            opening.append(found)
        formulas = [sections.pop(x.section.name) for x in experiments if x.module is analytic]
        paper = [] if is_scorecard else _paper_section(_claims(experiments))
        title, summary = "rpbench report", _scope(run, experiments)
        if is_scorecard:
            metrics = ", ".join(map(self._names.of, run.record["scorecard"]["metrics"]))
            title, summary = f"Scorecard of {metrics or 'the built-in metrics'}", _STORED
        own = [self._names.of(name) for name in marked(run.finished())]
        body = [*formulas, *paper, *leaderboard, *sections.values()]
        return Page(title, summary, body, own, opening)

    def _standings(self) -> list[Section]:
        """Where the user's metrics stand. The leaderboard's first figure goes with the last."""
        titled = self._names.of_metrics_in
        sections: list[Section] = []
        for heading, points in findings.scorecard_findings(self._run).items():
            # The reason why a job was left out names what to type.
            texts = [(x, text if x.startswith("Left out") else titled(text)) for x, text in points]
            sections.append(Section(f"standing-{len(sections) + 1}", titled(heading), points=texts))
        if sections and self._leaderboard:
            sections[-1].pictures = _take_first_picture(self._leaderboard)
        return sections

    def _what_was_found(
        self, experiments: list[ExperimentReport], sections: dict[str, Section]
    ) -> Section | None:
        """It takes the figure of the profiles out of its experiment's section."""
        profiles = [x for x in experiments if x.module is sensitivity and len(x.finished)][:1]
        paragraphs = [
            [*map(_sensitivity_scope, profiles), *self._summary(profiles)],
            sentences.overview(self._run.finished(), self._names),
        ]
        section = Section("what-was-found", "Who leads")
        if not self._run.has_stored_scores:
            section.title = "What was found"
            paragraphs += self._on_claims(experiments) + _on_gaps(experiments)
        section.text = _joined(paragraphs) or ("" if self._leaderboard else _no_claims(experiments))
        for each in profiles:
            section.pictures = _take_first_picture(sections[each.section.name])
        return section if section.text else None

    def _on_claims(self, experiments: list[ExperimentReport]) -> list[list[str]]:
        """A paragraph on the user's claims, one on the paper's, and one on the rest."""
        users = _claims([each for each in experiments if not each.is_built_in])
        built_in = _claims([each for each in experiments if each.is_built_in])
        paper = verdicts.of_paper(_claims(experiments))
        formulas = self._summary([x for x in experiments if x.module is analytic][:1])
        noun = "other claim" if len(paper) or len(users) else "claim"
        return [
            findings.claim_findings(_not_of_paper(users)),
            [*formulas, findings.claim_counts(paper, "claim", "of Monnig & Meyer")],
            findings.claim_findings(_not_of_paper(built_in), noun),
        ]

    def _summary(self, experiments: list[ExperimentReport]) -> list[str]:
        """In the words of the modules `sensitivity` and `analytic`."""
        found: list[str] = []
        for each in experiments:
            with suppress(NoData):
                module: Any = each.module
                found += map(self._names.within, module.summary(each.finished))
        return found

    def _further_page(self, kind: str, experiments: list[ExperimentReport]) -> Page:
        about = "about the accuracy of the timed results" if kind == TIMINGS else ""
        claims = findings.claim_findings(_not_of_paper(_claims(experiments)), which_ones=about)
        text = _joined([[_TIMES] if kind == TIMINGS else [], claims, *_on_gaps(experiments)])
        opening = [Section("what-was-found", "What was found", text)] if text else []
        sections = [_own_section(each, with_paper=True) for each in experiments]
        summary = f"{_LINKS[kind].text} {_scope(self._run, experiments)}"
        return Page(f"{_LINKS[kind].title} of rpbench", summary, sections, opening=opening)

    def _with_titles(self, experiment: ExperimentReport) -> ExperimentReport:
        """The words of a user's own experiment stay as they are."""
        claims = experiment.claims
        if experiment.is_built_in:
            texts = claims[["claim", "expected", "measured", "finding"]]
            claims = claims.assign(**texts.map(lambda text: self._names.within(str(text))))
        section = self._titled(experiment.section, experiment.is_built_in)
        return replace(experiment, section=section, claims=claims)

    def _titled(self, section: Section, is_built_in: bool) -> Section:
        reworded = self._names.within if is_built_in else str
        return replace(
            section,
            text=reworded(section.text),
            pictures=[replace(x, caption=reworded(x.caption)) for x in section.pictures],
            tables=[
                replace(x, caption=reworded(x.caption), data=self._names.table(x.data))
                for x in section.tables
            ],
        )


def _claims(experiments: Sequence[ExperimentReport]) -> pd.DataFrame:
    tables = [each.claims for each in experiments] or [verdicts.claim_table("", [])]
    return pd.concat(tables, ignore_index=True)


def _not_of_paper(claims: pd.DataFrame) -> pd.DataFrame:
    return verdicts.without_targets(claims.drop(verdicts.of_paper(claims).index))


def _on_gaps(experiments: Sequence[ExperimentReport]) -> list[list[str]]:
    return [findings.gaps({each.section.name: each.statuses for each in experiments})]


def _sensitivity_scope(experiment: ExperimentReport) -> str:
    metrics, kinds = experiment.finished[["metric", "change"]].nunique()
    return (
        f"The experiment `{experiment.section.name}` asks how small a change to a graph each "
        f"metric can tell from noise, here for {counted(metrics, 'metric')} and "
        f"{counted(kinds, 'kind')} of change."
    )


def _no_claims(experiments: Sequence[ExperimentReport]) -> str:
    results = counted(sum(len(each.finished) for each in experiments), "result")
    return f"This run has {results}, and tests no claim about them."


def _joined(paragraphs: Iterable[Iterable[str]]) -> str:
    texts = (" ".join(filter(None, sentences)) for sentences in paragraphs)
    return "\n\n".join(filter(None, texts))


def _take_first_picture(section: Section) -> list[Picture]:
    taken, section.pictures = section.pictures[:1], section.pictures[1:]
    return taken


def _scope(run: Run, experiments: Sequence[ExperimentReport]) -> str:
    text = f"These are the results of {counted(len(experiments), 'experiment')}."
    if len(experiments) == 1:
        text = f"These are the results of the experiment `{experiments[0].section.name}`."
    is_quick = run.record["scale"] == "quick" and any(each.is_built_in for each in experiments)
    return f"{text} {_QUICK}" if is_quick else text


def _own_section(experiment: ExperimentReport, with_paper: bool) -> Section:
    """With its measurements and its claims. Those of the paper may have a section of their own."""
    claims = experiment.claims
    targets = claims[claims["source"] == TARGET]
    claims = verdicts.without_targets(claims) if with_paper else _not_of_paper(claims)
    tables = [
        _measurement_table(targets),
        _tested_table("What was tested.", claims),
        _untested_table(claims),
    ]
    return replace(experiment.section, claims=[each for each in tables if len(each.data)])


def _paper_section(claims: pd.DataFrame) -> list[Section]:
    """Nothing, if the run's experiments have none of its claims."""
    paper = verdicts.of_paper(claims)
    if paper.empty:
        return []
    missed, corrected, undecided, reproduced = (
        paper[paper["verdict"] == verdict]
        for verdict in ("not reproduced", "corrected", "inconclusive", "reproduced")
    )
    doubtful = pd.concat([missed, corrected, undecided])
    tables = [
        _tested_table(
            "The claims that this run does not reproduce as printed.", doubtful, "experiment"
        ),
        _tested_table("The claims that are reproduced.", reproduced, "experiment"),
        _untested_table(paper, "experiment"),
    ]
    tables[1].folded = len(doubtful) > 0 and len(paper) > _MOST_UNFOLDED
    lead_in = "\n\nThese results differ from the paper's:" if len(missed) else ""
    points = [("", findings.claim_sentence(claim)) for _, claim in missed.iterrows()]
    shown = [each for each in tables if len(each.data)]
    return [Section("paper-claims", "The paper's claims", _PAPER + lead_in, points, claims=shown)]


def _measurement_table(targets: pd.DataFrame) -> Table:
    reasons = targets["measured"].map("Not measured: {}.".format)
    plain = targets["measured"].mask(targets["verdict"] == "untested", reasons)
    result = targets["finding"].mask(targets["finding"] == "", plain)
    table = pd.DataFrame({"work": targets["claim"], "result": result})
    return _claim_table("What was measured.", table, ["work", "result"])


def _tested_table(caption: str, claims: pd.DataFrame, *further: str) -> Table:
    tested = claims[claims["verdict"] != "untested"]
    return _claim_table(caption, tested, ["claim", "expected", "measured", "verdict", *further])


def _untested_table(claims: pd.DataFrame, *further: str) -> Table:
    untested = claims[claims["verdict"] == "untested"].rename(columns={"measured": "reason"})
    caption = f"This run has no data for {counted(len(untested), 'claim')}."
    table = _claim_table(caption, untested, ["claim", "reason", "verdict", *further])
    return replace(table, folded=True)


def _claim_table(caption: str, claims: pd.DataFrame, columns: list[str]) -> Table:
    return Table("", caption, claims[columns].rename(columns=str.capitalize))


def _provenance(run: Run, page: Page) -> Section:
    """The run's folder changes no result, so it is left out of the command."""
    record = run.record
    hardware, versions = record["hardware"], record["versions"]
    commit = f" at commit {record['commit'][:12]}," if record.get("commit") else ""
    overrides = [each for each in record["overrides"] if not each.startswith("output=")]
    origin = f"The command was `{shlex.join(['rpbench', 'run', *overrides])}`."
    if REPEAT in run.results:
        origin = "It joins the runs of a multirun, each of which has its config in its folder."
    paragraphs = [
        f"It was computed on {record['finished'][:10]} by rpbench {versions['rpbench']},{commit} "
        f"with Python {versions['python']}, on {hardware['cores']} cores of "
        f"{hardware['processor']}.",
        f"{origin} The file claims.csv has every claim that it tested.",
    ]
    if any("model-labelled" in section.text for section in page.sections):
        paragraphs.append(f"Model-labelled means {MODEL_LABELLED}.")
    return Section("provenance", "How this was made", "\n\n".join(paragraphs))
