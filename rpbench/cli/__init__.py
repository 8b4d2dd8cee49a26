"""The command line. Each command imports its work only when it runs, so that help is quick."""

import argparse
import codecs
import gc
import io
import logging
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rpbench import __version__
from rpbench.cli import (
    compare,
    diff,
    fortify,
    gate,
    groups,
    inspect,
    listing,
    rank,
    report,
    run,
    scorecard,
    timeline,
)
from rpbench.foundation.errors import InputError
from rpbench.foundation.progress import showing_progress

_COMMANDS = {
    "run": run,
    "scorecard": scorecard,
    "report": report,
    "diff": diff,
    "compare": compare,
    "timeline": timeline,
    "fortify": fortify,
    "inspect": inspect,
    "rank": rank,
    "groups": groups,
    "gate": gate,
    "list": listing,
}


_STOPPED = 130  # exit statuses as a shell gives them: 128 plus SIGINT
_TERMINATED = 143  # SIGTERM
_PIPE_CLOSED = 141  # SIGPIPE


class _Terminated(KeyboardInterrupt):
    """The process was asked to end, as a batch system does at its time limit."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit with 0 on success, 1 on failed tasks or a regression, and 2 on bad input."""
    _escape_what_cannot_be_printed()
    options = _parse(list(sys.argv[1:] if arguments is None else arguments))
    is_run = options.command in ("run", "scorecard")
    resumes = " Finished tasks are stored: the same command resumes." if is_run else ""
    try:
        with _showing_messages(), showing_progress(), _cleaning_up_if_terminated():
            return _COMMANDS[options.command].main(options)
    except InputError as error:
        print(f"rpbench: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except KeyboardInterrupt as stop:
        print(f"rpbench: Stopped.{resumes}", file=sys.stderr)
        return _TERMINATED if isinstance(stop, _Terminated) else _STOPPED
    except (OSError, MemoryError) as error:
        cause = str(error) or "Out of memory"
        print(f"rpbench: {cause}.{resumes}", file=sys.stderr)
        return 1


def program() -> int:
    """`main`, for a process that ends with it."""
    try:
        return main()
    finally:
        gc.freeze()  # else the last collection takes half a second


def _escape_what_cannot_be_printed() -> None:
    """A pipe on Windows takes few characters. The others become escapes, which lose nothing."""
    if (
        isinstance(sys.stdout, io.TextIOWrapper)
        and codecs.lookup(sys.stdout.encoding).name != "utf-8"
    ):
        sys.stdout.reconfigure(errors="backslashreplace")


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="rpbench", description="Compare graphs, and graph distances."
    )
    parser.add_argument("--version", action="version", version=f"rpbench {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, module in _COMMANDS.items():
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
    if arguments[:1] in (["-sc"], ["--shell-completion"]):  # as Hydra's shell script calls it
        arguments = ["run", *arguments]
    if arguments[:1] not in (["run"], ["scorecard"]):
        return parser.parse_args(arguments)
    # Overrides may stand on both sides of a flag.
    known = argparse.Namespace(command=arguments[0], commands=list(_COMMANDS))
    return commands.choices[arguments[0]].parse_intermixed_args(arguments[1:], known)


@contextmanager
def _showing_messages() -> Iterator[None]:
    """Print notices and warnings to standard error, without Python's file and line."""

    def show_warning(message: Any, *_: Any, **__: Any) -> None:
        print(f"warning: {message}", file=sys.stderr)

    log = logging.getLogger("rpbench")
    handler = logging.StreamHandler()
    log.addHandler(handler)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = show_warning
            yield
    finally:
        log.removeHandler(handler)


@contextmanager
def _cleaning_up_if_terminated() -> Iterator[None]:
    """Let SIGTERM unwind the stack as Ctrl-C does, so that clusters and files are closed."""

    def terminate(*_: Any) -> None:
        raise _Terminated

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, terminate)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
