"""A sample's screen, as the plain values that are stored and shown."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import numpy as np

from ...charts.factors import ratio_chart
from ...engine import Lives
from ...engine.diagnosis.factors.screen import Contrast, screen
from ...engine.wording.factors import ratio_of, screen_sentences
from ...engine.wording.numbers import listed
from ...studies.report import finite
from ...studies.rows import to_lives
from .choosing import Sample

Json = dict[str, Any]
# A factor's table shows this many levels, the most unusual first.
MOST_SHOWN = 30


def report(sample: Sample) -> Json:
    lives = to_lives(sample.rows)
    found = screen(lives, sample.factors, sample.background)
    named, keys = [f.contrast for f in found.findings], np.array([r.key for r in sample.rows])
    tables = []
    for factor in sample.factors:
        own = [contrast for contrast in found.contrasts if contrast.factor.name == factor.name]
        levels = [_level(one, lives, keys) | {"named": one in named} for one in own[:MOST_SHOWN]]
        if levels:
            tables.append(
                {
                    "factor": factor.name,
                    "levels": levels,
                    "more": len(own) - len(levels),
                    "unknown": int(lives.count[lives.failed & ~factor.known].sum()),
                    "named": any(level["named"] for level in levels),
                }
            )
    notes = [*sample.refused.values(), *sample.notes]
    if found.not_compared and found.failures:
        names = listed(list(found.not_compared), 10)
        notes.append(f"Not compared, for want of two values among units of one age: {names}.")
    chart = ratio_chart(found)
    result: Json = finite(
        {
            "sentences": screen_sentences(found) + sample.cautions,
            "named": bool(named),
            "findings": [
                _level(finding.contrast, lives, keys) | {"rivals": finding.rivals}
                for finding in found.findings
            ],
            "failures": found.failures,
            "factors": [factor.name for factor in sample.factors],
            "tables": tables,
            "notes": notes,
            "chart": asdict(chart) if chart else None,
        }
    )
    return result


def refusal(reason: str) -> Json:
    """Return the result of lives that cannot be screened."""
    empty: Json = {name: [] for name in ("findings", "factors", "tables", "notes")}
    return empty | {"sentences": [reason], "named": False, "failures": 0, "chart": None}


def piece_rows(sample: Sample) -> list[Any]:
    return [
        [row, [factor.level(factor.values[place]) for factor in sample.factors]]
        for place, row in enumerate(sample.rows)
    ]


def _level(contrast: Contrast, lives: Lives, keys: Any) -> Json:
    own, term, tally = lives.where(contrast.members), contrast.term, contrast.tally
    # A life that was cut counts once, however many of its pieces are in the level.
    _, firsts = np.unique(keys[contrast.members], return_index=True)
    return {
        "factor": contrast.factor.name,
        "level": contrast.level,
        "lives": int(own.count[firsts].sum()),
        "use": own.exposure,
        "failures": contrast.failures,
        # Failures at ages that no other level reached are all expected to be its own.
        "expected": tally.expected + contrast.failures - tally.observed,
        "ratio": ratio_of(term.coefficient) if term else None,
        "lower": ratio_of(term.lower) if term else None,
        "upper": ratio_of(term.upper) if term else None,
        "p": contrast.p,
    }
