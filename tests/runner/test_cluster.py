import os
import socket
import sys

import psutil
import pytest

from rpbench.foundation.errors import InputError
from rpbench.runner.cluster import connect

distributed = pytest.importorskip("distributed")


def test_a_cluster_that_loses_a_worker_gives_the_serial_values(project, cluster, monkeypatch):
    cluster.add_workers(2, PAUSE="0.1")
    ring = project.folder / "ring.txt"
    ring.write_text("".join(f"{i} {(i + k) % 30}\n" for i in range(30) for k in (1, 2)))
    project.base = [
        "graph=file",
        "graph.file=ring.txt",
        "experiment.amounts=[3]",
        "experiment.draws=30",
    ]
    run = project.start(*cluster.overrides)
    project.wait_for_calls(1)
    away = ring.rename(project.folder / "away.txt")
    project.wait_for_calls(10)
    cluster.workers[0].kill()
    errors = run.communicate(timeout=200)[1]
    assert run.returncode == 0, errors
    away.rename(ring)
    project.run("output=serial", "executor=serial")
    assert project.results().equals(project.results("serial"))


def test_a_worker_with_another_library_is_refused_by_name(project, cluster):
    record = cluster.folder / "other" / "networkx-2.0.dist-info" / "METADATA"
    record.parent.mkdir(parents=True)
    record.write_text("Metadata-Version: 2.1\nName: networkx\nVersion: 2.0\n")
    cluster.add_workers(1, PYTHONPATH=str(record.parents[1]))
    errors = project.run(*cluster.overrides, status=2)
    assert "worker tcp://127.0.0.1" in errors and "networkx 2.0" in errors
    assert project.calls() == []


def test_a_scheduler_that_dies_stops_the_run(project, cluster, monkeypatch):

    cluster.add_workers(1, PAUSE="60")
    run = project.start(*cluster.overrides)
    project.wait_for_calls(1)
    cluster.scheduler.kill()
    errors = run.communicate(timeout=120)[1]
    assert run.returncode == 2 and "same command resumes" in errors and "Traceback" not in errors


def test_a_scheduler_that_is_not_there_gets_a_short_message(monkeypatch):
    monkeypatch.setattr("rpbench.runner.cluster.TIMEOUT", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, and not listening
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(InputError, match="does not answer") as caught, connect(address, 1):
            pass
    assert len(str(caught.value)) < 120


def test_its_own_cluster_listens_on_loopback_only_and_closes():
    def listening():
        connections = psutil.Process().net_connections()
        return {each.laddr for each in connections if each.status == "LISTEN"}

    before = listening()
    with pytest.raises(KeyboardInterrupt), connect(None, 2):
        assert {address.ip for address in listening() - before} == {"127.0.0.1"}
        raise KeyboardInterrupt
    assert listening() <= before


SBATCH = """#!/bin/sh
script="$(cat "$1")"  # the caller deletes the file as soon as this returns
bash -c "$script" > "$(dirname "$0")/job.log" 2>&1 &
echo $! >> "$(dirname "$0")/jobs"
echo "Submitted batch job $!"
"""
SCANCEL = f"""#!{sys.executable}
import sys, pathlib, psutil
pathlib.Path(__file__).with_name("cancelled").touch()
if sys.argv[1] in pathlib.Path(__file__).with_name("jobs").read_text().split():
    try:
        job = psutil.Process(int(sys.argv[1]))
        for process in [*job.children(recursive=True), job]:
            process.kill()
    except psutil.NoSuchProcess:
        pass
"""


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins are shell scripts")
def test_slurm_through_stand_ins(project, tmp_path_factory, monkeypatch):
    jobqueue = pytest.importorskip("dask_jobqueue")
    programs = tmp_path_factory.mktemp("slurm")
    for name, text in {"sbatch": SBATCH, "scancel": SCANCEL}.items():
        (programs / name).write_text(text)
        (programs / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{programs}{os.pathsep}{os.environ['PATH']}")
    loopback = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with jobqueue.SLURMCluster(
        cores=1,
        processes=1,
        memory="2GB",
        nanny=False,
        scheduler_options=loopback,
        worker_extra_args=["--host", "127.0.0.1", "--no-dashboard"],
    ) as slurm:
        slurm.scale(jobs=1)
        project.run("executor=dask", f"executor.address={slurm.scheduler_address}")
    assert project.results()["status"].eq("ok").all() and len(project.calls()) == 3
    assert (programs / "cancelled").exists()
