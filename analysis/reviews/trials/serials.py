"""Which serials can join a trial, and what the records say of those that have."""

from __future__ import annotations

from collections.abc import Sequence

from django.utils import timezone

from fleet.bettering.search import made_better
from fleet.bettering.types import Kind
from fleet.ledger.calendar_limit import deadline
from fleet.ledger.types import Ending, Fitted, Ledger, Life, Stint
from fleet.models import Aircraft, Part
from fleet.terms import Task

from ...engine.decisions.trial import Unit
from ...studies.made_better import MADE_BETTER
from ..models import Trial, TrialSerial
from .doubts import doubts, overruled_failures

State = TrialSerial.State
TAKEN_BACK = "Its failure was changed or overruled later."
OVERRULED = "A row says that it failed, and an import read that row otherwise."


def eligible(
    part: Part, ledger: Ledger, rates: Sequence[float | None], age: float
) -> dict[Unit, Fitted]:
    """Return the installed units that have a serial number and a known age, and are not yet due.

    Each must also be able to reach the trial's `age` before any calendar limit or life limit.
    """
    tails = dict(Aircraft.objects.values_list("pk", "tail"))
    units, interval = {}, part.interval or 0
    for fitted, rate in zip(ledger.fitted, rates, strict=True):
        if not (in_time(part, fitted, rate, age) and has_the_life(part, fitted, age)):
            continue
        life, tail = fitted.life, tails.get(fitted.stint.aircraft or 0, "")
        named = fitted.stint.serial not in ledger.unnamed
        if named and life and not life.set_aside and life.lower < interval:
            units[Unit(life.serial, life.number, life.group, tail, life.lower)] = fitted
    return units


def in_time(part: Part, fitted: Fitted, daily_use: float | None, age: float) -> bool:
    """Return whether a unit is known to reach an age before any calendar limit, at its use."""
    limit = deadline(part, fitted.life)
    if not (limit and fitted.life):
        return True
    if not (limit.known and daily_use) or limit.due <= timezone.localdate():
        return False
    return fitted.life.lower + daily_use * (limit.due - fitted.as_of).days >= age


def has_the_life(part: Part, fitted: Fitted, age: float) -> bool:
    """Return whether a unit is known to reach an age before any limit that may count from new."""
    if not (part.possible_life_limit and fitted.life):
        return True
    left = fitted.since_new.left(part.possible_life_limit)
    return left is not None and fitted.life.lower + left >= age


def enrolled(trial: Trial, unit: Unit, fitted: Fitted) -> TrialSerial:
    """Return a drawn unit's row, unsaved."""
    assert fitted.life
    return TrialSerial(
        trial=trial,
        serial=unit.serial,
        life=unit.life,
        began=fitted.life.started,
        group=unit.group,
        aircraft=unit.aircraft,
        place=place_of(fitted.stint),
        joined_at=unit.age,
        joined=fitted.as_of,
        age=unit.age,
    )


def place_of(stint: Stint) -> str:
    carrier = f"engine {stint.engine}" if stint.engine else f"aircraft {stint.aircraft}"
    return f"{carrier}, {stint.position}"


def unit_of(row: TrialSerial) -> Unit:
    return Unit(row.serial, row.life, row.group, row.aircraft, row.age)


def lives_by_serial(ledger: Ledger) -> dict[str, list[Life]]:
    lives: dict[str, list[Life]] = {}
    for life in ledger.lives:
        lives.setdefault(life.serial, []).append(life)
    return lives


