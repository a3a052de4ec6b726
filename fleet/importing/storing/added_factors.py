"""Giving stored events the factors that a later file has for them, and taking those off again.

A file only fills blanks. No life rests on a factor, so the event is not voided, and no study is
outdated. `AddedFactors` says which file gave what.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice

from relweb.core import database
from relweb.core.staging.writes import Writes

from ...factors import packed, unpacked
from ...models import AddedFactors, Correction, Event, Upload
from ..mapping.kept import factor_names
from ..problems import Problem, quoted

DIFFERS = "A factor differs from the stored one, which stands"
BATCH = 5000


@dataclass
class Additions:
    # A stored event, the factors that it gains, and all that it then has.
    gains: list[tuple[int, str | None, str | None]] = field(default_factory=list)
    differences: list[Problem] = field(default_factory=list)


def compare(repeated: dict[int, tuple[str, int, int]]) -> Additions:
    """Return what a file adds, given its factors, sheet and row by the event that they repeat."""
    found = Additions()
    if not repeated:
        return found
    # What a planner took off by hand must not come back with next month's export.
    by_hand = set(Correction.objects.filter(upload=None).values_list("new", flat=True))
    read = lru_cache(maxsize=100_000)(unpacked)
    for pk, stored in _factors_of(repeated, voided=False):
        text, sheet, row = repeated[pk]
        given = read(text)
        if given == stored or pk in by_hand:
            continue
        if not stored:
            found.gains.append((pk, text, text))
            continue
        if new := {name: value for name, value in given.items() if name not in stored}:
            found.gains.append((pk, packed(new), packed(stored | new)))
        if changes := [
            f"{name} is {quoted(stored[name])}, not {quoted(value)}"
            for name, value in given.items()
            if stored.get(name, value).casefold() != value.casefold()
        ]:
            found.differences.append(Problem(sheet, row, DIFFERS, "; ".join(changes)))
    found.differences.sort()
    return found


def writes(upload: Upload, additions: Additions) -> Writes:
    """Return the record of which events the upload gives factors to."""
    gains = additions.gains
    ids = database.reserve_ids(AddedFactors, len(gains))
    rows = ((pk, upload.pk, event, new) for pk, (event, new, _) in zip(ids, gains, strict=True))
    columns = ("id", "upload_id", "event_id", "factors")
    return Writes(AddedFactors._meta.db_table, columns, len(gains), rows)


def take_off_added(upload: Upload, heirs: dict[int, Upload]) -> int:
    """Return how many events lost factors that the upload added.

    `heirs` has, by event, a later file that also holds it. What that agrees with passes to it.
    """
    added = dict(upload.added_factors.values_list("event", "factors"))
    upload.added_factors.all().delete()
    agreed = _agreed_names(heirs.values())
    changes, passed = [], []
    for pk, stored in _factors_of(added):
        staying = agreed[heirs[pk].pk] if pk in heirs else set()
        if theirs := {name: value for name, value in added[pk].items() if name in staying}:
            passed.append((heirs[pk].pk, pk, packed(theirs)))
        left = {k: v for k, v in stored.items() if k not in added[pk] or k in staying}
        if left != stored:
            changes.append((packed(left), pk))
    database.insert(AddedFactors._meta.db_table, ("upload_id", "event_id", "factors"), passed)
    _set(changes)
    return len(changes)


def take_off_own(upload: Upload, heirs: dict[int, Upload], events: Iterable[int]) -> None:
    """Leave events that outlive their upload with only the factors that other files gave them."""
    if not _names(upload):
        return
    added = defaultdict(set)
    others = AddedFactors.objects.filter(event__upload=upload).exclude(upload=upload)
    for pk, factors in others.values_list("event", "factors").iterator(20_000):
        added[pk].update(factors)
    agreed = _agreed_names(heirs.values())
    changes = []
    for pk, stored in _factors_of(events):
        staying = added.get(pk, set()) | (agreed[heirs[pk].pk] if pk in heirs else set())
        if not staying.issuperset(stored):
            changes.append((packed({k: v for k, v in stored.items() if k in staying}), pk))
    _set(changes)


def _agreed_names(uploads: Iterable[Upload]) -> dict[int, set[str]]:
    """Return the factors that each upload kept, unless it disputed any that were stored."""
    agreed = {}
    for upload in set(uploads):
        disputed = any(notice["cause"] == DIFFERS for notice in upload.report.get("notices", ()))
        agreed[upload.pk] = set() if disputed else _names(upload)
    return agreed


def _names(upload: Upload) -> set[str]:
    return factor_names(word for sheet in upload.mapping for word in sheet.get("factors", ()))


def _factors_of(events: Iterable[int], **only: bool) -> Iterator[tuple[int, dict[str, str]]]:
    rest = iter(sorted(events))
    while batch := list(islice(rest, BATCH)):
        rows = Event.objects.filter(pk__in=batch, **only).order_by("pk")
        yield from ((pk, factors or {}) for pk, factors in rows.values_list("pk", "factors"))


def _set(changes: list[tuple[str | None, int]]) -> None:
    database.update(Event._meta.db_table, ["factors"], changes)
