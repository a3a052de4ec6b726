"""What a part's ledger says about its months."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from fleet.ledger.ordering import in_order
from fleet.ledger.shop import faults_found
from fleet.ledger.types import Entry, Ledger
from fleet.models import Part
from fleet.terms import FAILURES, UNSCHEDULED, EventKind, Reason

from .carriers import Carriers
from .positions import Positions, positions_of
from .series import Use, number_of
from .unit_use import unit_use


class Counted(NamedTuple):
    """An unscheduled removal, with the reason that stands after the shop's finding."""

    day: int
    event: int
    # Empty if the unit has none.
    serial: str
    aircraft: int | None
    position: str
    reason: str
    # The unit's use since its install.
    use: float | None


@dataclass
class PartRecord:
    """All that a part's series needs from its own events. Days are day numbers."""

    use: Use
    # A month's number, its unscheduled removals, and how many of them were no fault found.
    counts: list[list[int]]
    # Unscheduled removals that have no date, and the last day on which they can have been.
    undated: int
    undated_until: int
    # The days with a removal for any reason, and the files that hold its log.
    removal_days: list[int]
    uploads: list[int]
    last_logged: int
    # The days of the installs up to its first removal, and whether every unit has its install.
    first_installs: list[int]
    watched: bool
    # The first day on which a unit is known to have been in use.
    first_use: int
    # The mean use from an install to a removal.
    usual_stay: float | None
    positions: Positions

    @property
    def only_undated(self) -> bool:
        """Whether its records are a list of ages, with no log behind them."""
        return self.undated > 0 and not self.last_logged


def work_out(part: Part, carriers: Carriers) -> tuple[PartRecord, list[Counted]]:
    """Return a part's record and its dated unscheduled removals, the oldest first."""
    serials = carriers.source.serials(part)
    ledger = carriers.source.ledger(part, serials)
    removals, undated = _unscheduled(ledger, serials, carriers)
    months = [number_of(date.fromordinal(removal.day)) for removal in removals]
    empty = Counter(
        month
        for month, removal in zip(months, removals, strict=True)
        if removal.reason == Reason.NO_FAULT_FOUND
    )
    days = sorted({removal.date.toordinal() for removal in ledger.removals if removal.date})
    logged = [e for rows in serials.values() for e in rows if e.kind != EventKind.STATUS]
    logged = [entry for entry in logged if not entry.undated]
    installs = {e.id: e.date.toordinal() for e in logged if e.kind == EventKind.INSTALL}
    # A later file of shop findings does not show that no unit came off until then.
    logs = {entry.upload for entry in logged if entry.kind == EventKind.REMOVE}
    vouched = [entry.date.toordinal() for entry in logged if entry.upload in logs or not logs]
    stays = [removal.use for removal in ledger.removals if removal.use is not None]
    record = PartRecord(
        use=unit_use(part, ledger, carriers),
        counts=[[month, count, empty[month]] for month, count in Counter(months).items()],
        undated=len(undated),
        undated_until=max(undated, default=0),
        removal_days=days,
        uploads=sorted({entry.upload for entry in logged if entry.upload}),
        last_logged=max(vouched, default=0),
        first_installs=sorted(day for day in installs.values() if not days or day < days[0]),
        watched=all(stint.event in installs for stint in ledger.stints),
        first_use=min((s.start.toordinal() if s.start else 0 for s in ledger.stints), default=0),
        usual_stay=sum(stays) / len(stays) if stays else None,
        positions=positions_of(ledger, installs),
    )
    return record, removals


def _unscheduled(
    ledger: Ledger, serials: Mapping[str, list[Entry]], carriers: Carriers
) -> tuple[list[Counted], list[int]]:
    """Return the dated removals, and for each undated one the day of its file."""
    dated, undated = [], []
    for stint in ledger.stints:
        if not stint.removed or stint.removed[0].reason == Reason.SCHEDULED:
            continue
        (name, day, reason, use), event = stint.removed
        serial = "" if name in ledger.unnamed else name
        if reason not in FAILURES and serial in serials and serial:
            rows = serials[serial]
            shop_rows = any(e.reason in FAILURES and e.kind != EventKind.REMOVE for e in rows)
            if shop_rows and event in faults_found(in_order(rows)):
                reason = Reason.FAILURE
        if reason not in UNSCHEDULED:
            continue
        if day is None:
            undated.append((stint.end or date.max).toordinal())
            continue
        engine = f"Engine {carriers.source.engines[stint.engine]} " if stint.engine else ""
        place = stint.aircraft, f"{engine}{stint.position}".strip()
        dated.append(Counted(day.toordinal(), event, serial, *place, str(reason), use))
    return sorted(dated, key=lambda removal: removal[:2]), undated
