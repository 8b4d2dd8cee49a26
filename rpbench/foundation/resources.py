"""Cores and memory: how much there is, and how work is spread over it.

A container or a batch scheduler limits both through Linux's control groups, of version 1 or 2.
The tightest limit on the process's own group, or on any group above it, is the one that counts.
A shell's ``ulimit`` limits the memory of each process by itself.
"""

import math
import os
import re
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache, cached_property
from pathlib import Path, PurePosixPath
from typing import Any, TypeVar

from rpbench.foundation.errors import TooLargeError

T = TypeVar("T")
R = TypeVar("R")

#: The folder that holds proc/ and sys/.
SYSTEM_ROOT = Path("/")

_thread = threading.local()


def cores() -> int:
    """The cores that this process may keep busy: the fewest of its affinity, cpuset and quota."""
    return int(min(_visible_cores(), _core_limit(SYSTEM_ROOT)))


def _visible_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def threads() -> int:
    """The threads that a kernel may use: ``OMP_NUM_THREADS``, else one per core."""
    if is_counting():
        return 1
    wanted = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, int(wanted)) if wanted.isdecimal() else cores()


@contextmanager
def as_on_one_core() -> Iterator[None]:
    """Predict for one core with room for everything, so that every machine gets the same figure."""
    before = is_counting()
    _thread.counting = True
    try:
        yield
    finally:
        _thread.counting = before


def is_counting() -> bool:
    """Whether this thread is within `as_on_one_core`."""
    return getattr(_thread, "counting", False)


def blas_within_quota() -> AbstractContextManager[None]:
    """Hold BLAS to `threads` under a quota. By itself it starts a thread per core of the host."""
    return nullcontext() if cores() == _visible_cores() else _blas_limit.held_to(threads())


def one_blas_thread() -> AbstractContextManager[None]:
    """Hold BLAS to one thread. On small matrices its threads only wait for each other."""
    return _blas_limit.held_to(1)


class _BlasLimit:
    """BLAS has one setting for the whole process, so the tightest limit in force applies."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._limits: list[int] = []
        self._unlimited: list[int] = []

    @cached_property
    def _libraries(self) -> list[Any]:
        import scipy.linalg  # noqa: F401  # it brings a BLAS of its own
        from threadpoolctl import ThreadpoolController

        return ThreadpoolController().select(user_api="blas").lib_controllers

    @contextmanager
    def held_to(self, count: int) -> Iterator[None]:
        with self._lock:
            if not self._limits:
                self._unlimited = [library.num_threads or 1 for library in self._libraries]
            self._limits.append(count)
            self._apply()
        try:
            yield
        finally:
            with self._lock:
                self._limits.remove(count)
                self._apply()

    def _apply(self) -> None:
        for library, unlimited in zip(self._libraries, self._unlimited, strict=True):
            if (count := min([unlimited, *self._limits])) != library.num_threads:
                library.set_num_threads(count)


_blas_limit = _BlasLimit()


def in_threads(function: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """Map a function that releases the GIL over `items`. Nested calls stay on their thread."""
    items = list(items)
    count = min(threads(), len(items))
    if count < 2 or getattr(_thread, "nested", False):
        return [function(item) for item in items]
    pool = ThreadPoolExecutor(count, initializer=setattr, initargs=(_thread, "nested", True))
    try:
        return list(pool.map(function, items))
    finally:
        pool.shutdown(cancel_futures=True)


def free_memory() -> int:
    """Bytes that can still be allocated, on the machine, within every control group and ulimit."""
    import psutil

    rooms = map(_memory_room, _groups(SYSTEM_ROOT, "memory"))
    return int(max(0, min([psutil.virtual_memory().available, _process_room(), *rooms])))


def fits(size: float) -> bool:
    """Whether `size` bytes can be allocated with room to spare."""
    return size < 1e8 or is_counting() or size < 0.8 * free_memory()


def require_memory(size: float, job: str, way_out: str) -> None:
    """Refuse a job of `size` bytes before it starts to swap."""
    if not fits(size):
        free = free_memory()
        cause = " under this process's ulimit" if _process_room() < 1.1 * free else ""
        raise TooLargeError(
            f"{job} needs {size / 1e9:,.1f} GB of memory, and {free / 1e9:,.1f} GB are "
            f"free{cause}. {way_out}"
        )


def _process_room() -> float:
    """What ``ulimit -v`` and ``ulimit -d`` leave. They count memory that is mapped but unused too.

    Only Linux enforces them on arrays.
    """
    if sys.platform != "linux":
        return math.inf
    import resource

    import psutil

    room = math.inf
    for kind, counter in ((resource.RLIMIT_AS, "vms"), (resource.RLIMIT_DATA, "data")):
        limit = resource.getrlimit(kind)[0]
        if limit != resource.RLIM_INFINITY:
            room = min(room, limit - getattr(psutil.Process().memory_info(), counter))
    return room


def _memory_room(group: Path) -> float:
    """The group's limit, less what all its processes hold. Cached files can be given back."""
    limits = _numbers(group, "memory.max", "memory.high", "memory.limit_in_bytes")
    statistics = dict(re.findall(r"(\w+) (\d+)", _read(group / "memory.stat")))
    if "hierarchical_memory_limit" in statistics:  # version 1 tells of groups that it hides
        limits.append(int(statistics["hierarchical_memory_limit"]))
    if not limits:
        return math.inf
    usage = _numbers(group, "memory.current", "memory.usage_in_bytes")
    if not usage:
        import psutil

        return min(limits) - psutil.Process().memory_info().rss
    cached = sum(
        int(statistics.get(f"total_{kind}", statistics.get(kind, 0)))
        for kind in ("active_file", "inactive_file")
    )
    return min(limits) - max(usage[0] - cached, 0)


