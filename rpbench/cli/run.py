"""Run experiments and write a report."""

import os
from argparse import SUPPRESS, ArgumentParser, Namespace
from itertools import pairwise
from pathlib import Path

from rpbench.foundation.errors import InputError

_INFORMATION = ["all", "config", "defaults", "defaults-tree", "plugins", "searchpath"]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "overrides",
        nargs="*",
        metavar="KEY=VALUE",
        help="Hydra overrides, such as experiment=enron scale=paper output=DIR",
    )
    parser.add_argument("--force", action="store_true", help="replace files of yours in the output")
    add = parser.add_argument_group("Hydra's flags").add_argument
    add("--multirun", "-m", action="store_true", help="one run for each combination of a,b,c")
    add("--run", "-r", action="store_true", help="one run, which is the default")
    add("--config-dir", "-cd", type=Path, metavar="DIR", help="a folder of your own configs")
    add("--config-name", "-cn", metavar="NAME", help="your main config, or a stored config.yaml")
    add("--config-path", "-cp", type=Path, metavar="DIR", help="the folder of that main config")
    add(
        "--cfg",
        "-c",
        nargs="?",
        const="job",
        choices=["job", "hydra", "all"],
        help="print the config, and run nothing",
    )
    add("--package", "-p", metavar="KEY", help="with --cfg: print only this part")
    add("--resolve", action="store_true", help="with --cfg: resolve Hydra's own keys too")
    add("--info", "-i", nargs="?", const="all", choices=_INFORMATION, help="show Hydra's view")
    add("--hydra-help", action="store_true", help="describe Hydra's own groups and flags")
    add("--shell-completion", "-sc", action="store_true", help="such as: -sc install=bash")
    # argparse took this as short for --config-dir while no other flag began with it.
    add("--config", dest="config_dir", type=Path, help=SUPPRESS)
    add("--h", action="help", help=SUPPRESS)  # the same for --help
    parser.set_defaults(parser=parser)


def main(options: Namespace) -> int:
    if options.shell_completion and _completed_a_command(options):
        return 0
    from rpbench.runner.app import launch

    if (options.resolve or options.package) and not options.cfg:
        raise InputError("--resolve and --package go with --cfg.")
    return launch(options)


def _completed_a_command(options: Namespace) -> bool:
    """Answer the shell where the line is not `rpbench run ...`, and so is not Hydra's business."""
    if not any(override.startswith("query=") for override in options.overrides):
        return False
    _, *words = os.environ.get("COMP_LINE", "").split(" ")
    if len(words) < 2:
        print(" ".join(name for name in options.commands if name.startswith("".join(words))))
        return True
    for flag, folder in pairwise(words):
        if flag in ("--config-dir", "-cd") and folder and Path(folder).is_dir():
            options.config_dir = Path(folder)
    return words[0] != "run"
