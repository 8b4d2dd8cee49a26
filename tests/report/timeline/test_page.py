"""The page of `rpbench timeline`, in a real browser with no network."""

import pandas as pd
import pytest
from browser import opened
from logs import CHANGE, write_log

from rpbench.cli import main

MARKUP = "</script><img src=x onerror=alert(1)>"
TEMPLATE = '<a href="https://example.org">%{x}&amp;'
EVENT = "$\\frac{ <b>bold</b> $"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("timeline")
    write_log(folder / "log.csv", MARKUP, TEMPLATE)
    (folder / "events.csv").write_text(f"{CHANGE},{EVENT}\n")
    paths = [folder / "log.csv", "--events", folder / "events.csv", "--output", folder / "out"]
    assert main(["timeline", "--window", "1D", *map(str, paths)]) == 0
    return folder / "out" / "report.html"


@pytest.fixture(scope="module")
def page(report):
    with opened(report) as page:
        page.wait_for_selector("body[data-ready]")
        yield page


def hover_text(page, plot, point):
    point.scroll_into_view_if_needed()
    box = point.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    label = page.locator(f"{plot} .hoverlayer > g").first
    label.wait_for()
    return label.text_content()


def test_the_file_holds_no_markup_of_the_user(report):
    text = report.read_text("utf-8")
    assert MARKUP not in text and TEMPLATE not in text and "<b>bold" not in text


def test_it_opens_with_how_many_when_and_who(page):
    summary = page.locator("#summary").inner_text()
    assert "2 regimes" in summary and CHANGE in summary and MARKUP in summary


def test_the_axes_have_readable_names(page):
    text = page.locator("#timeline").text_content()
    assert "Renormalized" in text and "rp2_renormalized" not in text


def test_hovering_shows_a_steps_values(page, report):
    step = pd.read_csv(report.with_name("timeline.csv")).iloc[4]
    text = hover_text(page, "#timeline", page.locator("#timeline .point").nth(4))
    assert f"{step['rp2_renormalized']:.4g}" in text and f"{step['volume']:.0f}" in text


def test_a_click_on_a_boundary_opens_it(page):
    page.locator("#boundary_1 summary").click()
    assert not page.locator("#boundary_1 .network").is_visible()
    page.locator("#timeline .annotation-text-g").filter(
        has=page.get_by_text("1", exact=True)
    ).click()
    page.locator("#boundary_1 .network .point").first.wait_for()


def test_both_sides_share_one_layout(page):
    dots = page.evaluate(
        "document.querySelector('.network').data"
        ".filter(trace => trace.name === 'vertices').map(trace => [trace.x, trace.y])"
    )
    assert len(dots) == 2 and dots[0] == dots[1] and len(dots[0][0]) == 40


def test_the_users_text_stays_text(page):
    dots = page.locator("#boundary_1 .subplot.xy .point")
    labels = set()
    for leading in range(2):
        page.mouse.move(0, 0)
        page.locator("#boundary_1 .hoverlayer > g").first.wait_for(state="detached")
        labels.add(hover_text(page, "#boundary_1", dots.nth(leading)))
    assert {MARKUP, TEMPLATE} == {text for text in (MARKUP, TEMPLATE) if text in "".join(labels)}
    assert EVENT in page.locator("#timeline").text_content()
    assert page.locator("body img, body svg a").count() == 0
