import json
import os
import subprocess
import sys
import time

import pytest
from sweeps import Project


@pytest.fixture(autouse=True)
def _without_rendering(unrendered):
    """These tests are about all of a run but its figures."""


@pytest.fixture
def project(tmp_path, monkeypatch, cli):
    return Project(tmp_path, monkeypatch, cli)


class Cluster:
    """A real scheduler and its workers on loopback, in a folder without the user's files."""

    def __init__(self, folder):
        self.folder = folder
        self.workers = []
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", "at.json")

    def _start(self, *arguments, **environment):
        quiet = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        return subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *quiet],
            cwd=self.folder,
            env=os.environ | environment,
            stderr=subprocess.DEVNULL,
        )

    @property
    def address(self):
        deadline = time.monotonic() + 60
        file = self.folder / "at.json"
        while not (file.exists() and file.read_text().endswith("}")):
            assert time.monotonic() < deadline
            time.sleep(0.1)
        return json.loads(file.read_text())["address"]

    @property
    def overrides(self):
        return ["executor=dask", f"executor.address={self.address}"]

    def add_workers(self, count, **environment):
        from distributed import Client

        arguments = ["worker", self.address, "--nthreads", "1", "--no-nanny"]
        self.workers += [self._start(*arguments, **environment) for _ in range(count)]
        with Client(self.address) as client:
            client.wait_for_workers(len(self.workers), timeout=60)


@pytest.fixture
def cluster(project, tmp_path_factory):
    pytest.importorskip("distributed")
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    yield cluster
    for process in [*cluster.workers, cluster.scheduler]:
        process.kill()
        process.wait()
