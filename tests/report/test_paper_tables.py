import numpy as np
import pandas as pd
import pytest

from rpbench.evaluation.standings import CaseScores
from rpbench.experiments.comparison.leaderboard import paper_tables
from rpbench.experiments.comparison.leaderboard.jobs import DATA_SET, JOBS
from rpbench.experiments.comparison.leaderboard.scored import ScoredJob
from rpbench.report import style
from rpbench.report.latex import to_latex
from rpbench.report.options import FigureOptions

JOB = next(job for job in JOBS if job.title == "Classifying aligned graphs")
#: Of 100 cases in each data set, how many each metric gets right.
HITS = {"rp2": (90, 20), "edit": (89, 80), "my_$metric": (50, 50), "green": (30, np.nan)}


def table(monkeypatch, cases=100, **options):
    index = pd.Index(np.repeat(["mutag", "a&b"], cases), name=DATA_SET)
    columns = {
        name: np.concatenate([np.sign(each - np.arange(cases)).clip(0) for each in hits])
        for name, hits in HITS.items()
    }
    scores = CaseScores.stratified(pd.DataFrame(columns, index), [DATA_SET])
    scored = ScoredJob(JOB, JOB.title, scores, pd.Series(dtype=float), "")
    monkeypatch.setattr(paper_tables, "scored_jobs", lambda _: [scored])
    with style.theme(FigureOptions.of(**options), list(HITS)):
        return paper_tables.makers(None)["leaderboard_classifying_aligned_graphs"]()


def rows(found):
    lines = [line.removesuffix(r" \\") for line in found.latex().splitlines() if " & " in line]
    return {
        line.split(" & ")[0]: line.replace(r"\,$\pm$\,", "±").split(" & ")[1:] for line in lines
    }


def test_the_best_and_its_ties_are_bold(monkeypatch):
    found = table(monkeypatch)
    cells = rows(found)
    assert list(cells) == [
        "Metric",
        "Edit distance",
        "RP-2",
        r"my\_\textdollar{}metric",
        "Green distance",
    ]
    assert cells["Metric"] == ["MUTAG", r"a\&b", "All"]
    # Wilson's intervals of 90 and of 20 in 100 are 0.826 to 0.945, and 0.133 to 0.289.
    assert cells["RP-2"][:2] == [r"\textbf{0.90}±0.07", "0.20±0.09"]
    assert all(cell.startswith(r"\textbf") for cell in cells["Edit distance"])
    assert cells["Green distance"] == ["0.30±0.10", "--", "--"]
    assert r"\caption{Classifying aligned graphs: mean accuracy" in found.latex()
    assert found.data.set_index("metric").loc["rp2", "mutag"] == "0.90* ± 0.07"


def test_bold_is_among_the_chosen_and_scores_stay(monkeypatch):
    found = table(monkeypatch, metrics=["green", "my_$metric"], labels={"green": "$G$"})
    cells = rows(found)
    assert list(cells)[1] == "$G$" and cells["$G$"] == ["0.30±0.10", "--", "--"]
    assert cells[r"my\_\textdollar{}metric"][0] == r"\textbf{0.50}±0.10"
    assert "the best of these" in found.caption


@pytest.mark.parametrize("cases", [1, 2])
def test_too_few_cases_make_nothing_bold(monkeypatch, cases):
    found = table(monkeypatch, cases)
    assert r"\textbf" not in found.latex() and "too few" in found.caption
    assert ("±" in rows(found)["RP-2"][0]) is (cases > 1)


def test_decimal_points_line_up_in_any_table():
    tex = to_latex(pd.DataFrame({"x": [0.125, 12.5, np.nan, 3.0]}))
    assert r"12.5\phantom{00} \\" in tex and r"3\phantom{.000} \\" in tex
