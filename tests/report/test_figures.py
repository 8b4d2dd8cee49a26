"""Styles, widths, labels and formats. tests/legibility.py is also run on every experiment."""

import io
import pickle
import shutil
from itertools import combinations
from pathlib import Path

import legibility
import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from logs import write_log
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.text import Text
from oracles import ROOT
from PIL import Image

import rpbench as rp
from rpbench.experiments.comparison import sweep
from rpbench.report import finishing, style
from rpbench.report.figure_data import figure_data
from rpbench.report.fitting import text_width, wrapped
from rpbench.report.looks import COLOURS, Looks
from rpbench.report.options import FigureOptions
from rpbench.report.standings import draw_tradeoff
from rpbench.report.text import plain

pytestmark = pytest.mark.slow

METRICS = ["rp2", "edit", "green", "forest", "hellinger", "jaccard", "netlsd"]
NASTY = r"=$a_1$ & 5% #\input{x}"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("figures") / "run"
    overrides = ["graph=grid", "experiment.draws=2", "executor=serial"]
    return rp.run("sweep", METRICS, overrides, folder)


@pytest.fixture
def folder(run, tmp_path):
    return Path(shutil.copytree(run.folder, tmp_path / "run"))


def pixels(figure):
    figure.savefig(image := io.BytesIO(), format="png")
    return np.asarray(Image.open(image))


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def looks(figure):
    lines = figure.legends[0].get_lines()
    return {x.get_label(): (x.get_color(), x.get_marker(), x.get_linestyle()) for x in lines}


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_the_measure_finds_each_kind_of_fault():
    figure = Figure((3.4, 2))
    ax = figure.add_subplot(xticks=[], yticks=[])
    ax.plot([0, 1], "k", label="one")
    ax.plot([1, 0], "r", label="two")
    ax.legend(loc="upper right")
    assert legibility.faults(figure) == ["alike: 'one' and 'two'"]
    ax.text(0.1, 0.5, "across")
    ax.text(0.1, 0.4, "slanted", rotation=40)
    ax.text(0.5, 0.1, "rp2", size=5)
    ax.set_title("wide " * 12)
    kinds = {fault.partition(":")[0] for fault in legibility.faults(figure)}
    assert kinds == {"alike", "overlap", "5.0 pt", "identifier", "cut off"}


def test_chosen_metrics_come_in_their_order_and_keep_their_looks(run):
    whole = run.figure("sweep")
    assert not legibility.faults(whole) and len(legend(whole)) == len(METRICS)
    some = run.figure("sweep", ["netlsd", "rp2", "green"], {"green": r"$d_\mathrm{G}$"})
    assert legend(some) == ["NetLSD", "RP-2", r"$d_\mathrm{G}$"]
    assert len(some.axes[0].lines) == 3
    assert looks(some)[r"$d_\mathrm{G}$"] == looks(whole)["Green distance"]
    table = run.table("sweep_summary", ["netlsd", "rp2"], {"rp2": "$d_2$"})
    assert table["metric"].unique().tolist() == ["netlsd", "$d_2$"]
    tex = run.latex("sweep_summary", ["netlsd", "rp2"], {"rp2": "$d_2$ & co"})
    assert "NetLSD" in tex and r"$d_2$ \& co" in tex and "Edit" not in tex


def test_any_number_of_metrics_differ_in_colour_and_in_dash():
    names = [f"mine_{i}" for i in range(70)] + ["rp2", "edit"]
    found = list(map(Looks(COLOURS, names, names[:3]).of_metric, names))
    assert all(a.color != b.color and a.linestyle != b.linestyle for a, b in combinations(found, 2))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"metrics": ["gren"]}, "Did you mean 'green'"),
        ({"metrics": []}, "is empty"),
        ({"labels": {"gren": "G"}}, "Did you mean 'green'"),
        ({"labels": {"green": r"$\nonsense$"}}, "mathematics in the label of green"),
        ({"labels": {"green": "G", "edit": "G"}}, "Two metrics have the label G"),
        ({"labels": ["G"]}, "must be a dict"),
        ({"width": 0}, "width in inches"),
        ({"width": float("nan")}, "width in inches"),
        ({"style": "one_column"}, "Did you mean 'one-column'"),
        ({"style": {"font.size": "huge"}}, "is no Matplotlib style"),
    ],
)
def test_a_bad_option_is_named(run, options, words):
    with pytest.raises(rp.InputError, match=words):
        run.figure("sweep", **options)


