"""`relweb forecast`. A scenario needs no database."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from analysis.engine.forecast import outlook
from analysis.forecasts.report import as_json
from analysis.forecasts.spec import build, read_toml

from ..core.errors import Refused
from .files import naming, read_file
from .output import Outcome, table
from .part_forecast import forecast_of_part


def forecast(options: Namespace) -> Outcome:
    if (options.file is None) == (options.part is None):
        raise Refused("Give either a scenario file or --part.")
    if options.part is not None:
        if options.runs is not None or options.seed is not None:
            raise Refused("--runs and --seed go with a scenario file, not with --part.")
        return forecast_of_part(options)
    if any(value is not None for value in (options.start, options.months, options.monthly_use)):
        raise Refused("--from, --months and --monthly-use go with --part, not with a file.")
    data = read_file(options.file)
    with naming(options.file):
        flags = {name: getattr(options, name) for name in ("runs", "seed")}
        spec = read_toml(data) | {name: value for name, value in flags.items() if value is not None}
        try:
            result = as_json(outlook.forecast(build(spec)), spec.get("unit", ""))
        except ValueError as error:
            raise Refused(str(error)) from None
    return result, lambda: _text(result)


def _text(result: dict[str, Any]) -> str:
    header = ["Mode", "Failures", "Simulated", "90% range", "Planned", "Stock", "Cheapest age"]
    blocks = [
        f"{result['headline']} {result['leader']}".strip(),
        table(header, [_mode_row(result, mode) for mode in result["cumulative"]]),
    ]
    if result["what_if"]:
        blocks.append(_what_if(result["what_if"]))
    if result["shutdown"]:
        blocks.append(_shutdown(result["shutdown"]))
    return "\n\n".join(blocks + [warning["message"] for warning in result["warnings"]])


def _mode_row(result: dict[str, Any], mode: str) -> list[Any]:
    """A mode's figures at the end of the last month."""
    stock, ends = result["spares"]["stock"], result["range"][mode]
    cheapest_age = None
    if mode in result["best_age"]:
        cheapest_age = result["best_age"][mode] or "run to failure"
    return [
        mode,
        result["cumulative"][mode][-1],
        f"{result['simulated'][mode][-1]:,.2f} ± {result['monte_carlo_error'][mode][-1]:.2f}",
        f"{ends['lower'][-1]:,.0f} to {ends['upper'][-1]:,.0f}",
        result["planned"][mode][-1],
        stock[mode]["units"] if mode in stock else None,
        cheapest_age,
    ]


def _what_if(options: list[dict[str, Any]]) -> str:
    keys = ("name", "failures", "planned", "cost", "overdue")
    header = ["What if", "Failures", "Planned", "Cost", "Overdue at once"]
    return table(header, [[option[key] for key in keys] for option in options])


def _shutdown(risk: dict[str, Any]) -> str:
    events = ("one_engine_out", "all_engines_out", "crash")
    rows = [[basis, *(risk[basis][key] for key in events)] for basis in ("handbook", "per_engine")]
    chances = table(["Basis", "One engine out", "All engines out", "Crash"], rows)
    return (
        f"Chances in {risk['months']} months, from {risk['failures']:.4g} failures, "
        f"engines independent:\n{chances}\n"
        f"Catastrophic single failures expected: {risk['catastrophic_failures']:.3g}"
    )
