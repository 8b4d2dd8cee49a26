"""An edit of any source that a kernel is made of reaches the next process."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from rpbench.linalg import kernels
from rpbench.linalg.kernels import compiling

CALLER = """
from folder.compiling import kernel
from folder import callee
from settings import SCALE

@kernel
def outer():
    return SCALE * callee.inner()
"""
CALLEE = """
from folder.compiling import kernel

@kernel
def inner():
    return {}
"""
REPORT = "from caller import outer; print(outer(), len(outer.stats.cache_hits))"


def test_the_cache_serves_a_kernel_until_any_of_its_sources_changes(tmp_path):
    folder = tmp_path / "folder"
    folder.mkdir()
    shutil.copy(Path(kernels.__file__).with_name("compiling.py"), folder)
    (folder / "callee.py").write_text(CALLEE.format(1))
    (tmp_path / "settings.py").write_text("SCALE = 10")
    (tmp_path / "caller.py").write_text(CALLER)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def value_and_hits():
        command = [sys.executable, "-B", "-c", REPORT]
        output = subprocess.check_output(command, cwd=tmp_path, env=environment)
        return [int(word) for word in output.split()]

    assert value_and_hits() == [10, 0]
    assert value_and_hits() == [10, 1]
    (folder / "callee.py").write_text(CALLEE.format(2))
    assert value_and_hits() == [20, 0]
    (tmp_path / "settings.py").write_text("SCALE = 30")
    assert value_and_hits() == [60, 0]
    assert len(list(tmp_path.glob("cache/*/caller.outer*.nbi"))) == 1


def test_an_option_that_numba_has_dropped_is_left_out():
    assert compiling._if_known(nogil=True, an_option_of_old=True) == {"nogil": True}
