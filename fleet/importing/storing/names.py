"""Looking up a file's parts, serials, aircraft and engines, and creating the new ones.

Case does not tell names apart. A name that is not stored yet gets a provisional id.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count

from relweb.core import database
from relweb.core.staging.writes import Writes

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
        real = self.reserve(used)
        self.create_all_but_serials(real, part_names)
        self.serial_writes(real).apply()
        return real

    def reserve(self, used: set[int | None]) -> dict[int, int]:
        """Return real ids by provisional ones, for the new names among `used`."""
        real: dict[int, int] = {}
        for model, new in (
            (Part, self.new_parts),
            (Aircraft, self.new_tails),
            (Engine, self.new_engines),
            (Serial, self.new_serials),
        ):
            wanted = [pk for pk in new if pk in used]
            real.update(zip(wanted, database.reserve_ids(model, len(wanted)), strict=True))
        return real

    def create_all_but_serials(self, real: dict[int, int], part_names: dict[str, str]) -> None:
        titles = {self.parts.get(number.upper()): name for number, name in part_names.items()}
        parts = [
            Part(pk=real[pk], number=number, unit=self.units[pk], name=titles.get(pk, ""))
            for pk, number in self.new_parts.items()
            if pk in real
        ]
        tails = [Aircraft(pk=real[pk], tail=t) for pk, t in self.new_tails.items() if pk in real]
        engines = [
            Engine(pk=real[pk], number=n) for pk, n in self.new_engines.items() if pk in real
        ]
        Engine.objects.bulk_create(engines, batch_size=500)
        Part.objects.bulk_create(parts, batch_size=500)
        Aircraft.objects.bulk_create(tails, batch_size=500)

    def serial_writes(self, real: dict[int, int]) -> Writes:
        rows = [
            (real[pk], real.get(part, part), str(number), isinstance(number, NumericName))
            for pk, (part, number) in self.new_serials.items()
            if pk in real
        ]
        respelled = [(str(number), False, pk) for pk, number in self.respelled.items()]
        return Writes(
            Serial._meta.db_table,
            ("id", "part_id", "number", "numeric"),
            len(rows),
            rows,
            {("number", "numeric"): respelled},
        )


def _text_first(name: SerialName) -> tuple[bool, int, str]:
    """Return a sort key: text first, shortest first, so that a numeric cell can find its twin."""
    _, number, is_numeric = name
    return is_numeric, len(number), number
