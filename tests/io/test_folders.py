"""Folders as people have them: BIDS, notes, litter, and tables of vertices."""

import shutil

import pytest

import rpbench as rp

PARTICIPANTS = "participant_id\tgroup\nsub-01\till\nsub-02\twell\n"
MATRIX = ",ann,bo,cy\nann,0,2,0\nbo,2,0,3\ncy,0,3,0\n"
GML = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]"


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def data_set(folder, results="", atlases="A"):
    files = {
        "dataset_description.json": '{"Name": "study"}',
        "participants.tsv": PARTICIPANTS,
        "participants.json": '{"group": {"Description": "the diagnosis"}}',
        "CHANGES": "1.0.0 first",
        "atlas-A_dseg.tsv": "index\tlabel\n1\tann\n",
        "code/sub-01_conn.txt": "a b\n",
    }
    for who in ("sub-01", "sub-02"):
        files[f"{who}/{who}_sessions.tsv"] = "session_id\tage\nses-1\t30\n"
        for visit in ("ses-1", "ses-2"):
            scan = f"{who}/{visit}/func/{who}_{visit}"
            files |= {f"{scan}_bold.nii.gz": "\0", f"{scan}_bold.json": "{}"}
            for atlas in atlases:
                stem = f"{results}{scan}_seg-{atlas}"
                files |= {f"{stem}_relmat.tsv": MATRIX.replace(",", "\t")}
                files |= {f"{stem}_relmat.json": "{}", f"{stem}_timeseries.tsv": "1\t2\n"}
    return write(folder, files)


@pytest.mark.parametrize("results", ["", "derivatives/pipeline/"])
def test_a_bids_data_set_opens_as_it_is(tmp_path, results):
    root = data_set(tmp_path / "study", results)
    write(root, {f"{results}dataset_description.json": "{}"})
    for path in (root, root / results, shutil.make_archive(root, "zip", tmp_path, "study")):
        graphs = rp.read_graphs(path, classes="group")
        assert graphs.classes == ["ill", "ill", "well", "well"]
        assert [graph.adjacency.sum() for graph in graphs] == [10] * 4


def test_two_atlases_are_not_mixed_in_silence(tmp_path):
    with pytest.warns(rp.RPBenchWarning, match='member="seg-A"'):
        assert len(rp.read_graphs(data_set(tmp_path, atlases="AB"))) == 8
    names = rp.read_graphs(tmp_path, member="seg-A").names
    assert len(names) == 4 and all("seg-A" in name for name in names)


def test_scans_alone_are_no_graphs(tmp_path):
    with pytest.raises(rp.InputError, match="BIDS data set that holds no graphs"):
        rp.read_graphs(data_set(tmp_path, atlases=""))


@pytest.mark.parametrize("folder", ["", "ill/"])
@pytest.mark.parametrize(
    "other",
    [
        {"desktop.ini": "[.ShellClassInfo]", "Thumbs.db": "\0", "plot.png": "\0", "run.R": "1"},
        {"notes.txt": "from May", "config.json": '{"atlas": "A"}'},
        {"ill/s1.json": '{"Sources": ["scan"]}', "ill/s1.csv~": "a b"},
    ],
)
def test_litter_and_notes_are_no_graphs(tmp_path, folder, other):
    other = {name.replace("ill/", folder): text for name, text in other.items()}
    write(tmp_path, {f"{folder}s1.csv": MATRIX, f"{folder}s2.csv": MATRIX} | other)
    assert rp.read_graphs(tmp_path).names == ["s1", "s2"]


@pytest.mark.parametrize(
    "text", ["This file holds the ties of a choir.\n\n1 = tenor\n", "A choir\nSource: its list\n"]
)
def test_prose_beside_a_graph_is_no_graph(tmp_path, text):
    assert len(rp.read_graph(write(tmp_path, {"choir.gml": GML, "choir.txt": text}))) == 2
    assert len(rp.read_graphs(write(tmp_path, {"choir.txt": "of the 3\nin the 2\n"}))) == 2


@pytest.mark.parametrize(
    ("graphs", "table"),
    [(["x_adj.csv"], "x_attr.csv"), (["x.csv"], "folk.csv"), (["1.csv", "2.csv"], "folk.csv")],
)
def test_a_table_that_describes_the_vertices_is_no_graph(tmp_path, graphs, table):
    write(tmp_path, dict.fromkeys(graphs, MATRIX) | {table: "Who,age\ncy,8\nann,31\nbo,4\n"})
    ages = [graph.attributes["age"].tolist() for graph in rp.read_graphs(tmp_path)]
    assert ages == [[31, 4, 8]] * len(graphs)


def test_a_log_with_remarks_in_words_is_no_prose(tmp_path):
    log = "from,to,note\n" + "Ann de la Mar,Bo van der Kim,met in the hall of the inn\n" * 3
    write(tmp_path, {"may.txt": log, "june.txt": "from,to,note\nann,bo,none\n"})
    assert rp.read_graphs(tmp_path).names == ["june", "may"]
