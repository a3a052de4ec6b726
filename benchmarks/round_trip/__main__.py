"""How often a simulated export is read rightly, asked about, refused, flagged or misread.

python -m benchmarks.round_trip [--exports 2000] [--first SEED] [--show SEED]
"""

import argparse
import logging
import os
import re
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

import django
from django.core.management import call_command

from ..common import print_table
from .exports import make_export
from .truth import Life

COMMONEST = 12


def measure(seeds: range) -> None:
    from .reading import Outcome, ReadBack, judge, read_back

    start = time.perf_counter()
    tallies: dict[str, dict[str, Counter[Outcome]]] = defaultdict(lambda: defaultdict(Counter))
    messages: dict[Outcome, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    by_outcome: dict[Outcome, list[int]] = defaultdict(list)
    crashed: list[int] = []
    for seed in seeds:
        export = make_export(seed)
        try:
            read = read_back(export)
        except Exception as error:
            # One crash must not cost the rest of the run. --show gives its traceback.
            crashed.append(seed)
            read = ReadBack(refusal=f"Crashed: {error!r}")
        outcome, style = judge(export, read), export.style
        by_outcome[outcome].append(seed)
        groups = {
            "Overall": "All",
            "Layout": "a sheet per aircraft" if style.sheet_per_aircraft else style.layout,
            "Headers": style.headers,
            "Format": style.format,
        }
        for heading, group in groups.items():
            tallies[heading][group][outcome] += 1
        for kind in dict.fromkeys(map(_kind_of, read.questions or [read.refusal])):
            messages[outcome][kind].append(seed)
    for heading, tally in tallies.items():
        rows = [
            [group, n.total(), *(f"{n[o]} ({n[o] / n.total():.1%})" for o in Outcome)]
            for group, n in sorted(tally.items())
        ]
        print_table([heading, "Exports", *Outcome], rows)
        print()
    for outcome in (Outcome.ASKED, Outcome.REFUSED):
        commonest = sorted(messages[outcome].items(), key=lambda item: -len(item[1]))[:COMMONEST]
        print_table(
            [outcome, "Exports", "First seeds"],
            [[kind, len(found), _listed(found[:6])] for kind, found in commonest],
        )
        print()
    for outcome in (Outcome.FLAGGED, Outcome.WRONG):
        print(f"{outcome}:", _listed(by_outcome[outcome]))
    print("Crashed, and counted as refused:", _listed(crashed))
    print(f"\n{len(seeds):,} exports in {time.perf_counter() - start:.0f} s.")


def show(seed: int) -> None:
    from .reading import judge, read_back

    export = make_export(seed)
    path = Path(tempfile.mkdtemp(prefix=f"round-trip-{seed}-")) / export.name
    path.write_bytes(export.data)
    print(f"{path}\n\n{export.as_text}\n")
    print("Habits:", ", ".join(f"{key}={value}" for key, value in export.habits.items()))
    _print_lives(f"Truth, in {export.unit or 'a unit not named'}", export.lives)
    read = read_back(export)
    print(f"\nMapping: {read.mapping}")
    for question in read.questions:
        print(f"Question: {question}")
    if read.taken:
        print(f"Parts: {read.units}\nSet aside: {dict(read.set_aside)}")
        _print_lives("True, but not read", export.lives - read.lives)
        _print_lives("Read, but not true", read.lives - export.lives)
    else:
        print(f"Not taken: {read.refusal}")
    print(f"\n{judge(export, read)}")


def _print_lives(heading: str, lives: Counter[Life]) -> None:
    print(f"\n{heading}: {lives.total()} lives")
    for life in sorted(lives, key=lambda life: (life.part, life.serial)):
        ending = "survived" if life.upper is None else f"failed by {life.upper}"
        print(f"  {lives[life]} x {life.part} {life.serial} {life.entry} to {life.lower}, {ending}")


def _listed(seeds: list[int]) -> str:
    return " ".join(map(str, seeds)) or "none"


def _kind_of(message: str) -> str:
    """Return a message without the cells and numbers that are one file's own."""
    return re.sub(r"\d[\d,.]*", "N", re.sub(r'"[^"]*"', "X", message)).replace("|", "/")[:140]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--exports", type=int, default=2000)
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser.add_argument("--show", type=int, metavar="SEED", help="write one export and explain it")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            RELWEB_DATA_DIR=folder, DATABASE_URL="", DJANGO_SETTINGS_MODULE="relweb.settings"
        )
        django.setup()
        logging.disable(logging.INFO)
        call_command("migrate", verbosity=0, skip_checks=True)
        if options.show is None:
            measure(range(options.first, options.first + options.exports))
        else:
            show(options.show)


if __name__ == "__main__":
    main()
