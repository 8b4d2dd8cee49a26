import hashlib
import threading
from dataclasses import replace
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from rpbench.errors import UnavailableError
from rpbench.io.catalogue import catalogue, dataset


@pytest.fixture
def served(tmp_path, monkeypatch):
    """A data set on a loopback server, and an empty cache."""
    (tmp_path / "edges.txt").write_bytes(b"1 2\n")
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    monkeypatch.setattr("pooch.os_cache", lambda _: tmp_path / "cache")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("RPBENCH_OFFLINE")
    monkeypatch.delenv("RPBENCH_DATA", raising=False)
    url = f"http://127.0.0.1:{server.server_port}/edges.txt"
    yield replace(
        dataset("pgp"), file="edges.txt", url=url, sha256=hashlib.sha256(b"1 2\n").hexdigest()
    )
    server.shutdown()
    server.server_close()


def test_a_download_is_cached(served, tmp_path):
    assert served.path() == tmp_path / "cache" / "edges.txt"
    (tmp_path / "edges.txt").unlink()
    assert served.graph().labels == (1, 2)


def test_a_wrong_download_is_discarded(served, tmp_path):
    (tmp_path / "edges.txt").write_bytes(b"1 3\n")
    with pytest.raises(ValueError, match="checksum"):
        served.path()
    assert not list((tmp_path / "cache").iterdir())


def test_a_failed_download_says_what_to_put_where(served, tmp_path):
    (tmp_path / "edges.txt").unlink()
    with pytest.raises(UnavailableError, match=r"as edges\.txt into .*cache.*RPBENCH_DATA"):
        served.path()


@pytest.mark.parametrize("name", catalogue())
def test_manifests_match_their_files(real, name):
    assert real(dataset(name).file) == dataset(name).path()
