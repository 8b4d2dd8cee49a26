"""The measured numbers that the README and the manual quote, each with its source.

``python docs/results.py`` writes the present values into the pages, and a test checks that they
stand there. Scores in the leaderboard's jobs come from the stored scores, which takes the real
networks. All else comes from the folder reports/.

A quote is a page and a piece of its text, with each value between « and ». Line breaks do not
matter, and … stands for any cell of a table. If you reword a sentence, reword its quote too.
"""

import io
import re
import shutil
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path

import pandas as pd
import yaml

from rpbench import cli
from rpbench.experiments.base import Check
from rpbench.experiments.comparison import retrieval, sensitivity
from rpbench.experiments.comparison.detection_events import DEFAULT, PEER, f1_score
from rpbench.experiments.comparison.leaderboard.jobs import JOBS
from rpbench.experiments.comparison.leaderboard.scored import scored_jobs
from rpbench.experiments.comparison.leaderboard.sentences import RP_METRICS, firsts
from rpbench.metrics import METRICS
from rpbench.report.names import Names
from rpbench.runner.configs.plan import Plan
from rpbench.runner.jobs import Job
from rpbench.runner.stored_scores import identity, job_of, stored_tasks

ROOT = Path(__file__).parents[1]
REPORTS = ROOT / "reports"
README = "README.md"
PERFORMANCE = "docs/performance.md"
#: The manual's pictures that are figures of the published run.
PICTURES = {"docs/images/profiles.png": "figures/sensitivity.png"}

_SMALL_WORLDS = "rp2, two small worlds, n = 2,000"
_POWER_GRID = "rp2, us_power_grid"
_SCALE_FREE = "estimate_rp2, n = 1,000,000"
_GRID = "estimate_rp2, a grid, n = 1,000,000"
#: By how a row's first cell ends in the table of timings: how its work and its rival begin.
_COMPARISONS = {
    "two small worlds of 2,000 vertices": (_SMALL_WORLDS, "netrd"),
    "the US power grid with 10 % rewired": (_POWER_GRID, "netrd"),
    "US roads with 10 changed edges": ("Exact rp2, us_roads", ""),
    "37,000 vertices": ("estimate, rp2_renormalized, enron_emails", ""),
    "32 pairs, 10⁵ vertices": ("resistance of 32 pairs", ""),
    "one pair, a grid of 250,000": ("resistance of one pair, a grid", ""),
    "weights over four orders": ("resistance of one pair, heavy tails", ""),
    "a grid of 20,000": ("resistance of all edges, rtol=0.3, a grid", ""),
    "`green`, 195 days of CollegeMsg": ("green, 195 days", ""),
    "`rp2_renormalized`, the same days": ("rp2_renormalized, 195 days", ""),
    "`spectral_laplacian`, 975 proteins": ("spectral_laplacian, 975", ""),
    "`green`, the same proteins": ("green, 975", ""),
    "212 brains of 68 regions": ("spectral_laplacian, 212", ""),
    "500 graphs of 45 vertices": ("rp2, 500 matrices", ""),
    "k = 10, the US power grid": ("best_edges, us_power_grid", ""),
    "10⁷ rows of names": ("read_snapshots, 10,000,000 rows of names", ""),
    "its report, 195 days of CollegeMsg": ("timeline with its report", "that script"),
}
#: The same for the rows that have a peak of memory, and no rival.
_LARGEST = {
    "`estimate_rp2`, a scale-free graph of 10⁶ vertices": _SCALE_FREE,
    "`estimate_rp2`, a grid of 10⁶ vertices": _GRID,
    "k = 10, a scale-free graph of 10⁶ vertices": "best_edges, k = 10, Barabási–Albert",
    "1,000 complete graphs of 400 vertices": "compare_groups, 1,000",
}
NUMBER = r"\d+(?:[.,]\d+)*"

Quotes = Iterator[tuple[str, str]]


