"""What an authority needs to redo a study: its lives as a file, and the command."""

import shlex
from collections.abc import Mapping, Sequence
from typing import Any

from relweb.core.lists.exports import csv_text

from ...studies.parameters import show_parameters
from ...studies.rows import Row


def lives_csv(lives: Sequence[Row]) -> str:
    rows = [
        (
            life.entry,
            life.lower,
            life.upper,
            "S" if life.upper is None else "F",
            life.mode,
            life.group,
        )
        for life in lives
        if not life.left_out
    ]
    return csv_text([("entry", "lower", "upper", "state", "mode", "group"), *rows])


def command(
    choices: Mapping[str, Any],
    policy: Mapping[str, Any],
    set_aside: Sequence[str] = (),
    removals_missing: bool = False,
) -> str:
    """The shell command that repeats a study on its lives.csv."""
    flags = {
        "dist": choices.get("family"),
        **{
            name: choices.get(name)
            for name in ("method", "shape", "threshold", "mode", "group", "confidence")
        },
        "given": show_parameters(choices.get("given", {})),
        "inspections": choices.get("inspection_ages"),
        "bounds": choices.get("bounds", "corrected"),
        **{name: policy[name] for name in ("target", "interval", "ladder", "task", "limit")},
        "first-interval": policy["first_interval"],
        "set-aside": list(set_aside),
        "seed": choices.get("seed"),
    }

    words = ["relweb", "analyze", "lives.csv"]
    for name, value in flags.items():
        if value:
            words += [f"--{name}", _as_typed(value)]
    if removals_missing:
        words.append("--removals-missing")
    return shlex.join(words)


def _as_typed(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_as_typed, value))
    return str(value) if isinstance(value, str | int) else f"{value:.12g}"
