"""A forecast as JSON and as charts. Needs no Django."""

from __future__ import annotations

from dataclasses import asdict
from itertools import groupby
from typing import Any

import numpy as np

from relweb import __version__

from ..charts import forecast as charts
from ..engine.forecast.outlook import SOON, TOTAL, Outlook
from ..engine.wording.numbers import counted, figure, rung_name
from ..studies.report import finite

# Modes this close are level: the gap is far inside any fit's uncertainty.
LEVEL = 0.02
MOST_CHANGES_TOLD = 3
# A gap between the two means, in standard errors, that chance does not explain.
ALARMING = 5.0


def as_json(outlook: Outlook, unit: str = "") -> dict[str, Any]:
    scenario, curves = outlook.scenario, outlook.curves
    total = curves[TOTAL]
    warnings = []
    if outlook.disagreement > ALARMING:
        warnings.append(
            {
                "code": "means_disagree",
                "message": "The simulation and the renewal equation differ by more than chance.",
                "next_step": "Trust the simulation, and check for lives far shorter than "
                "the period.",
            }
        )
    names = alternative_names(outlook, unit)
    return finite(
        {
            "version": __version__,
            "months": scenario.months,
            "units": scenario.size,
            "runs": scenario.runs,
            "seed": scenario.seed,
            "modes": [mode.name for mode in scenario.modes],
            "headline": f"Expect {figure(total.expected[-1], 3)} failures in {scenario.months} "
            f"months; 90% of the time from {total.lower[-1]:,.0f} to {total.upper[-1]:,.0f}.",
            "leader": leader(outlook),
            "cumulative": {name: curve.expected for name, curve in curves.items()},
            "planned": {name: curve.planned for name, curve in curves.items()},
            "simulated": {name: curve.simulated for name, curve in curves.items()},
            "monte_carlo_error": {name: curve.error for name, curve in curves.items()},
            "range": {name: {"lower": c.lower, "upper": c.upper} for name, c in curves.items()},
            "parameter_uncertainty": outlook.uncertain,
            "best_age": outlook.best_age,
            "spares": asdict(scenario.spares)
            | {"stock": {name: asdict(stock) for name, stock in outlook.stock.items()}},
            "at_risk": {
                "months": min(SOON, scenario.months),
                "units": [asdict(units) for units in outlook.at_risk],
            },
            "what_if": [
                {"name": name} | asdict(option)
                for name, option in zip(names, outlook.alternatives, strict=True)
            ],
            "shutdown": asdict(outlook.shutdown) if outlook.shutdown else None,
            "warnings": warnings,
        }
    )


def forecast_charts(outlook: Outlook, unit: str) -> dict[str, Any]:
    drawn = {
        "cumulative": charts.cumulative(outlook),
        "rhythm": charts.rhythm(outlook),
        "demand": charts.demand(outlook),
    }
    if outlook.alternatives:
        drawn["what_if"] = charts.what_if(outlook, alternative_names(outlook, unit))
    return {name: asdict(chart) for name, chart in drawn.items()}


def alternative_names(outlook: Outlook, unit: str) -> list[str]:
    """A name for each replacement age compared. The first is the present one."""
    months = outlook.scenario.modes[0].calendar_months
    names = []
    for option in outlook.alternatives:
        limits = [rung_name(option.replace_at, unit)] if option.replace_at else []
        if months:
            limits.append(counted(months, "month"))
        names.append(f"Replace at {' or '.join(limits)}" if limits else "Run to failure")
    if names:
        names[0] += " (now)"
    return names


def leader(outlook: Outlook) -> str:
    """A sentence on which mode has caused most failures so far, and when that changes."""
    names = [mode.name for mode in outlook.scenario.modes]
    if len(names) < 2:
        return ""
    totals = np.array([outlook.curves[name].expected for name in names])
    months = np.flatnonzero(totals.max(axis=0) > 0)
    if not months.size:
        return ""
    spells = [
        (top, next(group) + 1) for top, group in groupby(months, lambda m: totals[:, m].argmax())
    ]
    (first, _), *changes = spells
    later = changes[-MOST_CHANGES_TOLD:]
    sentence = f"By failures so far, {names[first]} leads"
    sentence += " at first" if later else " throughout"
    sentence += "".join(f", then {names[top]} from month {month}" for top, month in later) + "."
    final = totals[:, -1]
    level = [
        name for name, total in zip(names, final, strict=True) if total >= (1 - LEVEL) * final.max()
    ]
    if len(level) > 1:
        sentence += f" By month {outlook.scenario.months}, {' and '.join(level)} are level."
    return sentence
