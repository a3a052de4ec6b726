"""A few dozen of the simulated exports that benchmarks.round_trip reads back by the thousand."""

from collections import Counter
from dataclasses import replace

from benchmarks.round_trip.exports import make_export
from benchmarks.round_trip.habits import Layout
from benchmarks.round_trip.reading import Outcome, ReadBack, judge, read_back

SEEDS = range(60)


def test_no_export_is_misread_silently_and_most_need_no_question(db):
    exports = [make_export(seed) for seed in SEEDS]
    outcomes = {export.seed: judge(export, read_back(export)) for export in exports}
    assert {export.style.layout for export in exports} == set(Layout)
    assert [seed for seed, outcome in outcomes.items() if outcome == Outcome.WRONG] == []
    # The target is 85% of 2,000. Of 60, that leaves 75% two standard errors below.
    assert Counter(outcomes.values())[Outcome.RIGHT] >= 0.75 * len(SEEDS)


def test_any_difference_without_a_finding_is_judged_silently_wrong():
    export = next(e for e in map(make_export, SEEDS) if e.parts and e.unit == "hours")
    right = ReadBack(True, export.lives, units=dict.fromkeys(export.parts, "hours"))
    life = next(iter(export.lives))
    short = replace(right, lives=export.lives - Counter([life]))
    flagged = replace(short, set_aside=Counter([(life.part, life.serial)]))
    older = short.lives + Counter([replace(life, lower=life.lower + 0.1)])
    assert judge(export, right) == Outcome.RIGHT
    assert judge(export, flagged) == Outcome.FLAGGED
    for wrong in (
        short,
        replace(flagged, lives=older),
        replace(right, units=dict.fromkeys(export.parts, "cycles")),
        replace(right, units=right.units | {"Another part": "hours"}),
    ):
        assert judge(export, wrong) == Outcome.WRONG
