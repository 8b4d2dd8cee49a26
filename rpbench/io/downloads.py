"""Fetching a file whose checksum is known. No partial or wrong file is ever kept."""

import gzip
import time
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import IO

import pooch
import requests
import urllib3

from rpbench.foundation.files import replacing, sha256_of

#: Seconds to wait before each further attempt at one address.
BACK_OFF = (1.0, 2.0, 4.0)
_TIMEOUT = 15.0  # seconds without an answer
_MAX_UNPACKED = 2_000_000_000  # bytes
_BUSY = (408, 429)  # the only answers below 500 that may pass by themselves


class DownloadError(Exception):
    """No address gave the file. The message is the cause."""


class _WrongBodyError(Exception):
    """The server answered, but not with the file."""


def download(addresses: Sequence[str], sha256: str, target: Path) -> None:
    """Write the file from the first address that has it.

    An address that ends in ``.gz`` where the target does not is unpacked before it is checked.
    """
    causes = []
    for address in addresses:
        cause = _attempts(address, sha256, target)
        if cause is None:
            return
        causes.append(cause)
    raise DownloadError("; ".join(dict.fromkeys(causes)))


def _attempts(address: str, sha256: str, target: Path) -> str | None:
    """Try one address until it succeeds, or waiting cannot help. Returns why it failed."""
    pauses = iter(BACK_OFF)
    while True:
        try:
            _fetch(address, sha256, target)
        except (OSError, urllib3.exceptions.HTTPError, _WrongBodyError) as error:
            cause, may_pass = _diagnosis(error)
            pause = next(pauses, None)
            if not may_pass or pause is None:
                return cause
            time.sleep(pause)
        else:
            return None


def _fetch(address: str, sha256: str, target: Path) -> None:
    with replacing(target) as partial:
        pooch.HTTPDownloader(timeout=_TIMEOUT, chunk_size=1 << 16)(address, partial, None)
        with partial.open("rb") as file:
            opening = file.read(500).lower()
        if address.endswith(".gz") and target.suffix != ".gz" and opening.startswith(b"\x1f\x8b"):
            _unpack(partial)
        if sha256_of(partial) == sha256:
            return
        if b"<html" in opening or b"<!doctype html" in opening:
            raise _WrongBodyError(
                "the reply is a web page, such as a proxy's login, and fails the checksum"
            )
        raise _WrongBodyError("the reply fails its checksum")


def _unpack(path: Path) -> None:
    with replacing(path) as unpacked, gzip.open(path) as source, unpacked.open("wb") as sink:
        try:
            _copy_within_limit(source, sink)
        except (EOFError, gzip.BadGzipFile, zlib.error):
            raise _WrongBodyError("the reply is a damaged archive") from None
        source.close()  # Windows cannot replace an open file


def _copy_within_limit(source: gzip.GzipFile, sink: IO[bytes]) -> None:
    while sink.tell() < _MAX_UNPACKED and (chunk := source.read(1 << 20)):
        sink.write(chunk)


def _diagnosis(error: Exception) -> tuple[str, bool]:
    """The cause in a few words, and whether another attempt may succeed."""
    if isinstance(error, _WrongBodyError):
        return str(error), True
    if isinstance(error, requests.HTTPError) and error.response is not None:
        status = error.response.status_code
        return f"the server answered {status}", status >= 500 or status in _BUSY
    if isinstance(error, requests.Timeout):
        return "the server did not answer in time", True
    if isinstance(error, requests.RequestException | urllib3.exceptions.HTTPError):
        # A name that does not resolve means that the machine is offline.
        offline = "NameResolutionError" in str(error)
        return f"the connection failed with {type(error).__name__}", not offline
    return f"it cannot be stored: {error}", False
