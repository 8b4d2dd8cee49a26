"""Paths and names in overrides arrive as they were typed."""

from pathlib import Path

import pytest
import yaml
from hydra.core.override_parser.overrides_parser import OverridesParser
from hypothesis import given
from hypothesis import strategies as st

from rpbench.runner.configs.overrides import normalized
from rpbench.runner.configs.quoting import quoted

PATHS = [
    ".\\runs\\a\\",
    r"C:\Users\Zoë\g.csv",
    r"C:\Users\RUNNER~1\g.csv",
    r"C:\Program Files (x86)\g.csv",
    r"\\server\share\g.csv",
    r"D:\O'Neil\a&b.csv",
    "données/网络.csv",
    "~/g.csv",
    "g (1).csv",
]


def parsed(override):
    return OverridesParser.create().parse_overrides(normalized([override]))[0]


@pytest.mark.parametrize("path", PATHS)
def test_a_path_alone_in_a_sweep_and_in_containers(path):
    assert parsed(f"output={path}").value() == parsed(f"+graph.file={path}").value() == path
    assert list(parsed(f"graph.file={path},{path}").sweep_iterator(str_of)) == [path, path]
    assert parsed(f"files=[3, {path}, {path}]").value() == [3, path, path]
    assert parsed(f"graph={{n:3,file:{path}}}").value() == {"file": path, "n": 3}


def str_of(value):
    return getattr(value, "text", value)


def test_a_quoted_folder_may_end_in_a_backslash():
    assert parsed("output='C:\\my runs\\'").value() == "C:\\my runs\\"


@given(st.text("\\'\" ,ë[]{}=a", min_size=1))
def test_any_text_survives_quoting(text):
    assert parsed(f"key={quoted(text)}").value() == text


@pytest.mark.parametrize(
    "override",
    ["metric=[a.b,c", "seed=range(1,", r"name=a\,b", "a=${b.c}", "hydra/launcher=joblib", "~a"],
)
def test_hydras_own_syntax_and_its_errors_are_left_alone(override):
    assert normalized([override]) == [override]


def test_files_and_configs_with_any_names(cli):
    Path("Zoë/graph").mkdir(parents=True)
    Path("Zoë/g (1).csv").write_text("a,b\nb,c\n")
    Path("Zoë/graph/réseau.yaml").write_text("file: none")
    overrides = ["graph=réseau", "graph.file=Zoë/g (1).csv", "output=.\\runs\\é\\"]
    status, out, err = cli("run", "-cd", "Zoë", *overrides, "--cfg")
    assert status == 0, err
    config = yaml.safe_load(out)
    assert config["experiments"]["sweep"]["graphs"]["réseau"]["file"] == "Zoë/g (1).csv"
    assert Path(config["output"]) == Path(".\\runs\\é\\")
