import io

import networkx as nx
import pytest
from oracles import karate, python

from rpbench import models
from rpbench.cli import main


@pytest.fixture
def files(cli):
    for name, graph in (("a", karate()), ("b", karate((0, 31))), ("split", karate((0, 11)))):
        nx.to_pandas_edgelist(graph).to_csv(f"{name}.csv", index=False)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("compare a.csv nothing.csv", "no file"),
        ("compare a.csv split.csv --metric rp2", "--regularize"),
        ("compare a.csv b.csv --metric rp9", "Unknown metric"),
        ("timeline a.csv", "no time column"),
        ("fortify a.csv --method best", "Unknown method"),
        ("report .", "no finished run"),
    ],
)
def test_bad_input_exits_with_2(cli, files, arguments, cause):
    status, out, err = cli(*arguments.split())
    assert (status, out) == (2, "") and cause in err


def test_list(cli):
    words = set(cli("list")[1].split())
    assert {"rp2_sketch", "cg_amg", "latent_change", "reality_mining", *models.MODELS} <= words


def test_help_imports_no_numerics():
    done = python("-X", "importtime", "-m", "rpbench", "--help")
    assert "timeline" in done.stdout and "numpy" not in done.stderr


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.parametrize(
    ("command", "shown"),
    [
        ("list", "rp2_renormalized"),
        ("list metrics rp2", "sqrtsum (R1 - R2)"),
        ("inspect towns.csv", "\\u0141eba"),
        ("fortify towns.csv -k 1 --csv", "\\u0141eba"),
    ],
)
def test_output_that_is_not_utf_8(command, shown, encoding, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "towns.csv").write_text("source,target\nŁeba,Hel\nHel,Puck\n", "utf-8")
    pipe = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr("sys.stdout", pipe)
    assert main(command.split()) == 0
    assert shown in pipe.buffer.getvalue().decode(encoding)