@pytest.mark.parametrize(
    ("name", "width"), [("one-column", 3.4), ("two-column", 7), ("slides", 13.33), ("classic", 8)]
)
def test_each_style_has_its_width(run, name, width):
    figure = run.figure("sweep", style=name)
    assert figure.get_figwidth() == width and not legibility.faults(figure)


def test_a_figure_keeps_its_look_and_width_when_it_is_saved_later(run):
    before = dict(mpl.rcParams.copy())
    serif = {"font.family": "serif", "font.serif": ["STIXGeneral"], "savefig.bbox": "tight"}
    with mpl.rc_context(serif):
        inside = pixels(run.figure("sweep", width=3.4))
        figure, other = run.figure("sweep", width=3.4), run.figure("sweep", width=3.4)
    assert dict(mpl.rcParams.copy()) == before
    with mpl.rc_context({"font.size": 20, "xtick.major.size": 9, "savefig.bbox": "tight"}):
        assert np.array_equal(pixels(figure), inside)
    assert inside.shape[1] == 3.4 * 300
    assert np.array_equal(pixels(pickle.loads(pickle.dumps(other))), inside)
    figure.savefig(pdf := io.BytesIO(), format="pdf")
    assert b"STIXGeneral" in pdf.getvalue() and b"/Type3" not in pdf.getvalue()
    assert b"/MediaBox [ 0 0 244.8 " in pdf.getvalue()
    with PdfPages(pages := io.BytesIO()) as document:
        document.savefig(figure)
    assert b"STIXGeneral" in pages.getvalue()


def test_a_style_overrides_the_users_settings_which_override_ours(run, tmp_path):
    (sheet := tmp_path / "mine.mplstyle").write_text("axes.labelsize: 7\n")
    with mpl.rc_context({"axes.labelsize": 11, "axes.grid": True, "lines.linewidth": 3}):
        plain_axes = run.figure("sweep").axes[0]
        styled = run.figure("sweep", style=["ggplot", sheet]).axes[0]
    assert (plain_axes.xaxis.label.get_size(), styled.xaxis.label.get_size()) == (11, 7)
    assert plain_axes.lines[0].get_linewidth() == styled.lines[0].get_linewidth() == 3
    assert mpl.colors.same_color(styled.lines[0].get_color(), "#E24A33")  # ggplot's first


def test_a_matplotlibrc_counts_also_where_it_repeats_a_default(run, tmp_path, monkeypatch):
    assert not run.figure("sweep").axes[0].spines["top"].get_visible()
    monkeypatch.chdir(tmp_path)
    Path("matplotlibrc").write_text("axes.spines.top: True\n")
    assert run.figure("sweep").axes[0].spines["top"].get_visible()


