import gc
import logging
import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from rpbench.cli import main
from rpbench.runner.configs.composer import Composer

settings.register_profile(
    "quick",
    max_examples=25,
    deadline=None,
    derandomize=True,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

# Timed tasks get a thread per core. Idle ones would spin on the cores that other tests are using.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")  # 2⁴ cycles, the least that it takes

if sys.platform == "win32":  # these send signals that it lacks, and name them as they are loaded
    collect_ignore = ["runner/test_nothing_left_running.py", "runner/test_sweeps.py"]


@pytest.hookimpl(tryfirst=True)  # before -m picks by these markers
def pytest_collection_modifyitems(items):
    lines = Path(__file__).with_name("slow.txt").read_text("utf-8").splitlines()
    slow = tuple(f"tests/{line}" for line in lines if line and not line.startswith("#"))
    for item in items:
        if item.nodeid.startswith(slow):
            item.add_marker("slow")
        if "real" in getattr(item, "fixturenames", ()):
            item.add_marker("data")


def pytest_collection_finish():
    gc.freeze()  # else each full collection would walk every library


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("RPBENCH_NO_SKIPS"):
        report.outcome = "failed"
    return report


@pytest.fixture(scope="session")
def real():
    """The path of a real network's file."""

    def find(name):
        folder = os.environ.get("RPBENCH_DATA")
        found = list(Path(folder).rglob(name)) if folder else []
        return found[0] if found else pytest.skip(f"{name} is not under RPBENCH_DATA")

    return find


@pytest.fixture(autouse=True)
def no_handler_outlives_its_test():
    """Tools that run in this process give the root logger a stream, which pytest then closes."""
    root = logging.getLogger()
    before = list(root.handlers)
    yield
    for handler in set(root.handlers) - set(before):
        if not type(handler).__module__.startswith("_pytest"):
            root.removeHandler(handler)


@pytest.fixture
def notices(caplog):
    caplog.set_level(logging.INFO, "rpbench")
    return caplog


@pytest.fixture
def unrendered(monkeypatch):
    """Build each figure, but save a stand-in. The tests of each report render the real ones."""
    from matplotlib.figure import Figure
    from PIL import Image

    def save(_, target, format=None, **__):
        Image.new("RGB", (1, 1)).save(target, format)

    monkeypatch.setattr(Figure, "savefig", save)


@pytest.fixture(scope="session", autouse=True)
def packaged_configs_composed_once():
    """Hydra takes a tenth of a second for each, and they are the same in every test."""
    composed = {}
    load = Composer._load

    def load_once(self, overrides):
        key = tuple(overrides)
        if self.folders or self.primary != "config" or any("hydra" in each for each in key):
            return load(self, overrides)
        if key not in composed:
            composed[key] = load(self, overrides)
        return composed[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Composer, "_load", load_once)
        yield


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Run the command line in a scratch folder. Returns its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.path", list(sys.path))  # commands add the user's folders

    def run(*arguments):
        capfd.readouterr()
        forget_the_users_modules()
        with monkeypatch.context() as patch:
            patch.setattr("sys.path", list(sys.path))
            return main([str(each) for each in arguments]), *capfd.readouterr()

    def forget_the_users_modules():
        for name, module in list(sys.modules.items()):
            if str(getattr(module, "__dict__", {}).get("__file__")).startswith(str(tmp_path)):
                del sys.modules[name]

    yield run
    forget_the_users_modules()
