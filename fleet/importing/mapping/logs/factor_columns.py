"""Which of a log's columns are kept as factors, and which one gives its parts' chapters.

This comes after the fields and the questions are settled, and changes neither.
"""

from __future__ import annotations

import re
from collections import defaultdict

from ....chapters import is_chapter
from ....factors import Factor
from ..cell_kinds import Kind
from ..codes import CONDITIONS, Word
from ..headers.words import Tag
from ..kept import CHAPTER, OF_A_UNIT, TWO_SIDED, Kept
from ..layout import LayoutName
from ..sample import Sample, SampleColumn
from ..sheet_map import IGNORE, SheetMap
from ..vocabulary import folded
from .leftovers import STATION
from .roles import Side

HEADERS: dict[str, str] = {
    Factor.BASE: "base homebase airbase operatingbase maintenancebase station stn linestation "
    "기지 basis standort",
    Factor.SUPPLIER: "supplier vendor manufacturer mfr maker oem suppliedby 공급업체 공급사 제작사 "
    "제조사 proveedor fabricante fornecedor fournisseur fabricant fornitore lieferant hersteller",
    Factor.SHOP: "shop repairshop overhaulshop workshop repairstation repairvendor repairagency "
    "repairfacility repairedby overhauledby mro 정비창 수리업체 taller oficina atelier werkstatt",
    Factor.BATCH: "batch lot batchlot lotbatch productionbatch productionlot 로트 lote lotto",
    Factor.CONDITION: "condition cond",
    CHAPTER: "ata atachapter atachap atach chapter ata100 ata2 ata4 ata6 atasystem ataref system",
}
NAME_OF = {folded(word): str(name) for name, words in HEADERS.items() for word in words.split()}
PADDING = {"no", "nr", "number", "id", "code", "cd", "name", "at", "of", "the", "unit", "part"}
SIDE_WORDS = {
    Side.ON: {"on", "in", "install", "installed", "installation", "fitted", "incoming"},
    Side.OFF: {"off", "out", "removal", "removed", "outgoing"},
}
PLACES_ON_AIRCRAFT = {"FWD", "AFT", "CTR", "UPR", "LWR", "LEFT", "INBD", "NOSE", "MAIN", "TAIL"}
# One stray cell must not decide which unit a column describes.
FEWEST_MISFITS = 2


def settle_factors(mapping: SheetMap, sample: Sample) -> None:
    """Say in the mapping how each column is kept. The planner's choices come first."""
    mapping.factors = [""] * len(sample.columns)
    asked = {question["key"]: question for question in mapping.questions}
    taken: list[Kept] = []
    for column in sorted(sample.columns, key=lambda c: f"factor:{c.key}" not in sample.answers):
        answer = sample.answers.get(f"factor:{column.key}", "").strip()
        if answer == IGNORE:
            continue
        kept = Kept.of(answer) if answer else _by_header(column, mapping)
        if kept is None:
            continue
        if question := asked.get(f"column:{column.key}"):
            if IGNORE in question["options"]:
                question["options"][IGNORE] += f"; keep it as {kept.name}"
            continue
        kept = _with_side(kept, column, mapping)
        if kept and any(kept.clashes_with(other) for other in taken):
            kept = _under_own_header(kept, column, taken)
        if kept:
            taken.append(kept)
            mapping.factors[column.index] = kept.word


def names_a_shop(column: SampleColumn) -> bool:
    words, _ = _words_and_side(column.header.text)
    return NAME_OF.get(words) == Factor.SHOP


def _by_header(column: SampleColumn, mapping: SheetMap) -> Kept | None:
    field, header = mapping.columns[column.index], column.header
    if field == "condition":
        return Kept(Factor.CONDITION)
    words, side = _words_and_side(header.text)
    name = NAME_OF.get(words, "")
    if field == "position" and name == Factor.BASE and _holds_airports(column):
        return Kept(name)
    # A chapter such as 29-11-01 can also be read as a date.
    if field not in ("", "group") or (column.kind == Kind.DATE and name != CHAPTER):
        return None
    if name == CHAPTER:
        # A "System" may as well be the program that wrote the row.
        chapters = sum(map(is_chapter, column.values))
        likely = words != "system" or 2 * chapters > len(column.values)
        about_parts = mapping.layout not in (LayoutName.READINGS, LayoutName.MONTHS)
        return Kept(CHAPTER) if likely and about_parts else None
    if name == Factor.CONDITION:
        # "Serviceable" and "unserviceable" say how a life ended, not how it began.
        began = Word.NEW in column.meanings(CONDITIONS) and side != Side.OFF
        return Kept(name) if began else None
    if name and (mapping.layout in TWO_SIDED or not side):
        return Kept(name, side)
    like_a_group = header.has(Tag.GROUP) and header.only(Tag.GROUP, Tag.NAME)
    if name or (like_a_group and (words, field) != ("group", "group")):
        return Kept(header.text)
    return None


