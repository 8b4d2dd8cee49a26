"""The two copies of rpbench that the gate compares, each in its own process."""

import hashlib
import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[2]
_FOLDERS = ("rpbench", "conf", "datasets")


class Unmeasured(Exception):
    """A side could not give a figure."""


def sources(commit: str | None) -> dict[str, bytes]:
    """The package's files at a commit, or in the work tree."""
    if commit is None:
        paths = [path for folder in _FOLDERS for path in (ROOT / folder).rglob("*")]
        wanted = [path for path in paths if path.is_file() and "__pycache__" not in path.parts]
        return {path.relative_to(ROOT).as_posix(): path.read_bytes() for path in wanted}
    done = subprocess.run(
        ["git", "-C", ROOT, "archive", "--end-of-options", commit, *_FOLDERS], capture_output=True
    )
    if done.returncode:
        raise Unmeasured(f"git cannot export {commit!r}: {done.stderr.decode().strip()}")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as tar:
        return {each.name: file.read() for each in tar if (file := tar.extractfile(each))}


def stage(name: str, files: dict[str, bytes]) -> Path:
    """Lay the files out as the wheel does. The same files keep their folder, and its kernels."""
    digest = hashlib.sha256(repr(sorted(files.items())).encode()).hexdigest()
    folder = ROOT / ".asv" / "gate" / name
    if not (folder / digest).exists():
        shutil.rmtree(folder, ignore_errors=True)
        for place, content in files.items():
            path = folder / (place if place.startswith("rpbench/") else f"rpbench/{place}")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        (folder / digest).touch()
    return folder


class Side:
    """Both sides run the work tree's benchmarks, on one thread."""

    def __init__(self, folder: Path, size: int) -> None:
        self.folder = folder
        single = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "benchmarks.gate.probe", str(size)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | single | {"PYTHONPATH": os.pathsep.join([str(folder), str(ROOT)])},
        )

    def ask(self, *request: str) -> Any:
        assert self._process.stdin and self._process.stdout
        try:
            print(json.dumps(request), file=self._process.stdin, flush=True)
            answer = json.loads(self._process.stdout.readline())
        except (OSError, ValueError):
            raise Unmeasured(f"the process of the {self.folder.name} side died") from None
        if "error" in answer:
            raise Unmeasured(answer["error"])
        return answer["result"]

    def cases(self) -> list[str]:
        found = self.ask("describe")
        if not Path(found["code"]).is_relative_to(self.folder):
            raise Unmeasured(f"the {self.folder.name} side runs {found['code']}, not its own code")
        return found["cases"]

    def __enter__(self) -> "Side":
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.communicate()
