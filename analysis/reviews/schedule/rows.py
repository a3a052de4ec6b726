"""The numbered rows of a control-point table, and the error that names one."""

from __future__ import annotations

from typing import Any

from fleet.importing.problems import Problem

Rows = list[tuple[int, Any]]


class BadRow(Exception):
    def __init__(self, row: int, cause: str) -> None:
        self.problem = Problem(0, row, cause, "")