def published(name: str) -> pd.DataFrame:
    """The tables in reports/, or in a folder of it, whose names match a glob pattern."""
    if not (files := sorted(REPORTS.glob(f"**/tables/{name}.csv"))):
        raise LookupError(f"reports/ has no table {name}. Run `make publish publish-timings`.")
    return pd.concat(map(pd.read_csv, files), ignore_index=True)


@cache
def stored() -> pd.DataFrame:
    """The stored scores, as the finished rows of a run."""
    with redirect_stdout(io.StringIO()) as printed:
        cli.main(["run", "experiment=scorecard", "scale=paper", "--cfg"])
    config = yaml.safe_load(printed.getvalue())
    job = Job.of(Plan(config, config["experiments"], [], {}, []), [], ROOT)
    rows = []
    for experiment in job.experiments:
        module = job.modules[experiment.name]
        for task in experiment.module.tasks(experiment.config, experiment.setup):
            setting, metric = identity(task)
            found = stored_tasks().get(setting, {}).get(metric)
            if found and found.status == "ok" and job_of(module, task.function.__name__):
                rows += [task.columns() | row | {"module": module} for row in found.rows]
    return pd.DataFrame(rows)


def contents() -> Quotes:
    yield README, f"It has «{len(METRICS)}» of them"
    yield README, f"in «{len(JOBS)}» jobs"
    yield README, f"which «{sum(x.direction is not None for x in METRICS.values())}» metrics take"


def leaderboard() -> Quotes:
    for scored in scored_jobs(stored()):
        scores = scored.standing.set_index("metric")["score"][scored.metrics]
        caveat = ", tuned on some of the cases" if scores.index[0] in scored.tuned else ""
        best = f"«{Names().of(scores.index[0])}{caveat}» | «{scores.iloc[0]:.2f}»"
        tied = f"«{len(firsts(scored))} of {len(scores)}»"
        if scored.ranked_scores.too_few:
            tied = "«too few cases»"
        of_rp = scores.filter(list(RP_METRICS))
        rp = f"«{of_rp.max():.2f}»" if len(of_rp) else "«does not apply»"
        yield README, f"| {scored.title} | {scored.job.score} | {best} | {tied} | {rp} |"


def known_events() -> Quotes:
    rows = stored().query("task == 'known_events'")
    totals = _event_totals(rows)
    f1 = totals["f1"]
    hits, unmatched, events = totals[["value", "unmatched", "events"]].loc[DEFAULT]
    yield README, f"In «{rows['series'].nunique()}» real series, `rp.changes` finds «{hits}» of"
    yield README, f"«{events}» known events, and «{unmatched}» more changes that match none"
    yield README, f"an F1 of «{f1[DEFAULT]:.2f}», against «{f1[PEER]:.2f}» for `ruptures`"
    stocks = rows[rows["series"].str.startswith("stocks") & (rows["metric"] == DEFAULT)]
    crises, found = stocks[["events", "value"]].sum().astype(int)
    yield README, f"Of the «{crises}» crises in the correlations of stocks, it finds «{found}»"


def known_events_by_metric() -> Quotes:
    rows = stored().query("task == 'known_events'")
    flights = rows["series"] == "nyc_flights"
    totals, others = _event_totals(rows), _event_totals(rows[~flights])
    for name, row in totals.iterrows():
        label = "The default" if name == DEFAULT else f"`{name}`"
        counts = f"«{row['value']:.0f}» | «{row['unmatched']:.0f}»"
        scores = f"«{row['f1']:.2f}» | «{others.loc[name, 'f1']:.2f}»"
        yield "docs/how-changes.md", f"| {label} | {counts} | {scores} |"
    unmatched = totals.loc[DEFAULT, "unmatched"]
    in_flights = unmatched - others.loc[DEFAULT, "unmatched"]
    yield "docs/how-changes.md", f"has «{in_flights}» of the default's «{unmatched}» unmatched"


def _event_totals(rows: pd.DataFrame) -> pd.DataFrame:
    totals = rows.groupby("metric")[["value", "unmatched", "events"]].sum().astype(int)
    return totals.assign(f1=f1_score(totals["value"], totals["unmatched"], totals["events"]))


