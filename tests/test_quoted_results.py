"""The numbers in the README and the manual are those of the published run and the stored scores."""

import re

import numpy as np
import pytest
from oracles import ROOT

from docs import results
from rpbench.experiments.comparison import sensitivity
from rpbench.metrics import METRICS
from rpbench.runner.outline import MODEL_LABELLED

README = (ROOT / "README.md").read_text("utf-8")


def check(quotes):
    for page, quote in quotes:
        text = (ROOT / page).read_text("utf-8")
        is_current = results.renewed(text, quote) == text
        assert is_current, f"{page} should say: {quote}. `python docs/results.py` renews it."


@pytest.mark.parametrize("source", results.FROM_REPORTS)
def test_the_pages_quote_the_published_run(source):
    check(source())


def test_their_pictures_are_its_figures():
    for picture, figure in results.PICTURES.items():
        shown, published = (ROOT / picture).read_bytes(), results.REPORTS / figure
        assert not published.exists() or published.read_bytes() == shown, picture


@pytest.mark.slow
@pytest.mark.data
def test_the_pages_quote_the_stored_scores_and_the_readme_has_no_other_result(real):
    real("MUTAG.zip")
    sources = [*results.FROM_REPORTS, *results.FROM_STORED_SCORES]
    everywhere = [each for source in sources for each in source()]
    check(everywhere)
    quotes = [quote for page, quote in everywhere if page == "README.md"]
    text = README
    for start, end in (place for quote in quotes for place in results.places(README, quote)):
        text = text[:start] + "_" * (end - start) + text[end:]
    found = text[text.index("## What was found") : text.index("## Limits")]
    assert set(re.findall(rf"(?<![\w-]){results.NUMBER}", found)) == {"2,000"}  # a graph's size


@pytest.mark.slow
@pytest.mark.data
def test_each_metric_that_is_advised_for_a_change_is_among_the_three_most_sensitive(real):
    real("MUTAG.zip")
    table = sensitivity.thresholds(results.stored().query("module == 'sensitivity'"))
    logs = np.log(table.set_index(["change", "metric", "graph"])["threshold"].clip(upper=2))
    means = logs.unstack().fillna(np.log(2)).mean(axis=1)  # never, or skipped, counts as 200 %
    text = (ROOT / "docs" / "choosing.md").read_text("utf-8")
    rows = re.findall(r"^\|[^|]*\| `(\w+)` \|([^|]*)\|([^|]*)\|$", text, re.MULTILINE)
    assert {change for change, *_ in rows} == set(table["change"])
    for change, *cells in rows:
        for labelled, cell in zip((True, False), cells, strict=True):
            rivals = means[change].filter([x for x in METRICS if METRICS[x].labelled == labelled])
            best = rivals.nsmallest(3, keep="all").index
            assert set(re.findall(r"\w+", cell)) <= set(best), change


def test_a_quote_is_renewed_across_lines_and_must_stand_once():
    text = "It finds 15 of\n  35 events.\n| Job | Old one | 0.5 s | netrd | 2.9 |\n"
    assert "It finds 9 of\n  1,035 events." in results.renewed(text, "finds «9» of «1,035» events")
    row = results.renewed(text, "| Job | «RP-2» | «0.25» s | … | «3» |")
    assert row.endswith("events.\n| Job | RP-2 | 0.25 s | netrd | 3 |\n")
    for changed in (text.replace("finds", "hits"), 2 * text):
        with pytest.raises(LookupError, match="should stand once"):
            results.renewed(changed, "finds «15» of")


def test_model_labelled_is_defined_once_and_as_a_report_defines_it():
    pages = [README, *(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))]
    counts = [" ".join(text.split()).count(MODEL_LABELLED) for text in pages]
    assert counts[0] == sum(counts) == 1
