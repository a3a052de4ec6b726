"""Loading the demo, through the same services that the pages use."""

from __future__ import annotations

import csv
import secrets
from datetime import timedelta
from typing import Any

from axes.utils import reset as unlock
from django.db import transaction
from django.utils import timezone

from analysis.engine.decisions.policy import Task
from analysis.forecasts import services as forecasts
from analysis.forecasts.spec import read_toml
from analysis.reviews.schedule.control_import import import_table
from analysis.studies import services as studies
from fleet.administration import save_ladder, save_part
from fleet.importing import services as imports
from fleet.models import Grade, Ladder, Part, Upload

from ..core.accounts.roles import Role
from ..core.errors import Refused
from ..core.models import User
from . import CREDITS, FOLDER
from .programme import run_programme
from .simulated import SimulatedFleet, SimulatedPart, as_csv
from .simulated_alerts import LIGHT, SENSOR, log_of

SIMULATED = "Simulated data. No real aircraft or part stands behind it."
COSTS = {"planned_cost": 4000, "failure_cost": 22000, "planned_labour": 6, "failure_labour": 20}
# Each part's name, duty and grade, and how it is simulated.
PARTS = (
    (
        "Hydraulic pump",
        "other",
        2,
        SimulatedPart("SIM-101", {"wear": (3.0, 1500), "seal leak": (2.2, 2900)}, 600),
    ),
    ("Cabin air valve", "no_effect", 3, SimulatedPart("SIM-102", {"sticking": (2.4, 1500)}, 600)),
    (
        "Anti-collision light",
        "no_effect",
        3,
        SimulatedPart("SIM-103", {"lamp": (1.8, 3900)}, 600, 4, sampled=0.5),
    ),
    ("Canopy actuator", "other", 2, SimulatedPart("SIM-104", {"jam": (2.0, 5000)}, 900, 1)),
    (
        "Fairing bracket",
        "no_effect",
        3,
        SimulatedPart("SIM-105", {"crack": (2.0, 3400)}, 300, inspected=True),
    ),
    ("Oil cooler", "other", None, SimulatedPart("SIM-106", {"leak": (1.1, 3000)}, 1200, 1)),
)

CHAPTERS = {
    "SIM-101": "29",
    "SIM-102": "21",
    "SIM-103": "33",
    "SIM-104": "56",
    "SIM-105": "53",
    "SIM-106": "79",
    SENSOR: "32",
    LIGHT: "33",
}
# These stay on until they fail, so they have no interval.
ON_CONDITION = {SENSOR: "Brake temperature sensor", LIGHT: "Landing light"}

# Simulated stock on hand, turnaround in days and scrap rate in percent. None is not known.
STOCK = {
    "SIM-101": (14, 45, 20),
    "SIM-102": (40, 30, 5),
    "SIM-103": (35, 14, 100),
    "SIM-104": (2, 90, 0),
    "SIM-105": (12, None, None),
    "SIM-106": (None, 60, 10),
}


@transaction.atomic
def load() -> dict[Role, str]:
    """Load the examples if they are not there yet. Returns each account's new password."""
    passwords, first = {}, not User.objects.exists()
    for role in Role:
        # The admin has every role, so that one account can try everything.
        flags = {f"is_{other}": role in (other, Role.ADMIN) for other in Role}
        user, _ = User.objects.get_or_create(username=role.value, defaults=flags)
        passwords[role] = secrets.token_hex(6)
        user.set_password(passwords[role])
        user.save()
    unlock()
    if first:
        planner = User.objects.get(username=Role.PLANNER)
        _simulated_fleet()
        _control_points()
        _f5_pump(planner)
        _published_tables(planner)
        _published_forecast(planner)
        run_programme(planner, User.objects.get(username=Role.REVIEWER))
    return passwords


def _simulated_fleet() -> None:
    ladder = _ladder("Simulated trainer", [150, 300, 600, 900, 1200])
    for name, duty, grade, kind in PARTS:
        task = Task.INSPECTION if kind.inspected else Task.REPLACEMENT
        values = {"duty": duty, "quantity": kind.quantity, "task": task, **COSTS}
        values["system"] = CHAPTERS[kind.number]
        stock, days, scrap = STOCK[kind.number]
        values |= {"stock_on_hand": stock, "turnaround_days": days, "scrap_percent": scrap}
        _part(kind.number, f"{name} (simulated)", SIMULATED, grade, kind.interval, ladder, **values)
    note = f"{SIMULATED} Its log is the sample on the upload page."
    _part("SIM-200", "Fuel control valve (simulated)", note, 2, 600, ladder, duty="other", **COSTS)
    fleet = SimulatedFleet([kind for *_, kind in PARTS], 36, 8, timezone.localdate(), seed=7)
    _import("simulated-fleet.csv", as_csv(fleet.rows()))
    for number, name in ON_CONDITION.items():
        values = {"number": number, "name": f"{name} (simulated)", "note": SIMULATED, "quantity": 2}
        save_part(None, None, values | {"system": CHAPTERS[number], "maker_mtbur": 1500, **COSTS})
    _import("simulated-alerts.csv", log_of(fleet))


