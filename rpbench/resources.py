"""Cores and memory: how much there is, and how work is spread over it."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from rpbench.errors import TooLargeError

T = TypeVar("T")
R = TypeVar("R")

_thread = threading.local()


def cores() -> int:
    """The cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def threads() -> int:
    """The threads that a kernel may use: ``OMP_NUM_THREADS``, else one per core."""
    wanted = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, int(wanted)) if wanted.isdecimal() else cores()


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
    """Bytes that can still be allocated, within a container's limit if there is one."""
    import psutil

    free = int(psutil.virtual_memory().available)
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        try:
            limit = int(Path("/sys/fs/cgroup", name).read_text())
        except (OSError, ValueError):
            continue
        free = min(free, limit - psutil.Process().memory_info().rss)
    return free


def fits(size: float) -> bool:
    """Whether `size` bytes can be allocated with room to spare."""
    return size < 1e8 or size < 0.8 * free_memory()


def require_memory(size: float, job: str, way_out: str) -> None:
    """Refuse a job of `size` bytes before it starts to swap."""
    if not fits(size):
        raise TooLargeError(
            f"{job} needs {size / 1e9:,.1f} GB of memory, and {free_memory() / 1e9:,.1f} GB "
            f"are free. {way_out}"
        )
