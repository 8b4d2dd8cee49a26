import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from rpbench.cli import main
from rpbench.experiments.base import Claim, NoData, above
from rpbench.experiments.paper import single_edge_scaling
from rpbench.experiments.support.wording import Explained
from rpbench.foundation.errors import UnavailableError
from rpbench.runner import jobs, publish, reporting, verdicts
from rpbench.runner.folder import open_run

OVERRIDES = ["experiment=single_edge_scaling", "metric=rp1", "experiment.sizes=[50,100]"]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reporting") / "run"
    assert main(["run", *OVERRIDES, "executor=serial", f"output={folder}"]) == 0
    return folder


@pytest.fixture
def run(stored, tmp_path):
    return open_run(Path(shutil.copytree(stored, tmp_path / "run")))


def test_a_claim_without_data_is_listed_as_untested(stored):
    claims = pd.read_csv(stored / "claims.csv")
    assert claims["holds"].dtype == bool and claims["holds"].tolist() == [True]
    (untested,) = pd.read_csv(stored / "untested.csv").itertuples()
    assert "deltacon0" in untested.claim and "no rows with metric deltacon0" in untested.reason
    page = (stored / "report.html").read_text("utf-8")
    assert ">untested</td>" in page
    sentence = "The one claim of Monnig &amp; Meyer that this run tests is reproduced."
    assert page.index(sentence) < page.index("<table") < page.index("no data for 1 claim")


def test_every_way_to_lack_a_verdict_is_untested(run, monkeypatch):
    def gives_up(results):
        """Two things hold."""
        yield Claim("The first holds", "1", "2", False)
        raise NoData("the second was not run")

    def silent(results):
        yield from []

    def undecided(results):
        yield Claim("It is small", "< 1", "nan", float("nan"))

    monkeypatch.setattr(single_edge_scaling, "CLAIMS", [gives_up, silent, undecided])
    monkeypatch.setattr(single_edge_scaling, "FIGURES", [])
    page, _ = reporting.write_report(run)
    untested = pd.read_csv(run.folder / "untested.csv")["claim"].tolist()
    assert untested == ["Two things hold (the rest)", "silent", "It is small"]
    text = page.read_text("utf-8")
    sentence = "The results contradict the claim “The first holds” (expected: 1; measured: 2)."
    assert text.index("What was found") < text.index(sentence) < text.index("<table")


@pytest.mark.parametrize(("scale", "missed"), [("quick", "inconclusive"), ("paper", "fails")])
def test_a_claim_holds_fails_or_is_inconclusive(run, monkeypatch, scale, missed):
    def leads(results):
        for low, high in [(0.1, 0.3), (-0.3, -0.1), (0.0, 0.49)]:
            yield Claim(f"A lead from {low}", "> 0", "", above(0, low, high))

    def of_large_graphs(results):
        yield Claim("It needs large graphs", "1", "2", False)

    monkeypatch.setattr(single_edge_scaling, "CLAIMS", [leads, of_large_graphs])
    monkeypatch.setattr(single_edge_scaling, "AT_PAPER_SCALE", [of_large_graphs], raising=False)
    run.record["scale"] = scale
    text = reporting.write_report(run)[0].read_text("utf-8")
    claims = pd.read_csv(run.folder / "claims.csv")
    assert re.findall(r'<td class="(\w+)">', text) == ["holds", "fails", "inconclusive", missed]
    undecided = pd.read_csv(run.folder / "inconclusive.csv")["claim"].tolist()
    assert undecided == ["A lead from 0.0", "It needs large graphs"][: 1 + (scale == "quick")]
    assert claims["holds"].tolist() == [True, False, False, False]
    assert "results contradict the claim “A lead from -0.3”" in text
    assert "neither support nor contradict the claim “A lead from 0.0”" in text


def test_only_a_claim_that_fails_is_told_by_its_finding(run, monkeypatch):
    def claims(results):
        for number, holds in enumerate([False, above(0, -1, 1), True, True, True]):
            yield Claim(f"Claim {number}", "1", Explained("2", f"Finding {number} on rp2."), holds)

    monkeypatch.setattr(single_edge_scaling, "CLAIMS", [claims])
    (found,) = reporting.write_report(run)[1].pages[0].opening
    assert found.text == (
        "Of the 5 claims that this run tests, 3 hold, 1 does not hold and 1 needs more data. "
        "Finding 0 on RP-2."
    )
    assert pd.read_csv(run.folder / "claims.csv")["measured"].tolist() == [2] * 5


def test_the_plans_name_what_is_written_and_the_readme_its_command(run, tmp_path):
    def files(folder, patterns):
        return {file for each in patterns for file in folder.glob(each) if file.is_file()}

    experiments = run.record["experiments"]
    _, report = reporting.write_report(run)
    written = files(run.folder, ["*/*", "*.csv", "*.html"])
    assert written == files(run.folder, reporting.planned_files(experiments))
    readme = publish.publish(report, tmp_path / "published")
    assert files(readme.parent, ["**/*"]) == files(
        readme.parent, publish.planned_files(experiments)
    )
    text = readme.read_text("utf-8")
    assert "metric=rp1 'experiment.sizes=[50,100]' executor=serial`" in text
    assert text.index("## What was found") < text.index("|---")


def test_rows_are_shown_where_the_module_is_gone(run, monkeypatch):
    def gone(name):
        raise UnavailableError("There is no module mine.")

    monkeypatch.setattr(jobs, "experiment_module", gone)
    page, report = reporting.write_report(run)
    assert "There is no module mine." in page.read_text("utf-8")
    assert len(report.tables[0].data) == len(run.results)
    assert verdicts.tally(report.claims) == "No claim was tested"
