"""A user's folder with their own metrics, and the real command run in it."""

import subprocess
import sys
import time

import pandas as pd

METRICS = """
import os, signal, time
from pathlib import Path
from helper import SCALE

def gap(a, b):
    with open(os.environ["CALLS"], "a") as log:
        print(os.getpid(), file=log)
    print("a metric may print")
    time.sleep(float(os.environ.get("PAUSE", 0)))
    return SCALE * sum(abs(a.degree(v) - b.degree(v)) * v for v in a)

def raises(a, b): raise RuntimeError("no luck")
def nan(a, b): return float("nan")
def hangs(a, b): time.sleep(99)
def dies(a, b): os.kill(os.getpid(), signal.SIGKILL)

def dies_once(a, b):
    if not Path("died").exists():
        Path("died").touch()
        dies(a, b)
    return 1.0
"""
SMALL = [
    "graph=watts_strogatz",
    "graph.n=30",
    "experiment.amounts=[3]",
    "experiment.solvers=[auto]",
    "executor.workers=1",  # each takes over a second to start
]


class Project:
    def __init__(self, folder, monkeypatch, cli):
        self.folder, self.base, self.cli = folder, SMALL, cli
        (folder / "mine.py").write_text(METRICS)
        (folder / "helper.py").write_text("SCALE = 1\n")
        (folder / "calls").touch()
        monkeypatch.setenv("CALLS", str(folder / "calls"))

    def arguments(self, overrides):
        return ["run", "output=out", *self.base, "metric=[edit,mine.gap]", *overrides]

    def start(self, *overrides, **options):
        """The command as a process of its own."""
        return subprocess.Popen(
            [sys.executable, "-m", "rpbench", *self.arguments(overrides)],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            **options,
        )

    def run(self, *overrides, status=0, **options):
        """What the command says. It runs in this process, unless there are options for one."""
        if options:
            process = self.start(*overrides, **options)
            errors = process.communicate(timeout=300)[1]
            found = process.returncode
        else:
            found, _, errors = self.cli(*self.arguments(overrides))
        assert found == status and "Traceback" not in errors, errors
        return errors

    def calls(self):
        return (self.folder / "calls").read_text().split()

    def wait_for_calls(self, count):
        deadline = time.monotonic() + 120
        while len(self.calls()) < count:
            assert time.monotonic() < deadline
            time.sleep(0.01)

    def results(self, output="out"):
        return pd.read_parquet(self.folder / output / "results.parquet").drop(columns="seconds")
