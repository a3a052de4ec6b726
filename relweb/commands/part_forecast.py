"""`relweb forecast --part` and `relweb backtest`."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from .installation import find_part, open_installation
from .output import Outcome, table

MONTHS = 6


def forecast_of_part(options: Namespace) -> Outcome:
    open_installation()
    from analysis.forecasts.from_records.answers import Question, answer_json

    months = MONTHS if options.months is None else options.months
    start = options.start.isoformat() if options.start else None
    result = answer_json(find_part(options.part), Question(months, start, options.monthly_use))
    return result, lambda: _forecast_text(result)


def backtest(options: Namespace) -> Outcome:
    open_installation()
    from analysis.forecasts.from_records.answers import Question, answer_json

    result = answer_json(find_part(options.part), Question(options.months, backtest=True))
    return result, lambda: _backtest_text(result)


def _forecast_text(result: dict[str, Any]) -> str:
    rows = [
        [
            month["month"] if month["whole"] else f"{month['month']} (part)",
            *_with_range(**month["failures"]),
            *_with_range(**month["total"]),
            f"{month['planned']:,.1f}",
        ]
        for month in result["months"]
    ]
    header = ["Month", "Failures", "90% range", "Total", "90% range", "Planned"]
    opening = [result["headline"], result["recent"], result["track_record"]["sentence"]]
    return "\n\n".join(["\n".join(opening), table(header, rows), "\n".join(result["assumptions"])])


def _backtest_text(result: dict[str, Any]) -> str:
    rows = [
        [
            cut["date"],
            *_with_range(cut["value"], cut["lower"], cut["upper"]),
            *_with_range(cut["baseline"], cut["baseline_lower"], cut["baseline_upper"]),
            f"{cut['actual']:,}",
            "yes" if cut["held"] else "no",
        ]
        for cut in result["cuts"]
    ]
    if not rows:
        return result["sentence"]
    header = ["From", "Forecast", "90% range", "Baseline", "90% range", "Happened", "Held"]
    return f"{result['sentence']}\n\n{table(header, rows)}"


def _with_range(value: float, lower: int, upper: int) -> tuple[str, str]:
    return f"{value:,.1f}", f"{lower:,} to {upper:,}"
