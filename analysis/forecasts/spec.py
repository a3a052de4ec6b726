"""A scenario as TOML has it, checked field by field before any work. Needs no Django."""

from __future__ import annotations

import json
import math
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fleet.importing.files.encodings import decode
from fleet.terms import LONGEST_CALENDAR_LIMIT
from relweb.core.errors import Refused

from ..engine import Distribution, Fit
from ..engine.families import FAMILIES
from ..engine.forecast.outlook import TOTAL
from ..engine.forecast.scenario import Mode, Scenario, Shutdown, Spares, Units
from ..engine.forecast.simulation import work
from .table_reader import REQUIRED, TableReader

Spec = dict[str, Any]
MOST_MONTHS, MOST_UNITS, MOST_MODES, MOST_RUNS = 600, 200_000, 50, 100_000
MOST_LIVES, MOST_RENEWALS, MOST_COUNTS = 5e9, 5000, 12_000_000
MOST_FILE_BYTES = 20 * 2**20
PARAMETERS = (
    *("shape", "scale", "mu", "sigma", "a", "b", "threshold"),
    *("share", "shape_1", "scale_1", "shape_2", "scale_2"),
)


class BadScenario(Refused):
    """A scenario that cannot be run.

    `faults` pairs each field's path with what is wrong with it.
    """

    def __init__(self, faults: list[tuple[str, str]]) -> None:
        super().__init__("\n".join(f"{path}: {message}" for path, message in faults[:30]))
        self.faults = faults


def read_toml(data: bytes) -> Spec:
    if len(data) > MOST_FILE_BYTES:
        raise Refused(f"A scenario file has at most {MOST_FILE_BYTES // 2**20} MB.")
    try:
        return tomllib.loads(decode(data)[0])
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        raise Refused(f"It is not valid TOML: {error}.") from None


def write_toml(spec: Mapping[str, Any]) -> str:
    def pairs(table: Mapping[str, Any]) -> str:
        plain = {
            k: v for k, v in table.items() if k not in ("units", "modes", "spares", "shutdown")
        }
        return "".join(f"{k} = {json.dumps(v, ensure_ascii=False)}\n" for k, v in plain.items())

    tables = [(f"[[{key}]]", table) for key in ("units", "modes") for table in spec[key]]
    tables += [(f"[{key}]", spec[key]) for key in ("spares", "shutdown") if key in spec]
    return pairs(spec) + "".join(f"\n{header}\n{pairs(table)}" for header, table in tables)


def build(spec: Spec, fit: Fit | None = None) -> Scenario:
    """The scenario that a spec describes. Raises BadScenario.

    With a `fit`, the first mode's parameters are that fit's estimates.
    """
    faults: list[tuple[str, str]] = []
    top = TableReader(spec, "", faults)
    top.text("name")
    top.text("unit")
    months = top.number("months", REQUIRED, 1, MOST_MONTHS, whole=True)
    usage = _usage(top, months or 1)
    units = tuple(_units(fields) for fields in top.tables("units", MOST_UNITS))
    modes = [_mode(fields) for fields in top.tables("modes", MOST_MODES)]
    names = [mode.name for mode in modes if mode]
    if TOTAL in names or len(set(names)) < len(names):
        top.fault("modes", f'each needs a name of its own, and not "{TOTAL}"')
    if len(set(usage)) > 1 and any(mode and mode.calendar_months for mode in modes):
        top.fault("usage_per_month", "must be one value when a mode has a calendar limit")
    spares = _spares(TableReader(top.get("spares", {}), "spares.", faults))
    shutdown = top.get("shutdown")
    if shutdown is not None:
        shutdown = _shutdown(TableReader(shutdown, "shutdown.", faults), months or MOST_MONTHS)
    others = top.get("what_if", [])
    if not isinstance(others, list) or len(others) > 5:
        top.fault("what_if", "must be a list of up to 5 replacement ages")
        others = []
    others = [top.checked("what_if", age, 1e-9, 1e12) for age in others]
    runs = top.number("runs", None, 20, MOST_RUNS, whole=True)
    seed = top.number("seed", 0, 0, 2**53, whole=True)
    top.done()
    if faults:
        raise BadScenario(faults)

    known = [mode for mode in modes if mode]
    if fit:
        known[0] = replace(known[0], distribution=fit.distribution, fit=fit)
    present = known[0].replace_at
    options = tuple(dict.fromkeys([present, *others, None])) if "what_if" in spec else ()
    scenario = Scenario(usage, units, tuple(known), spares, shutdown, options, runs or 1000, seed)
    _check_size(scenario)
    if runs is None:
        # Small fleets are cheap to run, and need more runs for a steady mean.
        affordable = min(5e6 / work(scenario) * 1000, MOST_COUNTS / _counts_a_run(scenario), 10_000)
        scenario = replace(scenario, runs=max(1000, 1000 * int(affordable / 1000)))
    return scenario