def separation() -> Quotes:
    """The shares that the experiments' own claims measure."""

    def share(check: Check, module: str) -> str:
        measured, _ = check.test(stored().query(f"module == '{module}'"))
        return f"«{re.findall(NUMBER, measured)[0]}» %"

    overall = share(sensitivity.parts_metrics, "sensitivity")
    by_kind = share(sensitivity.parts_profiles, "sensitivity")
    matches = share(retrieval.parts_metrics, "retrieval")
    yield "docs/leaderboard.md", f"at 5 % | {overall} | {matches} |"
    yield "docs/leaderboard.md", f"after Holm's correction | {by_kind} |"


def attributes() -> Quotes:
    rows = stored().query("module == 'classification'")
    accuracy = rows.set_index(["collection", "metric"])["value"]
    for collection, kind, metric, attribute in [
        ("mutag", "Elements", "weisfeiler_lehman", "label"),
        ("proteins", "Labels", "weisfeiler_lehman", "label"),
        ("enzymes", "Labels", "weisfeiler_lehman", "label"),
        ("enzymes", "18 numbers", "attribute_quantiles", "18 numbers"),
    ]:
        methods = [metric, f"attributes_without_graph ({attribute})", f"{metric} ({attribute})"]
        cells = " | ".join(f"«{accuracy[collection, method]:.2f}»" for method in methods)
        yield "docs/direction.md", f"| {collection.upper()} | {kind} | {cells} |"


def paper() -> Quotes:
    text = (REPORTS / "README.md").read_text("utf-8")
    count = Counter(re.findall(r"\| (reproduced|corrected|not reproduced) \|", text))
    yield README, f"«{count['reproduced']}» of its claims are reproduced, «{count['corrected']}»"
    yield README, f"after a correction, and «{count['not reproduced']}» are not reproduced"


def planted_changes() -> Quotes:
    claims = pd.read_csv(REPORTS / "claims.csv").set_index("claim")["measured"]
    (measured,) = claims.filter(like="places a change planted in a real series")
    shares = [100 * float(each) for each in re.findall(r"\d\.\d+", measured.partition(":")[2])]
    yield README, f"from «{min(shares):.0f}» % to «{max(shares):.0f}» % by series"
    held_out = published("detection_planted_changes").query("series == 'held out'")
    found = 100 * held_out.set_index("detector")["hits"]
    yield README, f"`rp.regimes` locates «{found['regimes_default']:.0f}» % of the changes"
    yield README, f"locates «{found['lad']:.0f}» %, and `ruptures` «{found['ruptures']:.0f}» %"


def groups() -> Quotes:
    power = published("groups_by_family").query("held_out").set_index("family")
    ours, usual = power["groups_default"], power[["nbs", "largest_t", "distance_correlation"]]
    yield README, f"has a mean power of «{ours.mean():.2f}»"
    yield README, f"the best of three usual tests has «{usual.mean().max():.2f}»"
    yield README, f"On real brains it has «{ours['real']:.2f}»"
    yield README, f"and the best of those tests «{usual.loc['real'].max():.2f}»"


def calibration() -> Quotes:
    rates = published("calibration_table")
    too_often = (rates["measured"] > 2 * rates["stated"]).groupby(rates["verdict"]).any()
    yield README, f"Of «{len(too_often)}» kinds of interval, p-value and alarm, «{too_often.sum()}»"


def expressiveness() -> Quotes:
    """The page chooses the metrics, and those in one row must agree."""
    if not (REPORTS / "tables" / "expressiveness_told_apart.csv").exists():
        return  # the published run is older than this experiment
    page = "docs/expressiveness.md"
    table = published("expressiveness_told_apart").set_index("metric").loc[:, "7 vertices (1,044)":]
    table = table.iloc[:, :6].assign(brec=table.iloc[:, 1:].sum(axis=1))
    for cell in re.findall(r"^\| (`.*?`) \|", (ROOT / page).read_text("utf-8"), re.MULTILINE):
        rows = table.loc[re.findall(r"\w+", cell)].drop_duplicates()
        if len(rows) > 1:
            raise LookupError(f"These no longer agree, and need a row each: {cell}")
        yield page, f"| {cell} | " + " | ".join(f"«{x:,.0f}»" for x in rows.iloc[0]) + " |"


