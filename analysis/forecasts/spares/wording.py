"""The sentences of the spares pages."""

from __future__ import annotations

from collections import Counter
from datetime import date

from .rows import Row, Status
from .settings import counted_long_ago

STATUSES = {
    Status.SHORT: ("bad", "Runs short"),
    Status.RECORDS_ENDED: ("warn", "Records ended"),
    Status.STOCK_UNKNOWN: ("warn", "Stock unknown"),
    Status.BEING_UPDATED: ("idle", "Being updated"),
    Status.NO_FORECAST: ("idle", "No forecast"),
    Status.ENOUGH_IF_AS_ASSUMED: ("unsure", "Enough if as assumed"),
    Status.ENOUGH: ("good", "Enough"),
}
COUNTED = {
    Status.STOCK_UNKNOWN: "Stock on hand is unknown for {}.",
    Status.RECORDS_ENDED: "The records of {} ended long ago.",
    Status.NO_FORECAST: "There is no forecast for {}.",
    Status.BEING_UPDATED: "The figures of {} are being updated.",
    Status.ENOUGH_IF_AS_ASSUMED: (
        "The stock of {} is enough only on assumed repair figures or an old count."
    ),
    Status.ENOUGH: "The stock of {} is enough for 12 months.",
}
DEFINITION = (
    "A part runs short in the first month in which the share of removals that find a spare on the "
    "shelf falls below its fill rate. The stock needed meets the fill rate in every month."
)


def month_name(month: date | None) -> str:
    return f"{month:%b %Y}" if month else ""


def fleet_sentences(rows: list[Row]) -> list[str]:
    """Return a sentence for each status that some part has, the most urgent first."""
    counts = Counter(row.status for row in rows)
    sentences = []
    if short := counts[Status.SHORT]:
        verb = "runs" if short == 1 else "run"
        sentences.append(
            f"{_counted(short, 'part')} {verb} short within 12 months. The first is "
            f"{rows[0].part}, in {month_name(rows[0].runs_short)}."
        )
    sentences += [
        text.format(_counted(counts[status], "part"))
        for status, text in COUNTED.items()
        if counts[status]
    ]
    return sentences


def part_sentence(row: Row) -> str:
    if not row.figures:
        return row.problem or "The figures are being updated. Reload this page in a moment."
    figures, stock = row.figures, row.part.stock_on_hand
    need = (
        f"Expect {row.removals:,.1f} removals in the 12 months from "
        f"{month_name(figures.first_month)} (90% range {figures.low:,} to {figures.high:,}). "
        f"A fill rate of {row.fill_percent:g}% needs {_counted(figures.needed or 0, 'spare')}."
    )
    if row.status == Status.RECORDS_ENDED:
        return (
            f"The records ended on {figures.records_end}, so these figures may not hold "
            f"today. Import newer records before you order. {need}"
        )
    if stock is None:
        return f"Stock on hand is unknown. {need}"
    if row.status == Status.ENOUGH_IF_AS_ASSUMED and not row.assumed:
        return f"The stock of {stock:,} is enough if it is still there. Count it again. {need}"
    if row.status == Status.ENOUGH_IF_AS_ASSUMED:
        names = " and ".join(row.assumed)
        return f"The stock of {stock:,} is enough at the assumed {names}. {need}"
    if row.status == Status.ENOUGH:
        return f"The stock of {stock:,} is enough. {need}"
    return (
        f"The stock of {stock:,} runs short in {month_name(row.runs_short)}, and is "
        f"{row.shortfall:,} too few. {need}"
    )


def notes(row: Row) -> str:
    """Return what a reader must know before trusting the row."""
    found = [row.problem] if row.problem else []
    if row.figures and row.figures.records_ended:
        found.append(f"The records ended on {row.figures.records_end}.")
    if counted_long_ago(row.part):
        found.append(f"The stock was last counted on {row.part.stock_date}.")
    if row.figures and row.part.turnaround_days is None:
        found.append(f"Turnaround assumed: {row.turnaround_days:g} days.")
    if row.figures and row.part.scrap_percent is None:
        found.append(f"Scrap assumed: {row.scrap_percent:g}%.")
    return " ".join(found)


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
