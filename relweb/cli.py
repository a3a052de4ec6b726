"""The `relweb` command. Each command's code is loaded only when it is run."""

from __future__ import annotations

import gc
import importlib
import io
import json
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from .commands.arguments import parser
from .core.errors import Refused

BAD_INPUT = 2
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    # Workers are processes, so BLAS threads would only compete with them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # By default, Python spends up to a tenth of a command in looking for garbage.
    gc.set_threshold(50_000)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.exit(run(sys.argv[1:] if arguments is None else arguments))


def run(arguments: Sequence[str]) -> int:
    """Run a command, print its outcome, and return its exit status."""
    words = list(arguments)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    options = parser().parse_args(words)
    module, _, function = options.handler.rpartition(".")
    try:
        outcome = getattr(importlib.import_module(f"relweb.commands.{module}"), function)(options)
        if outcome:
            data, text = outcome
            print(json.dumps(data, allow_nan=False) if options.json else text(), flush=True)
    except Refused as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        # The reader has gone, and Python's last flush would report that again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0
