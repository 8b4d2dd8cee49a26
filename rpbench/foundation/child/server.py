"""The inside of a child process. It reads pickles from standard input, and answers each twice.

The first pickle is a function, and each later one the arguments of a call to it. The first answer
says that they were loaded, so that imports need not count as the call's time.

This file is run by its path and imports nothing of rpbench, of which a child may have another
release.
"""

import gc
import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

import cloudpickle

LOADED = "loaded"
UNLOADABLE = "unloadable"  # with the error's text, and the name of any module that is missing
RETURNED = "returned"
RAISED = "raised"  # with the error's text, and the error where that can be pickled


def send(stream: IO[bytes], message: Any) -> None:
    pickle.dump(message, stream)
    stream.flush()


def error_text(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def serve(incoming: IO[bytes], outgoing: IO[bytes]) -> None:
    function = None
    while True:
        request = pickle.load(incoming)
        try:
            loaded = _loads(request)
        except (Exception, SystemExit) as error:
            missing = error.name if isinstance(error, ImportError) else None
            send(outgoing, (UNLOADABLE, error_text(error), missing))
            continue
        send(outgoing, (LOADED,))
        if function is None:
            function = loaded
        else:
            send(outgoing, _answer(function, loaded))


def _loads(request: bytes) -> Any:
    """It may import libraries, a sixth of whose time would go into searching for garbage."""
    gc.disable()
    try:
        return pickle.loads(request)
    finally:
        gc.enable()


def _answer(function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    try:
        return RETURNED, cloudpickle.dumps(function(*arguments))
    except (Exception, SystemExit) as error:
        with suppress(Exception):
            return RAISED, error_text(error), cloudpickle.dumps(error)
        return RAISED, error_text(error), b""


def main() -> None:
    incoming = os.fdopen(os.dup(0), "rb")
    outgoing = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what a function prints must not reach the pipe
    with suppress(BrokenPipeError, EOFError, pickle.UnpicklingError):  # the parent is done
        serve(incoming, outgoing)


if __name__ == "__main__":
    main()
