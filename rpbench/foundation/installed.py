"""Telling installed libraries from the user's own code."""

import sys
import sysconfig
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

#: The second is Debian's, and so Colab's.
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}


def is_installed(file: Path, module: str) -> bool:
    """Whether a module's file belongs to Python or to a library. An editable one is the user's."""
    if _LIBRARY_FOLDERS & set(file.parts) or file.is_relative_to(sysconfig.get_path("stdlib")):
        return True
    package = module.partition(".")[0]
    root = file.parents[module.count(".") + (file.stem == "__init__")]
    return package in _installed_in(root)


@cache
def _installed_in(folder: Path) -> set[str]:
    """The packages that an installer has put into any folder, as ``pip install --target`` does."""
    packages = set()
    for record in folder.glob("*.dist-info/RECORD"):
        lines = record.read_text("utf-8", errors="replace").splitlines()
        packages |= {line.partition("/")[0].partition(".")[0] for line in lines}
    return packages


@cache
def version_of(package: str) -> str:
    """By the name under which it is imported. It is "none" for Python's own, and for one missing.

    >>> version_of("yaml") == metadata.version("PyYAML")
    True
    """
    if package in sys.stdlib_module_names:
        return "none"
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(package)
    names = sorted(set(_distributions().get(package, [])))
    return ", ".join(map(metadata.version, names)) or "none"


@cache
def _distributions() -> Mapping[str, list[str]]:
    """This reads every library's list of files, which is slow."""
    return metadata.packages_distributions()
