"""Whether a file's check still holds, given what others have stored since it began.

A large import takes a minute, and people go on working. Most of what they do has no bearing on the
file, and must not make it start again. Whatever may have a bearing raises `Overtaken`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection

from django.db.models import Max, Model

from relweb.core.models import AuditEntry
from relweb.core.staging.writes import Overtaken

from ...models import AddedFactors, Correction, Event, Serial, Undoing, Upload
from ...terms import is_unnamed
from .checking import Check
from .event_rows import CONTENT_COLUMNS, PART, SERIAL, SOURCE, Row
from .names import PROVISIONAL, Names
from .sameness import Sameness

# With more changed events than this, the file is checked again without looking at them.
MOST_CHANGES = 5_000
CHANGED_COLUMNS = (*CONTENT_COLUMNS, "pk", "voided", "sheet", "row")


class Watch:
    """Make one before the check reads any record."""

    def __init__(self) -> None:
        self._audited, self._undone = AuditEntry.objects.count(), Undoing.objects.count()
        self._imports = _imports()
        self._last_event, self._last_correction = _last_id(Event), _last_id(Correction)
        self._seen: set[Row] = set()

    def harmless_changes(self, result: Check) -> list[Row]:
        """Return the events added or voided since the last call, if the check still holds.

        The answer is final only under the records' lock.
        """
        # A parts list rests on every setting, and each change to one leaves an audit entry.
        lists_parts = any(one.layout.target == "parts" for one in result.readings.values())
        if lists_parts and AuditEntry.objects.count() != self._audited:
            raise Overtaken
        if Undoing.objects.count() != self._undone:
            raise Overtaken
        if not lists_parts and _names_moved(result.names, Names()):
            raise Overtaken
        changed = list(self._changed_events() - self._seen)
        if changed and (_serials_clash(result.names, changed) or _events_clash(result, changed)):
            raise Overtaken
        self._seen.update(changed)
        return changed

    def _changed_events(self) -> set[Row]:
        imports = _imports() - self._imports
        if AddedFactors.objects.filter(upload__in=imports).exists():
            raise Overtaken
        changed: set[Row] = set()
        # An import's ids were reserved before it was stored, so they may be below the last seen.
        for events in (
            Event.objects.filter(pk__gt=self._last_event),
            Event.objects.filter(correction__pk__gt=self._last_correction),
            Event.objects.filter(upload__in=imports),
            Event.objects.filter(correction__upload__in=imports),
        ):
            changed.update(events.values_list(*CHANGED_COLUMNS)[: MOST_CHANGES + 1])
            if len(changed) > MOST_CHANGES:
                raise Overtaken
        return changed


def _names_moved(then: Names, now: Names) -> bool:
    """Return whether a name that the check knew, or meant to create, now stands for another row."""
    for known, stored in (
        (then.parts, now.parts),
        (then.airframes.tails, now.airframes.tails),
        (then.engines, now.engines),
    ):
        if any(
            stored.get(name) != (pk if pk < PROVISIONAL else None) for name, pk in known.items()
        ):
            return True
    if any(now.units.get(pk) != unit for pk, unit in then.units.items() if pk < PROVISIONAL):
        return True
    claims = Counter(then.airframes.claims) - Counter(then.airframes.new_claims)
    return set(claims) != set(now.airframes.claims)


def _serials_clash(names: Names, changed: Collection[Row]) -> bool:
    """Return whether a changed event is of a serial that the file would create or respell."""
    parts = {event[PART] for event in changed}
    new = {(part, _bare(number)) for part, number in names.new_serials.values() if part in parts}
    serials = Serial.objects.in_bulk({event[SERIAL] for event in changed} - {None})
    return any(
        pk in names.respelled
        or (serial.part_id, _bare(serial.number)) in new
        or (is_unnamed(serial.number) and pk not in names.unnamed)
        for pk, serial in serials.items()
    )


def _events_clash(result: Check, changed: Collection[Row]) -> bool:
    """Return whether a row of the file repeats a changed event, or may be a change to it."""
    same, parts = Sameness(result.names), {event[PART] for event in changed}
    contents = {same.content(event, Counter()) for event in changed}
    identities = {key for event in changed for key in same.stands_for(event, event[-2:])}
    return any(
        same.content(event, Counter()) in contents
        or not identities.isdisjoint(same.looks_for(event, event[SOURCE]))
        for event in result.events.compared
        if event[PART] in parts
    )


def _bare(number: str) -> str:
    return number.upper().lstrip("0")


def _imports() -> set[int]:
    standing = Upload.objects.filter(state__in=[Upload.State.STORED, Upload.State.UNDOING])
    return set(standing.values_list("pk", flat=True))


def _last_id(model: type[Model]) -> int:
    return model._base_manager.aggregate(last=Max("pk"))["last"] or 0