def test_the_command_writes_each_format_with_the_data(cli, run, folder):
    earlier = (folder / "figures/sweep.pdf").read_bytes()
    flags = ["--metrics", "green", "rp2", "--label", "green==$a=b$", "--width", 3.4]
    assert cli("report", folder, *flags, "--format", "svg", "png")[0] == 0
    assert 'width="244.8pt"' in (folder / "figures/sweep.svg").read_text("utf-8")
    assert (folder / "figures/sweep.pdf").read_bytes() == earlier
    data = pd.read_csv(folder / "figures/sweep.csv").query("kind == 'point'")
    assert data["series"].unique().tolist() == ["'=$a=b$", "RP-2"]
    means = run.results.query("metric == 'green'").groupby("amount")["value"].mean()
    drawn = data.query("metric == 'green'")
    assert drawn["x"].tolist() == pytest.approx(means.index.tolist())
    assert drawn["y"].tolist() == pytest.approx((means / means.max()).tolist())
    assert cli("report", folder)[0] == 0 and (folder / "figures/sweep.svg").exists()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--format", "pdf", "pgf"], "needs TeX"),
        (["--format", "jpg"], "Unknown format"),
        (["--metrics", "gren"], "Did you mean"),
        (["--label", "green"], "NAME=TEXT"),
        (["--style", "missing.mplstyle"], "Unknown style or file"),
    ],
)
def test_a_refused_report_loses_nothing(cli, folder, monkeypatch, flags, words):
    monkeypatch.setenv("PATH", "")
    before = contents(folder)
    status, _, err = cli("report", folder, *flags)
    assert status == 2 and words in err and contents(folder) == before


def test_a_users_figure_gets_the_width_the_titles_and_its_data(cli, folder, monkeypatch):
    def bars(results):
        figure = Figure((9, 4))
        left, right = figure.subplots(1, 2)
        counts = results.groupby("metric", sort=False).size()
        left.barh(counts.index, counts)
        figure.colorbar(right.imshow([[1.0, 2.0]]))
        return figure

    monkeypatch.setattr(sweep, "FIGURES", [bars])
    figure = rp.load_run(folder).figure("sweep", ["edit", "rp2"], {"edit": "Mine"}, width=5)
    assert figure.get_figwidth() == 5 and not legibility.faults(figure)
    assert [each.get_text() for each in figure.axes[0].get_yticklabels()] == ["Mine", "RP-2"]
    assert cli("report", folder)[0] == 0
    data = pd.read_csv(folder / "figures/sweep.csv")
    assert data.query("kind == 'bar'")["y"].tolist() == METRICS
    assert data.query("kind == 'cell'")["value"].tolist() == [1, 2]


def test_a_users_metric_is_drawn_under_its_title(tmp_path, unrendered):
    def made(name, title):
        return rp.make_metric(np.sort, takes="dense", name=name, title=title)

    mine = [made("first_try", "Ours, $d_1$"), made("second_try", None), made("third", "$1 {$2")]
    done = rp.run("sweep", mine, ["graph=grid", "experiment.draws=1", "executor=serial"], tmp_path)
    assert legend(done.figure("sweep"))[-3:] == ["Ours, $d_1$", "second_try", r"\$1 {\$2"]
    assert "first_try" in set(done.table("sweep_summary")["metric"])


def test_fifty_metrics_go_on_in_blocks_and_none_is_lost():
    names = [f"The metric of the number {i}" for i in range(50)]
    values = pd.DataFrame(np.random.default_rng(0).random((50, 12)), names, names[:12])
    with style.theme(FigureOptions.of(width=3.4)):
        figure = style.grid(values, values.map("{:.2f}".format))
        data = figure_data(figure).pivot(index="row", columns="column", values="value")
        assert not legibility.faults(finishing.finish(figure))
    assert len(figure.axes) > 2
    assert np.array_equal(data.loc[names, names[:12]], values)


def test_a_leader_that_was_not_timed_is_in_the_cost_panel():
    table = pd.DataFrame(
        {
            "metric": ["groups_default", "edit", "rp2"],
            "score": [0.7, 0.3, 0.2],
            "rank": [np.nan, 1, 2],
        }
    ).assign(seconds=[np.nan, 0.01, np.nan], low=0.0, high=1.0, baseline=False)
    with style.theme():
        _, (ax,) = style.panels([""])
        draw_tradeoff(ax, table)
    named = {text.get_text().split("(")[0].strip() for text in ax.texts}
    assert named == {"", "Default test", "Edit distance"} and ax.get_ylim()[1] > 0.7


