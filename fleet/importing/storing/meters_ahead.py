"""Summing up the meters that an import will leave, before its transaction begins."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from operator import itemgetter

from ... import revisions
from ...models import Aircraft, Engine, Event
from .airframes import Claim
from .event_rows import AIRCRAFT, COLUMNS, ENGINE, Row


class MetersAhead:
    """`rows` are the new events and `ids` theirs. They replace the stored `voided` ones."""

    def __init__(
        self, rows: list[Row], ids: Sequence[int], real: dict[int, int], voided: Collection[int]
    ) -> None:
        self.rows, self.ids, self.real, self.voided = rows, ids, real, voided
        self.summaries: revisions.Summaries = {}
        self._wanted: set[revisions.SummaryKey] = set()
        self._places = {Aircraft: self._places_by(AIRCRAFT), Engine: self._places_by(ENGINE)}

    def want(self, aircraft: Iterable[int], engines: Iterable[int], claims: list[Claim]) -> None:
        msns = {self.real.get(claim.aircraft, claim.aircraft): claim.msn for claim in claims}
        identities = defaultdict(set)
        for pk, msn in msns.items():
            identities[msn].add(pk)
        for pk in aircraft:
            self._wanted.add((Aircraft, frozenset(identities[msns[pk]] if pk in msns else [pk])))
        self._wanted.update((Engine, frozenset([pk])) for pk in engines)

    def update(self, changed: Sequence[Row] = ()) -> None:
        """Sum up the meters that are wanted, and again those that the changed events bear on."""
        touched = {
            Aircraft: {event[AIRCRAFT] for event in changed},
            Engine: {event[ENGINE] for event in changed},
        }
        for model, pks in self._wanted:
            if (model, pks) not in self.summaries or pks & touched[model]:
                self.summaries[model, pks] = self._sum_up(model, pks)

    def _sum_up(self, model: revisions.CarrierModel, pks: frozenset[int]) -> revisions.Summary:
        columns = revisions.columns_to_sum_up(model)
        stored = Event.objects.filter(**{f"{model.METER}__in": pks}, voided=False)
        rows = [row for row in stored.values_list(*columns) if row[0] not in self.voided]
        pick = itemgetter(*map(COLUMNS.index, columns[1:]))
        for pk in pks:
            rows += [(self.ids[i], *pick(self.rows[i])) for i in self._places[model].get(pk, ())]
        meters, parts, engines = revisions.sum_up(model, rows)
        parts, engines = ({self.real.get(pk, pk) for pk in some} for some in (parts, engines))
        return revisions.Summary(meters, parts, engines)

    def _places_by(self, column: int) -> dict[int, array[int]]:
        """Return where each aircraft's or engine's events are among the rows."""
        places: dict[int, array[int]] = defaultdict(lambda: array("i"))
        for i, pk in enumerate(map(itemgetter(column), self.rows)):
            if pk:
                places[pk].append(i)
        return {self.real.get(pk, pk): found for pk, found in places.items()}
