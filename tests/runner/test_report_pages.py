"""The pages of a run with a part of everything: their order, their words, and the leaderboard."""

import html
import re
import shutil
from dataclasses import replace

import pandas as pd
import pytest
from browser import opened

import rpbench as rp
from rpbench.experiments.comparison import leaderboard, sensitivity
from rpbench.experiments.paper import analytic
from rpbench.experiments.speed import peers
from rpbench.experiments.support.timing import faster
from rpbench.report.names import Names
from rpbench.report.options import FigureOptions
from rpbench.runner import publish, reporting
from rpbench.runner.folder import open_run

pytestmark = pytest.mark.slow

MARKUP = "</script><img src=x onerror=alert(1)> *a|b* $5"
JOB = "Detecting small changes"
OVERRIDES = [
    "executor=serial",
    "experiments.analytic.sizes=[10,40]",
    "experiments.sensitivity.kinds=[rewire,hub]",
    "experiments.sensitivity.copies=8",
    "~experiments.sensitivity.graphs.dense",
    "~experiments.sensitivity.graphs.les_miserables",
]


def degrees(weights):
    return weights.sum(axis=1)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """rp2 is skipped, since noise disconnects the karate club."""
    folder = tmp_path_factory.mktemp("pages") / "run"
    metrics = {name: name for name in ("edit", "netlsd", "rp2_renormalized", "rp2")}
    metrics[MARKUP] = rp.make_metric(degrees, takes="dense")
    with pytest.MonkeyPatch.context() as patch:
        draw_one_figure(patch)
        return rp.run(["sensitivity", "analytic"], metrics, OVERRIDES, folder)


def draw_one_figure(patch):
    patch.setattr(sensitivity, "FIGURES", sensitivity.FIGURES[:1])
    patch.setattr(analytic, "FIGURES", [])
    patch.setattr(leaderboard, "FIGURES", [])


@pytest.fixture
def copy(run, tmp_path, monkeypatch):
    draw_one_figure(monkeypatch)
    return open_run(shutil.copytree(run.folder, tmp_path / "copy"))


@pytest.fixture(scope="module")
def page(run):
    with opened(run.folder / "report.html") as page:
        yield page


def shown(page):
    return page.locator("#board tbody tr:visible a").all_inner_texts()


def test_findings_come_first_then_the_paper_then_the_leaderboard(page):
    order = page.locator("section").evaluate_all("all => all.map(each => each.id)")
    assert order[1:5] == ["what-was-found", "analytic", "paper-claims", "leaderboard"]
    found = page.locator("#what-was-found")
    assert found.locator("figure").count() == 1
    assert "agree with their analytic formulas" in found.inner_text()
    assert "rp2_renormalized" not in found.inner_text() + page.locator("#board").inner_text()


def test_the_leaderboard_sorts_and_filters(page, run):
    scores = run.leaderboard().set_index("metric")["score"].sort_values(ascending=False)
    best_first = [name if name == MARKUP else Names().of(name) for name in scores.index]
    assert len(best_first) == 4
    page.get_by_role("button", name="Metric").click()
    assert shown(page) == [MARKUP, "Edit distance", "NetLSD", "Renormalized RP-2"]
    for expected in (best_first, best_first[::-1]):
        page.get_by_role("button", name=JOB).click()
        assert shown(page) == expected
    page.get_by_label("Filter by name").fill("LSD, rp2_ren")
    assert sorted(shown(page)) == ["NetLSD", "Renormalized RP-2"]
    page.get_by_label("Filter by kind").select_option("Resistance metrics")
    assert shown(page) == ["Renormalized RP-2"]
    page.get_by_label("Filter by name").fill("")
    page.get_by_label("Filter by kind").select_option("Your own")
    assert shown(page) == [MARKUP]
    page.get_by_label("Filter by kind").select_option("")


