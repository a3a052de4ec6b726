"""Which aircraft a registration means: an aircraft is its manufacturer's serial number (MSN)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from typing import NamedTuple

from django.db.models import Min

from ...models import Aircraft, Event, Registration, Upload


class Claim(NamedTuple):
    """A `Registration`, whose aircraft may not be stored yet."""

    aircraft: int
    tail: str
    msn: str
    first: date
    last: date

    @property
    def registered(self) -> bool:
        """Return whether `tail` is a registration, and not just the MSN again."""
        return plain_msn(self.tail) != self.msn


def plain_msn(msn: str) -> str:
    """Return an MSN without what differs between its spellings."""
    return msn.upper().lstrip("0") or msn


def stored_claims() -> list[Claim]:
    rows = Registration.objects.values_list(*Claim._fields).distinct()
    return [Claim._make(row) for row in rows]


def present_registrations(claims: Iterable[Claim]) -> dict[int, int]:
    """Return, for each aircraft that has been re-registered, the one that it is now."""
    ordered = sorted(claims, key=lambda claim: (claim.registered, claim.last, claim.tail))
    latest = {claim.msn: claim.aircraft for claim in ordered}
    return {c.aircraft: latest[c.msn] for c in ordered if c.aircraft != latest[c.msn]}


def settle() -> set[int]:
    """Return the aircraft that were joined or parted, having set each one's MSN by its claims."""
    claims = stored_claims()
    msns, same_as = {claim.aircraft: claim.msn for claim in claims}, present_registrations(claims)
    changed: set[int | None] = set()
    for pk, msn, was in Aircraft.objects.values_list("pk", "msn", "same_as"):
        if (msn, was) != (msns.get(pk, ""), same_as.get(pk)):
            Aircraft.objects.filter(pk=pk).update(msn=msns.get(pk, ""), same_as=same_as.get(pk))
        if was != same_as.get(pk):
            changed |= {pk, was, same_as.get(pk)}
    return {pk for pk in changed if pk}


class Airframes:
    """The stored aircraft, and those that a file adds. New ones take their ids from `ids`."""

    def __init__(self, ids: Iterator[int]) -> None:
        self._ids = ids
        self.tails = {t.upper(): pk for t, pk in Aircraft.objects.values_list("tail", "pk")}
        self.new_tails: dict[int, str] = {}
        self.claims = stored_claims()
        self.new_claims: list[Claim] = []
        self._index()

    def learn(self, spans: Mapping[tuple[str, str], tuple[date, date]]) -> None:
        """Take in the first and last day on which a file pairs each registration with an MSN."""
        for (tail, msn), (first, last) in sorted(spans.items(), key=self._first_come):
            claim = Claim(self._owner(tail, plain_msn(msn)), tail, plain_msn(msn), first, last)
            self.claims.append(claim)
            self.new_claims.append(claim)
        self._index()

    def find(self, tail: str, msn: str) -> int | None:
        """Return the aircraft that a row names, or None if that depends on the row's date."""
        if msn:
            return self._owner(tail or msn, plain_msn(msn))
        held = self.spans.get(tail.upper(), [])
        if len(held) > 1 or any(claim.aircraft in self.given_up for claim in held):
            return None
        return self._named(tail)

    def on(self, tail: str, day: date) -> int | None:
        """Return the aircraft that had a registration on a day, or None if that is not known."""
        held = self.spans[tail.upper()]
        within = [claim for claim in held if claim.first <= day <= claim.last]
        if within:
            return within[0].aircraft if len(within) == 1 else None
        earlier = [claim for claim in held if claim.last < day]
        if not earlier:
            return held[0].aircraft
        latest = max(earlier, key=lambda claim: claim.last)
        passed_on = len(earlier) < len(held) or self.given_up.get(latest.aircraft, day) < day
        return None if passed_on else latest.aircraft

    def store(self, real: Mapping[int, int], upload: Upload | None) -> set[int]:
        """Return the aircraft that were joined or parted, having stored the new claims."""
        if not self.new_claims:
            return set()
        Registration.objects.bulk_create(
            Registration(
                aircraft_id=real.get(pk, pk),
                tail=tail,
                msn=msn,
                first=first,
                last=last,
                upload=upload,
            )
            for pk, tail, msn, first, last in self.new_claims
        )
        return settle()

    def _index(self) -> None:
        self.same_as = present_registrations(self.claims)
        whole: dict[int, Claim] = {}
        for claim in sorted(self.claims, key=lambda claim: claim.first):
            if claim.registered:
                known = whole.get(claim.aircraft, claim)
                whole[claim.aircraft] = known._replace(last=max(known.last, claim.last))
        # Each registration's holders in order, and the day on which each took another one.
        self.spans: dict[str, list[Claim]] = defaultdict(list)
        self.given_up: dict[int, date] = {}
        by_msn: dict[str, list[Claim]] = defaultdict(list)
        for claim in whole.values():
            self.spans[claim.tail.upper()].append(claim)
            for earlier in by_msn[claim.msn]:
                if earlier.last <= claim.first:
                    self.given_up.setdefault(earlier.aircraft, claim.first)
            by_msn[claim.msn].append(claim)
        # The aircraft that first had each one's registration, where that is another.
        self.first_holders = {
            pk: first
            for pk, claim in whole.items()
            if (first := self.tails.get(claim.tail.upper(), pk)) != pk
        }

    def _first_come(self, pair: tuple[tuple[str, str], tuple[date, date]]) -> tuple[object, ...]:
        """Return a sort key by which a stored aircraft gets the MSN nearest to its first event."""
        (tail, msn), (first, last) = pair
        events = Event.objects.filter(aircraft=self.tails.get(tail.upper(), 0))
        began = events.aggregate(day=Min("date"))["day"] or date.min
        distance = max((first - began).days, (began - last).days, 0)
        return plain_msn(tail) == plain_msn(msn), distance, tail, msn

    def _owner(self, tail: str, msn: str) -> int:
        same_msn = [claim for claim in self.claims if claim.msn == msn]
        for claim in same_msn:
            if claim.tail.upper() == tail.upper():
                return claim.aircraft
        if same_msn and plain_msn(tail) == msn and tail.upper() not in self.tails:
            return same_msn[0].aircraft
        pk = self._named(tail)
        if any(claim.aircraft == pk and claim.msn != msn for claim in self.claims):
            suffix = f" (MSN {msn[:40]})"
            return self._named(tail[: 100 - len(suffix)] + suffix)
        return pk

    def _named(self, tail: str) -> int:
        if tail.upper() not in self.tails:
            self.tails[tail.upper()] = pk = next(self._ids)
            self.new_tails[pk] = tail
        return self.tails[tail.upper()]
