import gzip
import hashlib
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from rpbench.foundation.errors import UnavailableError
from rpbench.io import downloads
from rpbench.io.catalogue import catalogue, dataset

BODY = b"1 2\n"
CHECKSUM = hashlib.sha256(BODY).hexdigest()
LOGIN = b"<!DOCTYPE html><html><body>Please sign in</body></html>"


class Scripted(BaseHTTPRequestHandler):
    """Gives the server's replies in turn, and then the last one for ever."""

    def do_GET(self):
        replies = self.server.replies
        status, body, *declared = replies.pop(0) if len(replies) > 1 else replies[0]
        self.server.asked.append(self.path)
        self.send_response(status)
        self.send_header("Content-Length", declared[0] if declared else len(body))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    """A loopback server with a data set's manifest, and an empty cache."""
    server = HTTPServer(("127.0.0.1", 0), Scripted)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setattr("pooch.os_cache", lambda _: tmp_path / "cache")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("RPBENCH_OFFLINE")
    monkeypatch.delenv("RPBENCH_DATA", raising=False)
    monkeypatch.setattr(downloads, "BACK_OFF", (0.001, 0.002, 0.004))
    server.asked = []
    server.base = f"http://127.0.0.1:{server.server_port}"
    server.dataset = replace(
        dataset("pgp"),
        file="edges.txt",
        url=f"{server.base}/edges.txt",
        sha256=CHECKSUM,
        mirrors=[],
    )
    yield server
    server.shutdown()
    server.server_close()


def test_a_download_is_cached(server, tmp_path):
    server.replies = [(200, BODY)]
    assert server.dataset.path() == server.dataset.path() == tmp_path / "cache" / "edges.txt"
    assert server.dataset.path().read_bytes() == BODY
    assert len(server.asked) == 1


def test_passing_failures_are_tried_again(server):
    server.replies = [(503, b""), (200, BODY[:2], len(BODY)), (200, LOGIN), (200, BODY)]
    assert server.dataset.path().read_bytes() == BODY


@pytest.mark.parametrize(
    ("reply", "cause", "attempts"),
    [
        ((200, LOGIN), "web page", 4),
        ((200, b"1 3\n"), "checksum", 4),
        ((200, BODY[:2], len(BODY)), "connection failed", 4),
        ((500, b""), "answered 500", 4),
        ((404, b""), "answered 404", 1),
    ],
)
def test_a_failure_names_its_cause_and_keeps_nothing(server, tmp_path, reply, cause, attempts):
    server.replies = [reply]
    with pytest.raises(UnavailableError, match=rf"{cause}.*as edges\.txt into .*RPBENCH_DATA"):
        server.dataset.path()
    assert len(server.asked) == attempts
    assert not list((tmp_path / "cache").iterdir())


def test_a_mirror_takes_over_and_may_be_packed(server, tmp_path):
    server.replies = [(404, b""), (200, gzip.compress(BODY))]
    mirrored = replace(server.dataset, mirrors=[f"{server.base}/other.txt.gz"])
    assert mirrored.path().read_bytes() == BODY
    assert [file.name for file in (tmp_path / "cache").iterdir()] == ["edges.txt"]


def test_several_files_land_in_one_folder(server):
    server.replies = [(200, BODY)]
    files = {"table.csv": CHECKSUM, "lists/a.txt": CHECKSUM}
    folder = replace(server.dataset, file="many", url=server.base, files=files).path()
    assert sorted(file.name for file in folder.iterdir()) == ["a.txt", "table.csv"]
    assert server.asked == ["/table.csv", "/lists/a.txt"]


@pytest.mark.parametrize("name", catalogue())
def test_manifests_match_their_files(real, name):
    manifest = dataset(name)
    if name in ("un_votes", "brec"):  # their files may lie in any one folder
        assert real(next(iter(manifest.files))).parent == manifest.path()
    else:
        assert real(manifest.file) == manifest.path()
