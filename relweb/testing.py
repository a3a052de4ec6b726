"""Lets `manage.py test` run the pytest suite."""

import os
import subprocess
import sys
from collections.abc import Sequence
from typing import Any


class PytestRunner:
    def __init__(self, **options: Any) -> None:
        self.flags = ["-x"] if options.get("failfast") else []

    def run_tests(self, labels: Sequence[str], **options: Any) -> int:
        # The tests have settings of their own, so they need a process of their own.
        environment = {**os.environ, "DJANGO_SETTINGS_MODULE": "tests.settings"}
        command = [sys.executable, "-m", "pytest", *self.flags, *labels]
        return subprocess.run(command, env=environment, check=False).returncode
