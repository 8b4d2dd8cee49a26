import json
import subprocess
import sys
import time

import psutil
import pytest

from rpbench.runner.cluster import connect

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(project, tmp_path_factory, monkeypatch):
    """A real scheduler and two workers on loopback, in a folder without the user's files."""
    monkeypatch.setenv("PAUSE", "0.1")
    folder, processes = tmp_path_factory.mktemp("cluster"), []

    def start(*arguments):
        quiet = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *arguments, *quiet]
        processes.append(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))

    try:
        start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        deadline, file = time.monotonic() + 60, folder / "scheduler.json"
        while not (file.exists() and file.read_text().endswith("}")):
            assert time.monotonic() < deadline
            time.sleep(0.1)
        address = json.loads(file.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny")
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_serial_values(project, cluster, monkeypatch):
    address, workers = cluster
    (project.folder / "ring.txt").write_text(
        "".join(f"{i} {(i + k) % 30}\n" for i in range(30) for k in (1, 2))
    )
    project.base = [
        "graph=file",
        "graph.file=ring.txt",
        "experiment.amounts=[3]",
        "experiment.draws=50",
    ]
    run = project.start("executor=dask", f"executor.address={address}")
    project.wait_for_calls(1)
    (project.folder / "ring.txt").rename(project.folder / "away.txt")
    project.wait_for_calls(10)
    workers[0].kill()
    errors = run.communicate(timeout=200)[1]
    assert run.returncode == 0, errors
    (project.folder / "away.txt").rename(project.folder / "ring.txt")
    monkeypatch.setenv("PAUSE", "0")
    project.run("output=serial", "executor=serial")
    assert project.results().equals(project.results("serial"))


def test_its_own_cluster_listens_on_loopback_only():
    def listening():
        return {
            each.laddr for each in psutil.Process().net_connections() if each.status == "LISTEN"
        }

    before = listening()
    with connect(None, 2):
        assert {address.ip for address in listening() - before} == {"127.0.0.1"}
