"""How long `relweb analyze` takes as a process, against the least that the work could take.

Run with `python -m benchmarks.command`. The tables are simulated. Times are processor seconds on
one thread, and each is the best of several runs.
"""

import argparse
import csv
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .common import print_machine, print_table

ROOT = Path(__file__).parent.parent
RELWEB = (sys.executable, "-m", "relweb")
IMPORTS = (sys.executable, "-c", "import numpy, scipy.special")
START_TARGET, READING_TARGET = 2.5, 10
# Each table's columns, and the decimals of its ages.
TABLES = {
    "words": (("age", "state"), 1),
    "unrounded": (("age", "failed"), None),
    "serials": (("serial", "age", "state"), 2),
    "modes": (("age", "state", "mode", "group"), 0),
}


def write_table(path: Path, size: int, names: Sequence[str], decimals: int | None) -> None:
    """Write Weibull lives, of which about half are censored."""
    rng = np.random.default_rng(1)
    life, watched = 1000 * rng.weibull(2, size), rng.uniform(1, 2000, size)
    age, failed = np.minimum(life, watched), life < watched
    columns = {
        "serial": (f"SN{number:07}" for number in range(1, size + 1)),
        "age": (repr(a) if decimals is None else f"{a:.{decimals}f}" for a in age.tolist()),
        "state": np.where(failed, "failure", "suspension"),
        "failed": failed.astype(int),
        "mode": np.where(failed, rng.choice(["wear", "crack", "leak"], size), ""),
        "group": rng.choice(["north", "south"], size),
    }
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(names)
        writer.writerows(zip(*(columns[name] for name in names), strict=True))


def process_time(command: Sequence[object]) -> float:
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    words = list(map(str, command))
    subprocess.run(words, check=True, stdout=subprocess.DEVNULL, env=environment, cwd=ROOT)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def bare_reading_time(path: Path, age_column: int) -> float:
    start = time.process_time()
    with path.open(newline="") as file:
        rows = csv.reader(file)
        next(rows)
        for row in rows:
            float(row[age_column])
    return time.process_time() - start


def line(work: str, seconds: float, floor: float, target: float) -> list[object]:
    ratio = seconds / floor
    holds = "yes" if ratio <= target else "NO"
    return [work, f"{seconds:.2f}", f"{floor:.2f}", f"{ratio:.1f}", target, holds]


def small_table(folder: Path, runs: int) -> list[list[object]]:
    path = folder / "small.csv"
    write_table(path, 50, *TABLES["words"])
    arguments = ("analyze", path, "--dist", "weibull")
    commands = {
        "`python -m relweb`": (*RELWEB, *arguments),
        "`python -m relweb`, `--json`": (*RELWEB, *arguments, "--json"),
        "`./run`": (ROOT / "run", *arguments),
        "`./run`, `--json`": (ROOT / "run", *arguments, "--json"),
    }
    # Taking turns spreads any other load on the machine over all of them.
    turns = [list(map(process_time, (IMPORTS, *commands.values()))) for _ in range(runs)]
    floor, *times = np.min(turns, axis=0)
    rows = zip(commands, times, strict=True)
    return [line(f"50 rows, {name}", seconds, floor, START_TARGET) for name, seconds in rows]


def large_table(folder: Path, name: str, runs: int) -> list[object]:
    path, (columns, decimals) = folder / "large.csv", TABLES[name]
    write_table(path, 1_000_000, columns, decimals)
    command = (*RELWEB, "analyze", path, "--json")
    turns = [
        (process_time(command), bare_reading_time(path, columns.index("age"))) for _ in range(runs)
    ]
    ages = "unrounded" if decimals is None else f"to {10**-decimals:g}"
    work = f"A million rows of {', '.join(columns)}; ages {ages}"
    return line(work, *np.min(turns, axis=0), READING_TARGET)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", nargs="*", choices=TABLES, default=list(TABLES))
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    print_machine()
    with tempfile.TemporaryDirectory() as folder:
        lines = small_table(Path(folder), options.runs)
        lines += [large_table(Path(folder), name, options.runs) for name in options.tables]
    print_table(["Work", "Seconds", "Floor, seconds", "Ratio", "At most", "Holds"], lines)
    print("\nThe floor for 50 rows is a process that imports NumPy and `scipy.special`.")
    print("The floor for a million rows is `csv.reader` over the file, and `float` on each age.")


if __name__ == "__main__":
    main()
