"""`relweb forecast`. Needs no database."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from analysis.engine.forecast import outlook
from analysis.forecasts.report import as_json
from analysis.forecasts.spec import build, read_toml

from ..core.errors import Refused
from .common import Outcome, naming, read_file, table


def forecast(options: Namespace) -> Outcome:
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
    stock, best = result["spares"]["stock"], result["best_age"]
    rows = [
        [
            name,
            result["cumulative"][name][-1],
            f"{result['simulated'][name][-1]:,.2f} ± {result['monte_carlo_error'][name][-1]:.2f}",
            "{:,.0f} to {:,.0f}".format(
                *(result["range"][name][end][-1] for end in ("lower", "upper"))
            ),
            result["planned"][name][-1],
            stock[name]["units"] if name in stock else None,
            best[name] or "run to failure" if name in best else None,
        ]
        for name in result["cumulative"]
    ]
    blocks = [
        f"{result['headline']} {result['leader']}".strip(),
        table(
            ["Mode", "Failures", "Simulated", "90% range", "Planned", "Stock", "Cheapest age"], rows
        ),
    ]
    if result["what_if"]:
        keys = ("name", "failures", "planned", "cost", "overdue")
        header = ["What if", "Failures", "Planned", "Cost", "Overdue at once"]
        blocks.append(
            table(header, [[option[key] for key in keys] for option in result["what_if"]])
        )
    if risk := result["shutdown"]:
        events = ("one_engine_out", "all_engines_out", "crash")
        rows = [
            [basis, *(risk[basis][key] for key in events)] for basis in ("handbook", "per_engine")
        ]
        blocks.append(
            f"Chances in {risk['months']} months, from {risk['failures']:.4g} failures, "
            "engines independent:\n"
            + table(["Basis", "One engine out", "All engines out", "Crash"], rows)
            + f"\nCatastrophic single failures expected: {risk['catastrophic_failures']:.3g}"
        )
    return "\n\n".join(blocks + [warning["message"] for warning in result["warnings"]])