@cache
def _core_limit(root: Path) -> float:
    quotas = map(_quota, _groups(root, "cpu"))
    cpusets = map(_cpuset_size, _groups(root, "cpuset"))
    return min([math.inf, *quotas, *cpusets])


def _quota(group: Path) -> float:
    """The group's share of processor time in cores, rounded up."""
    numbers = _numbers(group, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
    if len(numbers) != 2 or not all(numbers):
        return math.inf
    quota, period = numbers
    return math.ceil(quota / period)


def _cpuset_size(group: Path) -> float:
    """The number of cores in a list such as "0-3,8"."""
    for name in ("cpuset.cpus.effective", "cpuset.effective_cpus", "cpuset.cpus"):
        if ranges := re.findall(r"(\d+)(?:-(\d+))?", _read(group / name)):
            return sum(int(last or first) - int(first) + 1 for first, last in ranges)
    return math.inf


def _groups(root: Path, controller: str) -> Iterator[Path]:
    """The folders of the process's own control group and of its visible ancestors."""
    memberships = re.findall(r"^\d+:([^:]*):(.*)$", _read(root / "proc/self/cgroup"), re.MULTILINE)
    for controllers, path in memberships or [("", "/"), (controller, "/")]:
        if controllers and controller not in controllers.split(","):
            continue
        own = PurePosixPath(path)
        for mounted_group, folder in _mounts(root, controller if controllers else None):
            visible = own.is_relative_to(mounted_group) and ".." not in own.parts
            below = own.relative_to(mounted_group) if visible else PurePosixPath()
            yield from (folder / each for each in (below, *below.parents))


def _mounts(root: Path, controller: str | None) -> list[tuple[str, Path]]:
    """Which group is mounted where: for a controller of version 1, or for version 2 if None."""
    found = []
    pattern = r"^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S+ (\S+)$"
    table = _read(root / "proc/self/mountinfo")
    for group, folder, kind, options in re.findall(pattern, table, re.MULTILINE):
        if controller in options.split(",") if controller else kind == "cgroup2":
            found.append((_unescaped(group), root / _unescaped(folder).lstrip("/")))
    return found or [("/", root / "sys/fs/cgroup" / (controller or ""))]


def _unescaped(path: str) -> str:
    """The table of mounts writes spaces and backslashes as octal codes."""
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)


def _numbers(group: Path, *names: str) -> list[int]:
    """The numbers in these files. "max" and "-1", which stand for no limit, are left out."""
    words = [word for name in names for word in _read(group / name).split()]
    return [int(word) for word in words if word.isdecimal()]


def _read(file: Path) -> str:
    try:
        return file.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""
