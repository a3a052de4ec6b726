"""Looking up a file's parts, serials, aircraft and engines, and creating the new ones.

Case does not tell names apart. A name that is not stored yet gets a provisional id.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count

from django.db import models

from relweb.core import database

from ...models import Aircraft, Engine, Part, PartAlias, Serial
from ...terms import Unit, is_unnamed
from ..files.cells import NumericName
from .airframes import Airframes

PROVISIONAL = 2**48
# Part number, serial, and whether the serial's cell was numeric.
SerialName = tuple[str, str, bool]


class Names:
    def __init__(self) -> None:
        self._next = count(PROVISIONAL)
        self.parts: dict[str, int] = {}
        self.units: dict[int, str] = {}
        for pk, number, unit in Part.objects.values_list("pk", "number", "unit"):
            self.parts[number.upper()], self.units[pk] = pk, unit
        self.parts |= {n.upper(): pk for n, pk in PartAlias.objects.values_list("number", "part")}
        self.new_parts: dict[int, str] = {}
        self.airframes = Airframes(self._next)
        self.new_tails = self.airframes.new_tails
        self.engines = {n.upper(): pk for n, pk in Engine.objects.values_list("number", "pk")}
        self.new_engines: dict[int, str] = {}
        # The serials that hold rows with no serial, with their parts.
        self.unnamed: dict[int, int] = {}
        self.new_serials: dict[int, tuple[int, str]] = {}
        # Stored numeric serials whose text form, perhaps with leading zeros, has now been seen.
        self.respelled: dict[int, str] = {}
        self.twins = 0
        # New parts from a parts list that gave no unit; their first ages decide it.
        self.undecided: set[int] = set()

    def part(self, number: str, unit: str = Unit.HOURS.value) -> int:
        if number.upper() not in self.parts:
            pk = self.parts[number.upper()] = next(self._next)
            self.new_parts[pk], self.units[pk] = number, unit
        return self.parts[number.upper()]

    def unit_of(self, number: str, offered: str) -> str:
        pk = self.part(number, offered)
        if pk in self.undecided:
            self.undecided.remove(pk)
            self.units[pk] = offered
        return self.units[pk]

    def engine(self, number: str) -> int:
        if number.upper() not in self.engines:
            self.engines[number.upper()] = pk = next(self._next)
            self.new_engines[pk] = str(number)
        return self.engines[number.upper()]

    def serials(self, named: Iterable[SerialName]) -> dict[SerialName, int]:
        """Return an id for each serial."""
        by_part: dict[int, list[SerialName]] = {}
        for name in named:
            part_number, _, _ = name
            by_part.setdefault(self.part(part_number), []).append(name)
        found: dict[SerialName, int] = {}
        for part, names in by_part.items():
            found |= self._serials_of(part, names)
        return found

    def _serials_of(self, part: int, names: list[SerialName]) -> dict[SerialName, int]:
        """Return ids for one part's serials. A numeric cell matches its zero-padded twin."""
        rows = []
        if part < PROVISIONAL:
            rows = list(Serial.objects.filter(part=part).values_list("number", "pk", "numeric"))
        exact = {number.upper(): pk for number, pk, _ in rows}
        numeric = {number: pk for number, pk, was_numeric in rows if was_numeric}
        padded: dict[str, set[int]] = {}
        for number, pk, _ in rows:
            if number.startswith("0") and number.isdigit():
                padded.setdefault(number.lstrip("0"), set()).add(pk)
        self.unnamed |= {pk: part for number, pk, _ in rows if is_unnamed(number)}
        found = {}
        for name in sorted(names, key=_text_first):
            _, number, is_numeric = name
            if is_unnamed(number):
                number = ""
            known = exact.get(number.upper())
            bare = number.lstrip("0")
            twins = padded.get(number, ()) if is_numeric else ()
            if known is None and len(twins) == 1:
                known = next(iter(twins))
                self.twins += 1
            elif not is_numeric and bare in numeric and known in (None, numeric[bare]):
                known = numeric.pop(bare)
                self.respelled[known] = number
                del exact[bare]
            elif known is None:
                known = next(self._next)
                self.new_serials[known] = part, NumericName(number) if is_numeric else str(number)
            if not twins:
                exact[number.upper()] = known
            if not is_numeric and number.startswith("0") and number.isdigit():
                padded.setdefault(bare, set()).add(known)
            if not number:
                self.unnamed[known] = part
            found[name] = known
        return found

    def create(self, used: set[int | None], part_names: dict[str, str]) -> dict[int, int]:
        """Return real ids by provisional ones, having stored the new names among `used`."""
        titles = {self.parts.get(number.upper()): name for number, name in part_names.items()}
        parts = {
            pk: Part(number=number, unit=self.units[pk], name=titles.get(pk, ""))
            for pk, number in self.new_parts.items()
            if pk in used
        }
        tails = {pk: Aircraft(tail=tail) for pk, tail in self.new_tails.items() if pk in used}
        engines = {pk: Engine(number=n) for pk, n in self.new_engines.items() if pk in used}
        Engine.objects.bulk_create(engines.values(), batch_size=500)
        Part.objects.bulk_create(parts.values(), batch_size=500)
        Aircraft.objects.bulk_create(tails.values(), batch_size=500)
        real = {pk: row.pk for rows in (parts, tails, engines) for pk, row in rows.items()}

        serials = {
            (real.get(part, part), number): pk
            for pk, (part, number) in self.new_serials.items()
            if pk in used
        }
        last = Serial.objects.aggregate(last=models.Max("pk"))["last"] or 0
        database.insert(
            Serial._meta.db_table,
            ("part_id", "number", "numeric"),
            ((part, str(number), isinstance(number, NumericName)) for part, number in serials),
        )
        for part, number, pk in Serial.objects.filter(pk__gt=last).values_list(
            "part", "number", "pk"
        ):
            real[serials[part, number]] = pk
        for pk, number in self.respelled.items():
            Serial.objects.filter(pk=pk).update(number=number, numeric=False)
        return real


def _text_first(name: SerialName) -> tuple[bool, int, str]:
    """Return a sort key: text first, shortest first, so that a numeric cell can find its twin."""
    _, number, is_numeric = name
    return is_numeric, len(number), number
