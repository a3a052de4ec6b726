"""The way in: the monthly series of parts and of chapters."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date

from django.db.models import QuerySet
from django.utils import timezone

from fleet.chapters import chapter_of
from fleet.models import Part

from . import store
from .coverage import days_on_record, holes
from .of_part import PartRecord
from .positions import FleetUse
from .series import Count, Gap, Series, Use, edges_of

NO_GAPS: frozenset[Gap] = frozenset()


class Figures:
    """The figures of some parts, or of all. Any that are outdated are worked out first.

    A chapter is the sum of those of its parts that were asked for.
    """

    def __init__(
        self, parts: QuerySet[Part] | None = None, progress: store.Progress | None = None
    ) -> None:
        chosen = Part.objects.all() if parts is None else parts
        store.refresh(list(store.outdated().filter(pk__in=chosen.values("pk"))), progress)
        self.fleet, self.today = store.fleet_record(), timezone.localdate()
        self.holes, self.fleet_use = holes(self.fleet), FleetUse(self.fleet.aircraft)
        found = list(chosen)
        self.records = dict(store.part_records([part.pk for part in found]))
        self.parts = [part for part in found if part.pk in self.records]
        # By chapter, in order. Parts that have none are under "".
        self.chapters: dict[str, list[Part]] = defaultdict(list)
        for part in sorted(self.parts, key=lambda part: part.chapter):
            self.chapters[part.chapter].append(part)
        self._series: dict[int, Series] = {}

    def part(self, part: Part) -> Series:
        """Return a part's series. Its use is that of all its units, in the part's life unit."""
        if part.pk not in self._series:
            self._series[part.pk] = self._of_part(part, self.records[part.pk])
        return self._series[part.pk]

    def chapter(self, chapter: str) -> Series:
        """Return a chapter's series. Its use is the fleet's aircraft hours."""
        return self.together(self.chapters.get(chapter, []))

    def together(self, parts: Sequence[Part]) -> Series:
        """Return the series of any parts' removals, against the fleet's aircraft hours."""
        members = [(self.records[part.pk], self.part(part)) for part in parts]

        def count(month: int) -> Count:
            counts = [series.count(month) for _, series in members]
            if all(one.gaps for one in counts):
                gaps = [one.gaps for one in counts] or [frozenset({Gap.BEFORE_LOG})]
            else:
                gaps = [
                    one.gaps
                    for one, (record, series) in zip(counts, members, strict=True)
                    if one.gaps and _may_have_been_removed(record, series.use, month)
                ]
            unscheduled = sum(one.unscheduled for one in counts)
            no_fault_found = sum(one.no_fault_found for one in counts)
            return Count(unscheduled, no_fault_found, NO_GAPS.union(*gaps))

        return self._with(count, self.fleet.hours)

    def _of_part(self, part: Part, record: PartRecord) -> Series:
        first, last = days_on_record(record, self.fleet)
        counts = {month: (total, empty) for month, total, empty in record.counts}
        today = self.today.toordinal()

        def count(month: int) -> Count:
            before, end = edges_of(month)
            gaps = set()
            if end >= today:
                gaps.add(Gap.NOT_OVER)
            elif end > last:
                gaps.add(Gap.AFTER_LOG)
            if first > before + 1:
                gaps.add(Gap.BEFORE_LOG)
            if month in self.holes:
                gaps.add(Gap.HOLE_IN_LOG)
            if record.undated_until > before:
                gaps.add(Gap.UNDATED)
            return Count(*counts.get(month, (0, 0)), frozenset(gaps) if gaps else NO_GAPS)

        of_units = record.use.as_known(self.fleet.last_read)
        return self._with(count, self.fleet_use.of_part(part, record.positions, of_units))

    def _with(self, count: Callable[[int], Count], use: Use) -> Series:
        first, last = (
            min(date.fromordinal(day), self.today) if day else self.today
            for day in (self.fleet.first, self.fleet.last)
        )
        return Series(count, use, first, last)


def of_part(part: Part) -> Series:
    return Figures(Part.objects.filter(pk=part.pk)).part(part)


def of_chapter(chapter: str) -> Series:
    systems = Part.objects.order_by().values_list("system", flat=True).distinct()
    named = [system for system in systems if chapter_of(system) == chapter]
    return Figures(Part.objects.filter(system__in=named)).chapter(chapter)


def _may_have_been_removed(record: PartRecord, use: Use, month: int) -> bool:
    """Return whether a gap in a part's log is a gap in its chapter's: it was, or may be, in use."""
    if record.undated:
        return True
    if not record.removal_days or record.first_use > edges_of(month)[1]:
        return False
    return use.of(month) > 0 or use.is_missing(month) or not record.watched
