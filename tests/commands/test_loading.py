"""A small study should not wait for libraries that it does not use."""

import json
import subprocess
import sys
from pathlib import Path

from tests.helpers import EXAMPLES

HEAVY = {
    *("django", "plotly", "celery", "xlrd", "openpyxl", "xlsxwriter"),
    *("scipy.stats", "scipy.optimize", "scipy.integrate", "scipy.sparse", "scipy.linalg"),
    *(f"fleet.importing.files.formats.{name}" for name in ("xlsx", "ods", "web_page")),
}
PROGRAM = """
import json, sys
from relweb.cli import run
for flags in ([], ["--json"]):
    assert run(["analyze", sys.argv[1], "--dist", "weibull", *flags]) == 0
print(json.dumps(list(sys.modules)))
"""


def test_a_weibull_fit_of_a_csv_file_loads_no_heavy_module():
    command = [sys.executable, "-c", PROGRAM, EXAMPLES / "f5-fuel-pump.csv"]
    root = Path(__file__).parents[2]
    output = subprocess.run(command, check=True, capture_output=True, text=True, cwd=root).stdout
    loaded = set(json.loads(output.splitlines()[-1]))
    assert "scipy.special" in loaded
    assert not loaded & HEAVY
