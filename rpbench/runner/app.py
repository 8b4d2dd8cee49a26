"""rpbench as a Hydra application. Hydra sweeps, launches, describes and completes."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf

from rpbench.foundation.errors import InputError
from rpbench.runner.configs.composer import Composer, composer, config_errors, find_modules_in
from rpbench.runner.configs.loader import JobLoader
from rpbench.runner.configs.overrides import normalized
from rpbench.runner.configs.primary import find_primary, register_primary
from rpbench.runner.configs.searching import SearchingLoader
from rpbench.runner.jobs import SWEEP_RECORD, Job


def launch(options: Namespace) -> int:
    """Do what the flags of `rpbench run` ask for, and return the exit status."""
    overrides = normalized(options.overrides)
    folders = [folder for folder in (options.config_path, options.config_dir) if folder]
    name = options.config_name or ("config" if options.config_path else None)
    primary = find_primary(name, folders)
    flags = _flags(options)
    if primary:
        folders.append(primary.parent)
    with composer(list(dict.fromkeys(folders))) as configs:
        if primary:
            configs.primary = register_primary(primary, overrides)
        hydra: Any = GlobalHydra.instance().hydra
        if options.hydra_help:
            hydra.hydra_help(configs.primary, options.parser, Namespace(overrides=[]))
            return 0
        if options.shell_completion:
            return _complete(hydra, configs, overrides, options.parser)
        loader, jobs = _planned(configs, overrides, flags, options.multirun, primary)
        if options.cfg or options.info:
            _describe(hydra, loader, jobs, options)
            return 0
        return _run(overrides, jobs, _Work(loader, flags, options.force, print))


def run_overrides(
    overrides: list[str],
    folders: list[Path],
    force: bool,
    metrics: Mapping[str, Any] | None = None,
    say: Callable[[str], None] = print,
) -> tuple[Path, int]:
    """Run as `rpbench run` does, and return the folder and the exit status.

    The overrides may hold ``--multirun``. `metrics` are further configs of that group.
    """
    multirun = "--multirun" in overrides
    overrides = normalized([each for each in overrides if each != "--multirun"])
    flags = [f"--config-dir={folder}" for folder in folders]
    with composer(folders, metrics) as configs:
        loader, jobs = _planned(configs, overrides, flags, multirun, None)
        status = _run(overrides, jobs, _Work(loader, flags, force, say))
    return loader.sweep_folder if loader.multirun else jobs[0].output, status


def _planned(
    configs: Composer, overrides: list[str], flags: list[str], multirun: bool, primary: Path | None
) -> tuple[JobLoader, list[Job]]:
    """Hydra takes its jobs from the loader from now on."""
    loader = JobLoader(configs, overrides, multirun, _default_folder(primary))
    hydra: Any = GlobalHydra.instance().hydra
    hydra.config_loader = loader
    pairs = zip(loader.jobs, loader.folders, strict=True)
    return loader, [Job.of(loader.plan(own), flags + own, folder) for own, folder in pairs]


@dataclass
class _Work:
    """The function that Hydra calls for each job. A launcher may send it to another process."""

    loader: JobLoader
    flags: list[str]
    force: bool
    say: Callable[[str], None]

    def __call__(self, _: DictConfig) -> int:
        from rpbench.runner.whole_run import run_and_report

        find_modules_in(self.loader.composer.folders)
        hydra = HydraConfig.get()
        overrides = list(hydra.overrides.task)
        folder = Path(hydra.runtime.output_dir)
        if folder.is_relative_to(Path.cwd()):
            folder = folder.relative_to(Path.cwd())
        job = Job.of(self.loader.plan(overrides), self.flags + overrides, folder)
        return run_and_report(job, self.force, self.say)


def _run(overrides: list[str], jobs: list[Job], work: _Work) -> int:
    _check_folders(work.loader, jobs, work.force)
    hydra: Any = GlobalHydra.instance().hydra
    primary = work.loader.composer.primary
    if not work.loader.multirun:
        return hydra.run(primary, work, overrides).return_value
    with config_errors():
        batches = hydra.multirun(primary, work, overrides) or []
    return max((job.return_value for batch in batches for job in batch), default=0)


def _flags(options: Namespace) -> list[str]:
    """The flags without which a job's overrides would mean something else."""
    given = {
        "--config-path": options.config_path,
        "--config-dir": options.config_dir,
        "--config-name": options.config_name,
    }
    return [f"{flag}={value}" for flag, value in given.items() if value]


def _default_folder(primary: Path | None) -> str | None:
    """A run that is made again does not replace the one whose config it is."""
    if primary and (primary.parent / "run.json").exists() and primary.name == "config.yaml":
        return f"{primary.resolve().parent.name}-again"
    return None


def _check_folders(loader: JobLoader, jobs: list[Job], force: bool) -> None:
    """Stop before the first job if any job would replace a file of the user's."""
    from rpbench.runner.whole_run import run_outputs

    for job in jobs:
        run_outputs(job, force)
    record = loader.sweep_folder / SWEEP_RECORD
    if loader.multirun and record.exists() and not force and not _is_hydras(record):
        raise InputError(
            f"{record} was not written by rpbench, and would be lost. Choose another output=, or "
            "pass --force to replace it."
        )


def _is_hydras(record: Path) -> bool:
    content = record.read_bytes()
    return content.startswith(b"hydra:") and b"name: rpbench" in content


def _describe(hydra: Any, loader: JobLoader, jobs: list[Job], options: Namespace) -> None:
    """Show Hydra's information, or the config."""
    primary = loader.composer.primary
    for_hydra = [each for each in options.overrides if each.lstrip("+").startswith("hydra.search")]
    first = for_hydra + (jobs[0].overrides[len(_flags(options)) :] if jobs else [])
    with config_errors():
        if options.info:
            hydra.show_info(options.info, primary, first)
        elif options.cfg != "job":
            hydra.show_cfg(primary, first, options.cfg, options.package, options.resolve)
        else:
            shown = [_selected(job, options.package) for job in jobs]
            print(yaml.safe_dump_all(shown, sort_keys=False, allow_unicode=True), end="")


def _selected(job: Job, package: str | None) -> Any:
    """A job's resolved config, or one part of it."""
    config = job.resolved() | {"output": str(job.output)}
    if package in (None, "_global_"):
        return config
    config["experiment"] = job.experiments[0].resolved
    part = OmegaConf.select(OmegaConf.create(config), str(package))
    if part is None:
        raise InputError(f"The config has no part {package!r}. See it whole with --cfg.")
    return OmegaConf.to_container(part) if OmegaConf.is_config(part) else part


def _complete(hydra: Any, configs: Composer, overrides: list[str], parser: ArgumentParser) -> int:
    """Install, remove or answer tab completion."""
    from unittest.mock import patch

    def parse(words: list[str]) -> Namespace:
        without_help = [word for word in words if not word.startswith(("-h", "--h"))]
        return parser.parse_known_intermixed_args(without_help)[0]

    hydra.config_loader = SearchingLoader(configs)
    sys.argv[0] = "rpbench"  # Hydra completes for this name, and `python -m` would give another
    # Hydra expects its overrides right after the program.
    os.environ["COMP_LINE"] = os.environ.get("COMP_LINE", "").replace(" run ", " ", 1)
    try:
        # Hydra's own parser knows only its own flags, and cannot be built on Python 3.14.
        with patch("hydra._internal.utils.get_args", parse):
            hydra.shell_completion(configs.primary, overrides)
    except ValueError as error:
        raise InputError(f"{' '.join(str(error).split())}. Try: -sc install=bash") from None
    return 0