def timings() -> Quotes:
    rows = published("*_measurements")

    def measured(work: str, rival: str = "") -> pd.Series:
        """Where the rival was timed in several ways, its best time counts."""
        rivals = rows["rival"].fillna("")
        found = rows[rows["work"].str.startswith(work) & rivals.str.startswith(rival)]
        return found.dropna(subset="rival").nsmallest(1, "value").iloc[0]

    def figure(value: float) -> str:
        return f"«{value:.{0 if value >= 9.95 else 1 if value >= 0.995 else 2}f}»"

    for label, (work, rival) in _COMPARISONS.items():
        row = measured(work, rival)
        yield PERFORMANCE, f"{label} | {figure(row['seconds'])} s | … | {figure(row['value'])} |"
    for label, work in _LARGEST.items():
        memory = rows[rows["work"].str.startswith(work) & (rows["unit"] == "GB")].iloc[0]
        is_timed_apart = (rows["work"].str.startswith(work) & rows["rival"].notna()).any()
        seconds = (measured(work) if is_timed_apart else memory)["seconds"]
        yield PERFORMANCE, f"{label} | {figure(seconds)} s, {figure(memory['value'])} GB |"
    small, grid = (measured(work, "netrd")["value"] for work in (_SMALL_WORLDS, _POWER_GRID))
    yield README, f"is {figure(small)} times as fast as netrd's on two small worlds of 2,000"
    yield README, f"and {figure(grid)} times on the US power grid"
    free, grid = (measured(work)["seconds"] for work in (_SCALE_FREE, _GRID))
    yield README, f"takes {figure(free)} s on a scale-free graph and {figure(grid)} s on a grid"


FROM_STORED_SCORES = [leaderboard, known_events, known_events_by_metric, separation, attributes]
FROM_REPORTS = [contents, paper, planted_changes, groups, calibration, expressiveness, timings]


def places(text: str, quote: str) -> list[tuple[int, int]]:
    """Where each of the quote's values begins and ends in the text."""
    pattern = ""
    for number, piece in enumerate(re.split("[«»]", quote)):
        if number % 2 == 0:
            pattern += re.escape(piece).replace(r"\ ", r"\s+").replace("…", r"[^|\n]+")
        else:
            pattern += f"({NUMBER})" if re.fullmatch(NUMBER, piece) else r"([^|\n]+?)"
    matches = list(re.finditer(pattern, text))
    if len(matches) != 1:
        raise LookupError(f"This should stand once, but stands {len(matches)} times: {quote}")
    return [matches[0].span(group) for group in range(1, matches[0].re.groups + 1)]


def renewed(text: str, quote: str) -> str:
    """The text with the quote's values in the place of those that it has."""
    values = re.findall("«(.*?)»", quote)
    for (start, end), value in reversed(list(zip(places(text, quote), values, strict=True))):
        text = text[:start] + value + text[end:]
    return text


def main() -> int:
    """A source that is missing, or a quote that is not found, does not stop the others."""
    status = 0
    for source in [*FROM_REPORTS, *FROM_STORED_SCORES]:
        try:
            for page, quote in source():
                text = (ROOT / page).read_text("utf-8")
                if (new := renewed(text, quote)) != text:
                    (ROOT / page).write_text(new, "utf-8", newline="\n")
                    print(f"{page}: {quote}")
        except LookupError as error:
            print(f"{source.__name__}: {error}", file=sys.stderr)
            status = 1
    for picture, figure in PICTURES.items():
        if (REPORTS / figure).exists():
            shutil.copyfile(REPORTS / figure, ROOT / picture)
    return status


if __name__ == "__main__":
    sys.exit(main())