def _control_points() -> None:
    name, tails = "f16-control-points.csv", ["SIM-F1", "SIM-F2"]
    readings = [
        f"{tail},{timezone.localdate() - timedelta(days)},{hours - days}"
        for tail, hours in zip(tails, (1500, 1900), strict=True)
        for days in range(200, -1, -25)
    ]
    _import("simulated-readings.csv", "\n".join(["aircraft,date,hours", *readings]))
    import_table(name, (FOLDER / name).read_bytes(), "points", None, tails=tails)
    indices = b"aircraft,severity_index\nSIM-F1,1\nSIM-F2,1.25\n"
    import_table("simulated-indices.csv", indices, "indices", None)


def _f5_pump(planner: User) -> None:
    # The paper lists ages alone, so each row stands as a serial with no dates.
    name = "f5-fuel-pump.csv"
    note = f"{CREDITS[name]} It gives no serials or dates; each row stands here as one serial."
    pump = _part(
        "F5-MFP", "F-5 main fuel pump", note, 1, 300, _ladder("F-5", [150, 300, 600]), duty="fuel"
    )
    rows = list(csv.reader((FOLDER / name).read_text().splitlines()))[1:]
    for state, title, column, value in (
        ("F", "removals", "reason", "failure"),
        ("S", "survivors", "status", "stored"),
    ):
        lines = [
            f"F5-MFP,row {i:02},{age},{value}"
            for i, (age, mark) in enumerate(rows, 1)
            if mark == state
        ]
        _import(
            f"f5-pump-{title}.csv", "\n".join([f"part_number,serial_number,tso,{column}", *lines])
        )
    pump.refresh_from_db()
    studies.study_part(pump, planner, {"family": "weibull"})


def _published_tables(planner: User) -> None:
    printed = {"family": "normal", "given": {"mu": 3108.21, "sigma": 1257.46}}
    tables: tuple[tuple[str, str, dict[str, Any]], ...] = (
        ("f100-seal-ndi.csv", "F100 seal support, with the paper's distribution", printed),
        ("f100-seal-ndi.csv", "F100 seal support", {"family": "normal"}),
        ("fuel-boost-pump.csv", "Fuel boost pump", {"family": "weibull3", "method": "rry"}),
        ("j79-gearbox.csv", "J79 transfer gearbox", {"cost_ratio": 4}),
    )
    for name, title, choices in tables:
        upload = _upload(name, (FOLDER / name).read_bytes(), layout="lives")
        studies.study_table(
            upload, planner, title=title, unit="hours", credit=CREDITS[name], choices=choices
        )


def _published_forecast(planner: User) -> None:
    spec = read_toml((FOLDER / "yf26.toml").read_bytes()) | {"unit": "h"}
    forecast = forecasts.from_spec(spec, planner, "YF26 engine shutdowns")
    forecast.note = CREDITS["yf26.toml"]
    forecast.save()


def _ladder(name: str, rungs: list[float]) -> Ladder:
    ladder = Ladder(name=name, rungs=rungs)
    save_ladder(None, ladder, "Demo")
    return ladder


def _part(
    number: str,
    name: str,
    note: str,
    grade: int | None,
    interval: float,
    ladder: Ladder,
    **more: Any,
) -> Part:
    values = {"number": number, "name": name, "note": note, "interval": interval, "ladder": ladder}
    return save_part(
        None, None, values | more | {"grade": Grade.objects.filter(number=grade or 0).first()}
    )


def _upload(name: str, data: bytes, **options: Any) -> Upload:
    return imports.receive(name, len(data), [data], None, **options)


def _import(name: str, text: str) -> None:
    upload = _upload(name, text.encode())
    imports.import_now(upload)
    if refusal := upload.report.get("refused"):
        raise Refused(f"{name}: {refusal}")