def update(trial: Trial, rows: Sequence[TrialSerial], ledger: Ledger) -> None:
    """Bring each serial's state up to the records, and save those that changed."""
    lives = lives_by_serial(ledger)
    installed = {fitted.life.key for fitted in ledger.fitted if fitted.life}
    taken_back = _lives_before_changes(trial, ledger)
    in_doubt, overruled, changed = doubts(trial, rows, ledger), overruled_failures(trial, rows), []
    places = {(stint.serial, place_of(stint)) for stint in ledger.stints}
    enrolled_names = {row.serial for row in rows}
    outside = [life for life in ledger.lives if life.serial not in enrolled_names]
    for row in rows:
        own = lives.get(row.serial, [])
        # If two serials were swapped, this one's life is no longer that of the unit that was drawn.
        moved = bool(row.place) and (row.serial, row.place) not in places
        now = _standing(trial, row, own, installed, moved)
        gone = failure_of(row, taken_back.get(row.serial, []), trial.age)
        if gone and now[0] != State.FAILED:
            now = State.FAILED, gone.upper or 0.0, TAKEN_BACK
        if row.serial in overruled and now[0] != State.FAILED:
            now = State.FAILED, now[1], OVERRULED
        if now[0] != State.FAILED and (moved or _own_life(row, own) is None):
            # Its number may have been corrected, so a like unit's failure may be its own.
            alike = [life for life in outside if life.started == row.began]
            if other := failure_of(row, alike, trial.age, renamed=True):
                now = State.FAILED, other.upper or 0.0, f"It may be {other.serial}, which failed."
        if now[0] in (State.FLYING, State.PASSED) and row.serial in in_doubt:
            now = State.DROPPED, row.joined_at, in_doubt[row.serial]
        if now != (row.state, row.age, row.note):
            row.state, row.age, row.note = now
            changed.append(row)
    TrialSerial.objects.bulk_update(changed, ["state", "age", "note"], 200)
    failed = {row.serial for row in rows if row.state == State.FAILED}
    trial.doubts = {serial: why for serial, why in in_doubt.items() if serial not in failed}
    trial.save(update_fields=["doubts"])


def _lives_before_changes(trial: Trial, ledger: Ledger) -> dict[str, list[Life]]:
    """Return the earlier lives of each serial that has lost a failure since the trial was planned.

    Without them, a failure that is taken back before the part's next review would never count.
    """
    shown = (trial.study.result or {}).get(MADE_BETTER) or {"entries": []}
    known = {(e["serial"], e["date"]) for e in shown["entries"] if e["kind"] == Kind.FAILURE}
    better = made_better(Part.objects.get(pk=trial.part_id), ledger)
    lost = {entry.serial for entry in better.entries if entry.kind == Kind.FAILURE}
    lives: dict[str, list[Life]] = {}
    for life in better.lives:
        seen = life.upper is not None and (life.serial, str(life.ended)) in known
        if life.serial in lost and not seen:
            lives.setdefault(life.serial, []).append(life)
    return lives


def failure_of(
    row: TrialSerial, lives: Sequence[Life], age: float, renamed: bool = False
) -> Life | None:
    """Return the life, among its serial's, whose failure counts against the trial."""
    own = None if renamed else _own_life(row, lives)
    for life in lives:
        if own:
            # A later life may be this one going on, after a break or a fault in the records.
            goes_on = life.number > own.number and bool(life.set_aside or life.entry)
            concerned = life is own or goes_on
        else:
            concerned = life.ended is None or life.ended >= row.joined
        if not concerned or life.upper is None:
            continue
        # A window counts once it has begun, and the age of a life set aside cannot be trusted.
        if life.set_aside or life.lower < age or life.upper <= age:
            return life
    return None


def _own_life(row: TrialSerial, lives: Sequence[Life]) -> Life | None:
    return next((x for x in lives if (x.number, x.started) == (row.life, row.began)), None)


def _standing(
    trial: Trial, row: TrialSerial, lives: Sequence[Life], installed: set[str], moved: bool
) -> tuple[str, float, str]:
    """Return a serial's state, age and note."""
    if row.state == State.FAILED:
        return row.state, row.age, row.note
    if failed := failure_of(row, lives, trial.age):
        note = f"{failed.outcome}. {failed.fault}." if failed.fault else f"{failed.outcome}."
        return State.FAILED, failed.upper or 0.0, note
    if row.state == State.DROPPED and row.age < trial.age:
        return row.state, row.age, row.note
    life = _own_life(row, lives)
    if life is None or moved:
        return State.DROPPED, row.joined_at, "A correction changed this life."
    if life.set_aside:
        return State.DROPPED, row.joined_at, f"{life.fault}."
    # Where inspections find the failures, only an inspection shows that a unit was sound.
    shown = trial.task == Task.REPLACEMENT or life.ending == Ending.RESTORED
    if life.lower >= trial.age and (shown or life.upper is not None):
        return State.PASSED, life.lower, ""
    if life.key in installed:
        return State.FLYING, life.lower, ""
    return State.DROPPED, life.lower, f"{life.outcome}."