@pytest.mark.parametrize(("metric", "title"), [("edit", "Edit distance"), (MARKUP, MARKUP)])
def test_a_name_leads_to_its_profile(page, run, metric, title):
    profile = page.locator(".profile:visible")
    assert profile.count() == 0
    page.locator("#board").get_by_text(title, exact=True).click()
    assert profile.locator("h3").inner_text().startswith(title)
    score, low, high = run.leaderboard().set_index("metric").loc[metric, ["score", "low", "high"]]
    assert f"{score:.3f}\t{low:.3f} to {high:.3f}" in profile.locator(".jobs").inner_text()
    thresholds = run.table("sensitivity_thresholds").set_index(["metric", "graph", "change"])
    value, low = thresholds.loc[(metric, "sparse", "rewire"), ["threshold", "low"]]
    cell = profile.locator(".thresholds tr", has_text="rewired").locator("td").nth(1)
    assert cell.inner_text().strip().startswith(f"{value:.0%} {low:.0%} to ")
    page.keyboard.press("Escape")
    profile.wait_for(state="detached")


def test_a_skipped_metric_is_listed(page, run):
    assert "RP-2" not in shown(page)
    listed = page.locator("#leaderboard details[open] tr", has_text="disconnected").first
    assert listed.locator("td").nth(1).inner_text() == "RP-2"
    assert set(run.table("leaderboard_not_ranked")["metrics"]) == {"rp2"}
    assert (run.folder / "tables" / "leaderboard_not_ranked.csv").exists()


def test_a_users_text_stays_text_and_every_link_leads_somewhere(copy, tmp_path):
    page, report = reporting.write_report(copy)
    text = page.read_text("utf-8")
    assert MARKUP not in text and MARKUP in html.unescape(text)
    assert set(re.findall(r'href="#(.*?)"', text)) <= set(re.findall(r'id="(.*?)"', text))
    readme = publish.publish(report, tmp_path / "site")
    text = readme.read_text("utf-8")
    assert r"\<img src=x onerror=alert(1)\> \*a\|b\* \$5" in text
    assert not re.search(r"(?<!\\)<img", text)
    targets = re.findall(r"\]\((.*?)\)", text)
    assert len(targets) > 10
    for target in targets:
        assert f'<a name="{target[1:]}">' in text or (readme.parent / target).exists()


def test_the_leaderboard_has_the_chosen_metrics_under_their_labels(copy):
    options = FigureOptions.of(["netlsd", "edit"], {"edit": r"$d_\mathrm{e}$"})
    sections = reporting.write_report(copy, options)[1].pages[0].sections
    (board,) = (each.board for each in sections if each.board)
    assert board.ranks()["Metric"].tolist() == ["NetLSD", "d_e"]


def test_timings_are_measurements_on_a_page_of_their_own(copy, tmp_path, monkeypatch):
    monkeypatch.setattr(peers, "FIGURES", [])
    timing = faster("rp2, a ring", 1.0, 2.9, "netrd", target=3)
    row = timing | {"experiment": "peers", "task": "dense", "metric": "rp2", "difference": 0.0}
    results = pd.concat([copy.results, pd.DataFrame([row | {"status": "ok", "size": 1.0}])])
    experiments = copy.record["experiments"] | {"peers": "peers"}
    record = copy.record | {"experiments": experiments}
    both = replace(copy, results=results.reset_index(drop=True), record=record)
    page, report = reporting.write_report(both)
    site = publish.publish(report, tmp_path / "site").parent
    pages = [(page, page.with_name("timings.html")), (site / "README.md", site / "timings.md")]
    for main, timings in pages:
        assert timings.name in main.read_text("utf-8") and "netrd" not in main.read_text("utf-8")
        text = timings.read_text("utf-8")
        assert "1 s, which is 2.9× as fast as netrd (2.9 s)" in text and main.name in text
        assert not re.search(r"[>|] ?fails|contradict", text)
    assert "timings.html" in reporting.planned_files(experiments)
    assert "timings.md" in publish.planned_files(experiments)
    claims = pd.read_csv(both.folder / "claims.csv").set_index("claim")
    assert claims.loc["rp2, a ring", ["expected", "holds"]].tolist() == [
        "3× faster than netrd",
        False,
    ]

    alone = replace(both, record=record | {"experiments": {"peers": "peers"}})
    assert "2.9× as fast" in reporting.write_report(alone)[0].read_text("utf-8")
    assert "timings.html" not in reporting.planned_files({"peers": "peers"})
