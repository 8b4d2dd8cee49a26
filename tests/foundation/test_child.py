import os
import subprocess
import sys
import threading
import time
from importlib.util import module_from_spec, spec_from_file_location

import psutil
import pytest

from rpbench.foundation.child import Child, ChildDiedError, NotTransferableError


@pytest.fixture(scope="module")
def child():
    with Child(lambda function, *arguments: function(*arguments)) as child:
        yield child


def test_local_classes_come_back_as_themselves(child):
    class Local:
        def __init__(self, number):
            self.number = number

    found = child.call(lambda each: Local(each.number + 1), Local(1))
    assert type(found) is Local and found.number == 2


def test_modules_that_the_child_cannot_import_are_carried(child, tmp_path, monkeypatch):
    modules = []
    for name in ("far_first", "far_second"):
        (tmp_path / f"{name}.py").write_text("def name(): return __name__")
        spec = spec_from_file_location(name, tmp_path / f"{name}.py")
        modules.append(module_from_spec(spec))
        monkeypatch.setitem(sys.modules, name, modules[-1])
        spec.loader.exec_module(modules[-1])
    functions = [module.name for module in modules]
    assert child.call(lambda: [each() for each in functions]) == ["far_first", "far_second"]


def test_errors_come_back_and_the_process_stays(child):
    process = child.call(os.getpid)
    with pytest.raises(ZeroDivisionError):
        child.call(divmod, 1, 0)
    with pytest.raises(RuntimeError, match="SystemExit: 4"):
        child.call(sys.exit, 4)
    with pytest.raises(NotTransferableError, match="lock"):
        child.call(print, threading.Lock())
    with pytest.raises(TypeError, match="lock"):
        child.call(lambda: threading.Lock())
    assert child.call(print, "what it prints is no answer") is None
    assert child.call(os.getpid) == process != os.getpid()


def test_it_starts_again_after_a_death_or_a_timeout(child):
    with pytest.raises(ChildDiedError, match="status 3"):
        child.call(os._exit, 3)
    with pytest.raises(TimeoutError):
        child.call(time.sleep, 99, limit=0.1)
    assert child.call(abs, -2) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux adopts daemons")
def test_it_ends_with_all_that_it_started():
    def start_a_daemon():
        script = "sleep 300 > /dev/null 2>&1 & echo $!"
        return int(subprocess.check_output(["sh", "-c", script], start_new_session=True))

    with Child(start_a_daemon) as child:
        daemon = psutil.Process(child.call())
    assert not daemon.is_running() or daemon.status() == psutil.STATUS_ZOMBIE
    with pytest.raises(ChildDiedError):
        child.call()