@given(st.text(r"ab _-$\{", max_size=40), st.floats(0.3, 2))
def test_wrapping_keeps_every_letter_and_every_formula(name, room):
    lines = wrapped(plain(name) + " $x + y$", room + 0.2, 8).split("\n")
    assert "".join(lines).replace(" ", "") == plain(name).replace(" ", "") + "$x+y$"
    assert lines[-1].endswith("$x + y$")
    assert max(text_width(line, 8) for line in lines) <= room + 0.2


@pytest.mark.parametrize("release", ["0_1", "0_2", "0_3"])
def test_the_runs_of_earlier_releases_are_drawn(release):
    run = rp.load_run(ROOT / "tests" / "release" / f"run_{release}")
    assert not legibility.faults(run.figure("leaderboard_leaders", style="one-column"))


def write_study():
    Path("study").mkdir()
    rng = np.random.default_rng(0)
    names = np.array([NASTY, *(f"Left superior region {i}" for i in range(39))])
    u, v = np.triu_indices(len(names), 1)
    for k in range(16):
        weights = rng.uniform(1, 2, len(u)) + 3 * (k % 2) * (u * v % 37 == 1)
        edges = {"source": names[u], "target": names[v], "weight": weights}
        pd.DataFrame(edges).to_csv(f"study/{k:02}.csv", index=False)
    groups = {"id": [f"{k:02}" for k in range(16)], "group": ["healthy controls", NASTY] * 8}
    pd.DataFrame(groups).to_csv("study/participants.csv", index=False)


def write_inputs():
    write_study()
    write_log("log.csv")
    days = pd.date_range(pd.read_csv("log.csv")["date"].min(), periods=30, freq="12h")
    pd.Series([f"{NASTY} number {i}" for i in range(30)], days).to_csv("events.csv", header=False)


COMMANDS = {
    "timeline": ["timeline", "log.csv", "--window", "1D", "--events", "events.csv"],
    "dense timeline": ["timeline", "study"],
    "rank": ["rank", "study", "--classes", "group", "-m", "edit", "green"],
    "rank on a series": ["rank", "log.csv", "--window", "1D", "-m", "edit"],
    "groups": ["groups", "study", "--classes", "group", "-m", "edit", "--permutations", "199"],
}


@pytest.mark.parametrize("command", COMMANDS)
def test_the_figures_of_each_command_fit_one_column(cli, monkeypatch, unrendered, command):
    write_inputs()
    faults = []

    def finish(figure, finish=finishing.finish):
        faults.append(legibility.faults(figure := finish(figure)))
        assert figure.get_figwidth() == 3.4
        return figure

    monkeypatch.setattr(finishing, "finish", finish)
    status, _, err = cli(*COMMANDS[command], "--width", 3.4, "--format", "png", "--output", "out")
    assert status == 0, err
    assert len(faults) >= 3 and not any(faults), faults
    files = list(Path("out/figures").iterdir())
    assert sorted(file.suffix for file in files) == [".csv"] * len(faults) + [".png"] * len(faults)
    assert all(len(pd.read_csv(file)) for file in files if file.suffix == ".csv")


def test_only_a_labels_mathematics_reaches_tex():
    with style.theme():
        figure, (ax,) = style.panels([NASTY])
        ax.set(xticks=[0], xticklabels=[plain(NASTY)], xlabel=r"$\ell_1$ of 5 %")
    figure.use_tex()
    safe = r"=\textdollar{}a\_1\textdollar{} \& 5\% \#\textbackslash{}input\{x\}"
    assert ax.get_title() == ax.xaxis.get_major_formatter().format_ticks([0])[0] == safe
    assert ax.get_xlabel() == r"$\ell_1$ of 5 \%"
    assert all(text.get_usetex() for text in figure.findobj(Text))
