"""A temporary file for what has been computed from graphs and does not fit in memory."""

import pickle
import shutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import IO, Any, Self

import cloudpickle
import numpy as np

from rpbench.batch.norms import VertexMatrix
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import TooLargeError

#: Bytes of prepared graphs, or of their features, that a distance matrix keeps in memory.
MEMORY_BYTES = 1e9


def has_room(used: float) -> bool:
    """Whether more may be kept in memory beside `used` bytes."""
    return used < MEMORY_BYTES


def can_hold(size: float) -> bool:
    """Whether memory and the temporary folder have room for this many bytes between them."""
    return has_room(size) or size < 0.5 * shutil.disk_usage(tempfile.gettempdir()).free


def size_in_memory(thing: Any) -> int:
    """The bytes in its arrays. Pickling finds them all, and copies none."""
    buffers: list[pickle.PickleBuffer] = []
    rest = cloudpickle.dumps(thing, protocol=5, buffer_callback=buffers.append)
    return len(rest) + sum(memoryview(buffer).nbytes for buffer in buffers)


def _array_bytes(features: Any) -> int:
    if isinstance(features, tuple):
        return sum(map(_array_bytes, features))
    if isinstance(features, VertexMatrix):
        return _array_bytes(features.values)
    return int(getattr(features, "nbytes", 0))


class SpillFile:
    """The file is opened on first use, and vanishes on closing."""

    def __init__(self) -> None:
        self._file: IO[bytes] | None = None
        self._feature_bytes = 0
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._file:
            self._file.close()

    def keep_features(self, features: Any) -> Any:
        """The features as they are while there is room, and then with their values on disk."""
        if isinstance(features, VertexMatrix):
            values = self.keep_features(features.values)
            return features if values is features.values else replace(features, values=values)
        if not isinstance(features, np.ndarray):
            return features
        if has_room(self._feature_bytes):
            self._feature_bytes += features.nbytes
            return features
        start = self._write(np.ascontiguousarray(features, dtype=np.float64).data)
        return _SpilledVector(self, start, len(features))

    def admits(self, features: Any) -> bool:
        """Count features that cannot go to disk as being in memory, if there is room for them."""
        if not has_room(self._feature_bytes):
            return False
        self._feature_bytes += _array_bytes(features)
        return True

    def put(self, thing: Any) -> int:
        """Store any object, and return the place from which to `take` it."""
        return self._write(cloudpickle.dumps(thing, protocol=5))

    def take(self, place: int) -> Any:
        with self.reading(place) as file:
            return pickle.load(file)

    @contextmanager
    def reading(self, place: int) -> Iterator[Any]:
        """The file at that place, for one thread at a time."""
        assert self._file is not None
        with self._lock:
            self._file.seek(place)
            yield self._file

    def _write(self, data: Any) -> int:
        try:
            self._file = self._file or tempfile.TemporaryFile(prefix="rpbench-")  # noqa: SIM115
            place = self._file.seek(0, 2)
            self._file.write(data)
        except OSError as error:
            raise TooLargeError(
                f"The prepared graphs fit neither in memory nor in {tempfile.gettempdir()} "
                f"({error.strerror}). Set TMPDIR to a larger disk, or compare fewer graphs."
            ) from None
        return place


class _SpilledVector:
    """Reads slices on demand. Unlike a memory map, it leaves nothing in the process's memory."""

    def __init__(self, spill: SpillFile, place: int, length: int) -> None:
        self._spill = spill
        self._place = place
        self._length = length

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, part: slice) -> Array:
        start, stop, _ = part.indices(self._length)
        values = np.empty(max(stop - start, 0))
        with self._spill.reading(self._place + 8 * start) as file:
            file.readinto(values)
        return values