def _usage(top: TableReader, months: int) -> tuple[float, ...]:
    """A unit's use in each month, or nothing if the field is at fault."""
    given = top.get("usage_per_month", REQUIRED)
    values = given if isinstance(given, list) else [given]
    checked = [top.checked("usage_per_month", v, 0, 1e9) for v in values if v is not None]
    if given is None or None in checked:
        return ()
    if len(checked) not in (1, 12) and len(checked) < months:
        top.fault(
            "usage_per_month",
            f"needs one value, 12 that repeat, or one for each of {months} months",
        )
        return ()
    usage = tuple(checked[month % len(checked)] for month in range(months))
    if not any(usage):
        top.fault("usage_per_month", "must be above 0 in some month")
    return usage


def _units(fields: TableReader) -> Units:
    units = Units(
        fields.number("age", REQUIRED),
        fields.number("count", 1, 1, MOST_UNITS, whole=True),
        fields.number("usage_per_month", None, 0, 1e9),
        fields.number("joins", 1, 1, MOST_MONTHS, whole=True),
        fields.number("retires", None, 1, MOST_MONTHS, whole=True),
        fields.text("name"),
        fields.number("calendar_age", 0.0),
    )
    if units.retires and units.joins and units.retires < units.joins:
        fields.fault("retires", "is before the month in which they join")
    fields.done()
    return units


def _mode(fields: TableReader) -> Mode | None:
    before = len(fields.faults)
    name, family = fields.text("name", REQUIRED), fields.text("distribution", REQUIRED).lower()
    params = {key: fields.number(key, None, -1e15, 1e15) for key in PARAMETERS}
    replace_at = fields.positive("replace_at")
    calendar = fields.number("calendar_months", None, 1, LONGEST_CALENDAR_LIMIT, whole=True)
    planned_cost, failure_cost = fields.positive("planned_cost"), fields.positive("failure_cost")
    fields.done()
    if len(fields.faults) > before:
        return None
    if not name:
        fields.fault("name", "is missing")
    try:
        distribution = Distribution.of(family, **{k: v for k, v in params.items() if v is not None})
    except ValueError as error:
        named = str(error).split()[0]
        fields.fault(
            named if named in PARAMETERS and family in FAMILIES else "distribution", str(error)
        )
        return None
    # In a limited population the median is that of the units that can fail.
    half = distribution.params["share"] / 2 if family == "weibull_limited" else 0.5
    if not 0 < float(distribution.quantile(half)) < math.inf:
        fields.fault("distribution", "its median life must be above 0 and finite")
    return Mode(
        name, distribution, replace_at, planned_cost, failure_cost, calendar_months=calendar
    )


def _spares(fields: TableReader) -> Spares:
    spares = Spares(
        fields.number("fill_rate", Spares.fill_rate, 0.5, 0.999),
        fields.number("turnaround_months", Spares.turnaround_months, 0, 120),
        fields.number("scrap_rate", Spares.scrap_rate, 0, 1),
    )
    fields.done()
    return spares


def _shutdown(fields: TableReader, months: int) -> Shutdown:
    shutdown = Shutdown(
        fields.number("engines_per_aircraft", REQUIRED, 1, 8, whole=True),
        fields.positive("hours_per_flight", REQUIRED),
        fields.number("months", min(12, months), 1, months, whole=True),
        fields.number("safe_landing", 0, 0, 1),
        fields.number("catastrophic_share", 0, 0, 1),
        fields.number("failures"),
    )
    fields.done()
    return shutdown


def _counts_a_run(scenario: Scenario) -> int:
    return scenario.months * (len(scenario.modes) + len(scenario.alternatives))


def _check_size(scenario: Scenario) -> None:
    """Raise BadScenario if the scenario would take too long or too much memory."""
    if scenario.size > MOST_UNITS:
        raise BadScenario([("units", f"there are more than {MOST_UNITS:,} in all")])
    _, _, rate, start, stop = scenario.table
    reach = float((rate * (stop - start)).max())
    if reach <= 0:
        raise BadScenario([("units", "none of them is used in these months")])
    named = [(f"modes[{i}]", mode) for i, mode in enumerate(scenario.modes, 1)]
    named += [("what_if", replace(scenario.modes[0], replace_at=a)) for a in scenario.alternatives]
    message = (
        f"a unit would be renewed over {MOST_RENEWALS:,} times; check the units of age and use"
    )
    if faults := [
        (path, message) for path, mode in named if not reach < MOST_RENEWALS * mode.cycle
    ]:
        raise BadScenario(faults)
    most = int(
        min(MOST_LIVES / work(scenario) * scenario.runs, MOST_COUNTS / _counts_a_run(scenario))
    )
    if scenario.runs > most:
        raise BadScenario([("runs", f"a scenario of this size allows at most {most:,}")])
