"""`relweb report`."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import Any

from ..core.errors import Refused
from .installation import open_installation
from .output import Outcome, table


def report(options: Namespace) -> Outcome:
    """Give the month's issued report and what later records change, or else its draft."""
    open_installation()
    from analysis.programme.reports import exporting, services

    from ..core.lists.exports import write_workbook

    latest = services.build_now(options.month)
    shown = services.last_issued(options.month) or latest
    result = exporting.as_json(shown)
    result["later_records"] = None if shown == latest else latest.summary["restatement"]
    if options.excel:
        sheets = exporting.sheets(shown)
        try:
            with Path(options.excel).open("wb") as file:
                write_workbook(file, sheets)
        except OSError as error:
            raise Refused(f"{options.excel}: {error.strerror}.") from None
    return result, lambda: _text(result)


def _text(result: dict[str, Any]) -> str:
    from analysis.programme.reports import wording

    state = f"Issued by {result['issued_by']}." if result["issued"] else "This is a draft."
    opening = [result["headline"], state, *result["findings"], *result["cautions"]]
    if result["later_records"]:
        opening.append(wording.restatement(result["later_records"]))

    def rates(windows: dict[str, Any]) -> list[Any]:
        each = (wording.rate(windows[months]) for months in ("1", "3", "6", "12"))
        return [windows["1"]["unscheduled"], windows["12"]["unscheduled"], *each]

    def part_row(number: str) -> list[Any]:
        windows, unit = result["parts"][number], result["part_details"][number]["unit"]
        year = windows["12"] | {"use": windows["12"]["unit_use"]}
        means = (wording.mean_time(year, name, unit) for name in ("mtbur", "mtbf"))
        return [number, *rates(windows), f"1,000 {unit}", *means]

    header = ["Removals", "In 12 months", "Rate", "3 months", "6 months", "12 months"]
    chapters = [[key, *rates(one), "1,000 aircraft h"] for key, one in result["chapters"].items()]
    worst = [part_row(number) for number in result["worst_by_removals"]]
    blocks = ["\n".join(opening)]
    if chapters:
        blocks.append(table(["Chapter", *header, "Per"], chapters))
    if worst:
        blocks.append(table(["Worst parts", *header, "Per", "MTBUR", "MTBF"], worst))
    return "\n\n".join(blocks)
