"""A user's own primary config, as ``--config-name`` gives it. A stored config.yaml is one."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hydra.core.config_store import ConfigStore
from omegaconf import OmegaConf

from rpbench.foundation.errors import InputError
from rpbench.runner.configs.composer import GROUPS, config_errors

#: The name under which Hydra knows it. "config" stays the packaged one, which it may extend.
NAME = "your_config"
_WITH_ALL_KEYS = ("config", "/config", "schema", "/schema")


def find_primary(name: str | None, folders: Sequence[Path]) -> Path | None:
    """The file that the name stands for, or None for the packaged config."""
    if name is None:
        return None
    for folder in [*folders, Path()]:
        for file in (folder / name, folder / f"{name}.yaml"):
            if file.is_file():
                return file
    if (Path(name) / "config.yaml").is_file():  # a run folder
        return Path(name) / "config.yaml"
    if name in ("config", "config.yaml"):
        return None
    places = " or ".join(["the current folder", *map(str, folders)])
    raise InputError(f"There is no config {name} in {places}.")


def register_primary(file: Path, overrides: Sequence[str]) -> str:
    """Store the file's content with Hydra, on top of the packaged config. Returns its name."""
    content = _read(file)
    defaults = content.pop("defaults", [])
    for group in GROUPS:
        if isinstance(content.get(group), str):  # `experiment: enron` can only be a choice
            defaults.append({group: content.pop(group)})
    if not any(entry in _WITH_ALL_KEYS for entry in defaults):
        defaults = _on_packaged_config(defaults)
    keys = {override.partition("=")[0] for override in overrides}
    if "executor" in keys:  # else the file's values would undo that choice
        content.pop("executor", None)
    if "scale" in keys and "experiments" in content:
        raise InputError(f"{file} holds each experiment's sizes, so scale= cannot change them.")
    if "scale" in keys:
        content.pop("scale", None)
    if "_self_" not in defaults:
        defaults.append("_self_")
    ConfigStore.instance().store(NAME, {"defaults": defaults, **content})
    return NAME


def _read(file: Path) -> dict[str, Any]:
    try:
        with config_errors(f" in {file}"):
            content: Any = OmegaConf.to_container(OmegaConf.load(file))
    except (OSError, UnicodeDecodeError):
        content = None
    if not isinstance(content, dict) or not isinstance(content.get("defaults", []), list):
        raise InputError(f"{file} is no config: it must be YAML with keys such as `seed: 1`.")
    return content


def _on_packaged_config(defaults: list[Any]) -> list[Any]:
    """The packaged config has chosen from each group already, so choices become overrides."""
    included = ["config"]
    choices = []
    for entry in defaults:
        key = next(iter(entry), "") if isinstance(entry, dict) else ""
        if key.lstrip("/") in GROUPS:
            choices.append({f"override {key}": entry[key]})
        elif key.startswith("override "):
            choices.append(entry)
        else:
            included.append(entry)
    return included + choices