def _holds_airports(column: SampleColumn) -> bool:
    """Return whether a "Station" that passes for a position holds codes such as LHR."""
    codes = [text for text in column.values if STATION.fullmatch(text)]
    return 0 < len(codes) == len(column.values) and PLACES_ON_AIRCRAFT.isdisjoint(codes)


def _words_and_side(header: str) -> tuple[str, Side]:
    """Return a header as one word without its padding, and the side that it names."""
    words = re.findall(r"[^\W_]+", folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header[:200])))
    sides = [side for side, names in SIDE_WORDS.items() if names & set(words)]
    side = sides[0] if len(sides) == 1 else Side.ANY
    padding = PADDING | SIDE_WORDS.get(side, set())
    return "".join(word for word in words if word not in padding), side


def _with_side(kept: Kept, column: SampleColumn, mapping: SheetMap) -> Kept | None:
    """Return how the column is kept in this layout, or None if it is unclear whose it is."""
    layout, name = mapping.layout, kept.name
    if name == CHAPTER:
        return Kept(CHAPTER)
    if kept.side:
        return kept
    if name == Factor.CONDITION and layout in (*TWO_SIDED, LayoutName.EVENTS):
        return Kept(name, Side.ON)
    if layout not in TWO_SIDED:
        return kept
    _, side = _words_and_side(column.header.text)
    if side:
        return Kept(name, side)
    if layout == LayoutName.CHANGES and name in OF_A_UNIT:
        side = _side_of_a_change(name, column, mapping)
    elif layout == LayoutName.PERIODS and name == Factor.SHOP:
        side = _side_of_a_shop(column, mapping)
    else:
        return kept
    if not side:
        mapping.notes.append(
            f"{column.subject} was not kept, because it could describe the install or the "
            f"removal. Choose in the column map, or answer factor:{column.key}={name}_on or "
            f"{name}_off."
        )
        return None
    # A profile keeps this, since next month's file may be too short to show it.
    mapping.inferred[f"factor:{column.key}"] = Kept(name, side).word
    return Kept(name, side)


def _side_of_a_change(name: str, column: SampleColumn, mapping: SheetMap) -> Side:
    """Return the one side whose serials fit the cells, if there is just one."""
    serials = {side: _column_of(f"serial_{side}", column, mapping) for side in SIDE_WORDS}
    on, off = serials[Side.ON], serials[Side.OFF]
    if not (on and off):
        return Side.ANY
    parts = _column_of("part", column, mapping)
    misfits = {}
    for side, serial in ((Side.ON, on), (Side.OFF, off)):
        values = defaultdict(set)
        filled = [row for row, text in enumerate(column.texts) if text in column.values]
        for row in filled:
            if serial.names[row]:
                unit = parts.names[row] if parts else "", serial.names[row]
                values[unit].add(column.texts[row].upper())
        misfits[side] = sum(not serial.names[row] for row in filled)
        # A unit keeps its maker and its batch, but may visit many shops.
        if name != Factor.SHOP:
            misfits[side] += sum(len(found) > 1 for found in values.values())
    for side, count in misfits.items():
        if count == 0 and misfits[side.opposite] >= FEWEST_MISFITS:
            return side
    return Side.ANY


def _side_of_a_shop(column: SampleColumn, mapping: SheetMap) -> Side:
    """Return whether units came from the shop or went to it. One still fitted went to none."""
    removed = _column_of("removed_on", column, mapping)
    if not removed:
        return Side.ANY
    fitted = [text for text, day in zip(column.texts, removed.days, strict=True) if not day]
    filled = sum(text in column.values for text in fitted)
    if filled >= FEWEST_MISFITS:
        return Side.ON
    # Units that were fitted new came from no shop either, so blanks alone prove nothing.
    ended = [text for text, day in zip(column.texts, removed.days, strict=True) if day]
    always = bool(ended) and all(text in column.values for text in ended)
    return Side.OFF if always and not filled and len(fitted) >= FEWEST_MISFITS else Side.ANY


def _column_of(field: str, beside: SampleColumn, mapping: SheetMap) -> SampleColumn | None:
    found = field in mapping.columns
    return beside.sample.columns[mapping.columns.index(field)] if found else None


def _under_own_header(kept: Kept, column: SampleColumn, taken: list[Kept]) -> Kept | None:
    """Return how to keep a second column of the same kind, such as Vendor beside Maker."""
    if kept.name == CHAPTER:
        return None
    own = Kept(Kept.of(column.header.text).name, kept.side)
    if not own.name or any(own.clashes_with(other) for other in taken):
        return Kept(f"{column.header.text} (column {column.index + 1})".strip(), kept.side)
    return own
