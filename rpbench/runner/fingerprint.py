"""What a result depends on, so that a stored one is reused only while it is still right."""

import ast
import hashlib
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.machinery import PathFinder
from pathlib import Path, PurePosixPath
from typing import Any

import rpbench
from rpbench.experiments.base import Task
from rpbench.experiments.support.change_trials import ChangeSpec
from rpbench.experiments.support.specs import DataFile, GraphSpec, MetricSpec
from rpbench.foundation.installed import is_installed, version_of
from rpbench.metrics.lookup import is_import_path

_NUMERICAL = ("numpy", "scipy", "networkx", "numba", "pandas", "pyamg")
_PRESENTATION = ("cli", "conf", "datasets", "report", "runner")


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()


@cache
def library() -> str:
    """A hash of all of rpbench's code that computes."""
    root = Path(rpbench.__file__).parent
    files = [
        f for f in sorted(root.rglob("*.py")) if f.relative_to(root).parts[0] not in _PRESENTATION
    ]
    return _digest(*(file.read_bytes().replace(b"\r\n", b"\n") for file in files))


def versions(packages: Iterable[str]) -> dict[str, str]:
    """The version of each package here, and the hash of rpbench's code."""
    return {"rpbench": f"code {library()[:12]}"} | {name: version_of(name) for name in packages}


class Dependencies:
    """Gives tasks their keys, and gathers the user's modules and files that they need."""

    def __init__(self) -> None:
        # By their place in the folder that a cluster's workers get, with slashes on any system.
        self.files: dict[str, Path] = {}
        self._hashes: dict[Any, str] = {}
        # The installed packages that results depend on, which a cluster's workers must share.
        self.packages = list(_NUMERICAL)
        self.base = _digest(repr(versions(_NUMERICAL)).encode())

    def key(self, task: Task) -> str:
        parts = [
            self.base,
            self._module(task.function.__module__),
            repr((task.function.__name__, task.seed, task.tags)),
        ]
        for name, value in sorted(task.parameters.items()):
            parts += [name, repr(value), self._code(value)]
        return _digest(*map(str.encode, parts))

    def _module(self, name: str) -> str:
        """The name of a task's module, and a hash of its sources if it is the user's."""
        if name not in self._hashes:
            self._hashes[name] = _digest(name.encode(), *self._sources(name))
        return self._hashes[name]

    def _code(self, value: Any) -> str:
        if not hasattr(value, "columns"):  # a plain value
            return ""
        if value not in self._hashes:
            if isinstance(file := getattr(value, "file", None), DataFile):
                self.files |= file.shipment()
            targets = []
            if isinstance(value, MetricSpec):
                targets = [value.target, *value.options.values()]
                targets += [f"{module}:" for module in value.modules]
            elif isinstance(value, GraphSpec):
                targets = [value.model]
            elif isinstance(value, ChangeSpec):
                targets = [value.target]
            paths = [each for each in targets if isinstance(each, str) and is_import_path(each)]
            self._hashes[value] = _digest(*(part for path in paths for part in self._sources(path)))
        return self._hashes[value]

    def _sources(self, import_path: str) -> Iterator[bytes]:
        """The source of a function's module and of all the user's modules that it imports."""
        waiting = [import_path.replace(":", ".").rstrip(".")]
        seen = set()
        while waiting:
            for name, file in _modules_along(waiting.pop()):
                if name in seen or name.partition(".")[0] == "rpbench":
                    continue
                seen.add(name)
                source = file.read_bytes()
                yield source
                if is_installed(file, name):
                    self.packages.append(name.partition(".")[0])
                    yield version_of(self.packages[-1]).encode()
                elif file.suffix == ".py":
                    package = name if file.stem == "__init__" else name.rpartition(".")[0]
                    self.files[PurePosixPath(*package.split("."), file.name).as_posix()] = file
                    waiting += _imports(source, package)


def _modules_along(dotted: str) -> Iterator[tuple[str, Path]]:
    """The files of a, a.b, a.b.c and so on, as far as those are modules. Nothing is imported."""
    name = ""
    path = None
    for part in dotted.split("."):
        name = f"{name}.{part}".lstrip(".")
        spec = getattr(sys.modules.get(name), "__spec__", None) or PathFinder.find_spec(part, path)
        if spec is None:
            return
        if spec.has_location and spec.origin:
            yield name, Path(spec.origin)
        if not (path := list(spec.submodule_search_locations or [])):
            return


def _imports(source: bytes, package: str) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            above = package.rsplit(".", node.level - 1)[0] if node.level else ""
            yield from (".".join(filter(None, [above, node.module, a.name])) for a in node.names)
