import sqlite3
from contextlib import closing
from itertools import permutations

import pytest

from rpbench.foundation.errors import InputError
from rpbench.foundation.files import write_atomically
from rpbench.foundation.outputs import OutputFolder
from rpbench.runner.store import Store

FILES = {
    "run": ["run.json", "report.html"],
    "timeline": ["timeline.csv", "report.html"],
    "rank": ["ranking.csv", "report.html"],
    "groups": ["metrics.tex", "report.html"],
    "report --publish": ["README.md", "claims.csv"],
}


def write(folder, command, **options):
    output = OutputFolder(folder, command, FILES[command], **options)
    with output.claimed(), output.writing():
        for name in FILES[command]:
            write_atomically(folder / name, command)


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.mark.parametrize(("first", "second"), list(permutations(FILES, 2)))
def test_no_command_takes_the_folder_of_another(tmp_path, first, second):
    write(tmp_path, first)
    before = contents(tmp_path)
    with pytest.raises(InputError, match=f"`rpbench {first}`"):
        write(tmp_path, second, force=True)
    write(tmp_path, first)
    assert contents(tmp_path) == before


def test_a_folder_is_free_only_when_all_its_results_are_gone(tmp_path):
    write(tmp_path, "rank")
    (tmp_path / "ranking.csv").unlink()
    with pytest.raises(InputError, match="rpbench rank"):
        write(tmp_path, "timeline")
    (tmp_path / "report.html").unlink()
    write(tmp_path, "timeline")
    write(tmp_path, "timeline")


def test_results_without_a_ledger_are_known_by_their_content(tmp_path):
    (tmp_path / "old").mkdir()
    (tmp_path / "old/timeline.csv").write_text("time,edit,p_value,alarm,volume,active_vertices\n")
    (tmp_path / "unfinished").mkdir()
    Store(tmp_path / "unfinished/store.sqlite").close()
    for name, owner in [("old", "timeline"), ("unfinished", "run")]:
        with pytest.raises(InputError, match=f"rpbench {owner}"):
            write(tmp_path / name, "rank", force=True)


def test_a_users_files_with_such_names_are_no_results(tmp_path):
    for name in ("run.json", "timeline.csv", "README.md"):
        (tmp_path / name).write_text("mine")
    with closing(sqlite3.connect(tmp_path / "store.sqlite")) as database:
        database.execute("CREATE TABLE mine (x)")
    write(tmp_path, "rank")
    assert (tmp_path / "timeline.csv").read_text() == "mine"


def test_a_claim_keeps_others_out_and_leaves_nothing_behind(tmp_path):
    folder = tmp_path / "runs" / "out"
    with OutputFolder(folder, "rank", []).claimed(), pytest.raises(InputError, match="is using"):
        write(folder, "timeline")
    assert not list(tmp_path.iterdir())


def test_a_claim_sees_what_was_written_since_the_check(tmp_path):
    late = OutputFolder(tmp_path, "timeline", FILES["timeline"])
    write(tmp_path, "rank")
    with pytest.raises(InputError, match="rpbench rank"), late.claimed():
        pass


@pytest.mark.parametrize("source", ["figures/map.png", "figures", "."])
def test_not_even_force_replaces_an_input(tmp_path, source):
    write_atomically(tmp_path / "figures/map.png", "mine")
    with pytest.raises(InputError, match="is an input"):
        OutputFolder(tmp_path, "rank", ["figures/*.png"], inputs=[tmp_path / source], force=True)
