"""A log's sample to its mapping.

Headers make claims, coded columns are known by their codes, and the other columns by what they do
in the history that results. What is left over, and could change the lives, is a question.
"""

from __future__ import annotations

from collections.abc import Mapping

from ...problems import Question
from ..cell_kinds import Kind
from ..headers.words import Tag
from ..layout import Layout, LayoutName
from ..sample import Sample, SampleColumn
from ..sheet_map import IGNORE, SheetMap, column_question
from .behaviour import at
from .blanks import is_filled_down, may_be_filled_down
from .claims import claim_by_headers, measures_use
from .draft import Draft
from .factor_columns import settle_factors
from .figures.columns import known_uses
from .figures.steps import settle_figures
from .history import History, Stay, trace
from .identity.serials import BLANKS
from .identity.steps import find_identities
from .leftovers import question_leftovers
from .outcomes import find_outcomes
from .roles import AGES, FIGURES, NOTHING, ROLE_OF_FIELD, Holds, Side, field_key
from .shape.steps import find_shape
from .titles import heed_title

WRITTEN_ONCE = (Holds.AIRCRAFT, Holds.MSN, Holds.ENGINE, Holds.PART, Holds.POSITION, Holds.DATE)
# Losing one of these loses no life, so a layout that has no field for it simply leaves it out.
DISPENSABLE = (Holds.GROUP, Holds.NAME, Holds.REMARK, Holds.MODE, Holds.PLACE, Holds.NOTHING)
# A list of readings has little more than an aircraft, a date and its meters.
WIDEST_READINGS = 5
# A workbook may have a short list of operators or contracts beside its log.
LONGEST_SIDE_LIST = 10
# A unit that was fitted for longer than this has surely been used.
LONGEST_IDLE_DAYS = 30
ZERO_TSO = {
    "never": "The unit was never overhauled",
    "zero": "It has had no use since its overhaul",
}
NO_AGES = Question(
    "layout",
    "These removals have no age: no column gives a time since new, overhaul or install. Their "
    "lives can be worked out only from their installs. What is each row?",
    {
        LayoutName.REMOVALS: "A removal, whose install is imported too",
        LayoutName.CHANGES: "A change: the unit in that position was replaced by a new one",
    },
)


def map_log(
    sample: Sample, layouts: Mapping[str, Layout], chosen: str, pins: Mapping[SampleColumn, str]
) -> SheetMap | None:
    """Return the sample's mapping as a log, or None if it does not look like one.

    `chosen` is the layout that the planner asked for, and `pins` their choice for some columns.
    """
    draft = Draft(sample)
    draft.layout, draft.pinned = chosen, set(pins)
    for column, key in pins.items():
        role = ROLE_OF_FIELD.get(key, NOTHING)
        unit = role.unit or sample.answers.get(f"unit:{column.key}") or column.unit
        draft.assign(column, role._replace(unit=unit) if role.holds in FIGURES else role)
    claim_by_headers(draft)
    if chosen != LayoutName.READINGS:
        find_outcomes(draft)
    find_shape(draft)
    find_identities(draft)
    if not chosen and _is_readings(draft):
        draft.layout = LayoutName.READINGS
        draft.questions = [question for question in draft.questions if question.key != "layout"]
    elif not chosen and not _is_log(draft):
        return None
    history = trace(draft)
    settle_figures(draft, history)
    layout = layouts[draft.layout]
    keys = _fields(draft, layout, pins)
    question_leftovers(draft, history, known_uses(draft, history))
    _ask_what_is_missing(draft, chosen)
    _settle_zero_tso(draft, history)
    heed_title(draft, chosen)
    if remark := draft.one(Holds.REMARK):
        keys[remark] = "remark"
    return _as_mapping(draft, layout, {c: key for c, key in keys.items() if c in draft.roles})


def _is_readings(draft: Draft) -> bool:
    about_units = (Holds.SERIAL, Holds.PART, Holds.EVENT, Holds.REASON, Holds.POSITION)
    owned = draft.all(Holds.AIRCRAFT, Holds.MSN, Holds.ENGINE) or draft.aircraft
    measured = draft.all(*FIGURES) or any(measures_use(c.header) for c in draft.free(Kind.NUMBER))
    narrow = draft.free(Kind.NUMBER) and len(draft.sample.columns) <= WIDEST_READINGS
    measured = measured or narrow
    dates = draft.all(Holds.DATE)
    if not (owned and measured and len(dates) == 1) or draft.all(*about_units):
        return False
    # A list of operators or contracts has a date and a number too, but one row to a name.
    owners = draft.owners(Holds.METER) or draft.owners(Holds.ENGINE_METER) or []
    return dates[0].header.understood or len(set(owners)) < len(owners)


def _is_log(draft: Draft) -> bool:
    """Return whether the sheet records units, as a parts list or a list of contracts does not."""
    dated = bool(draft.all(Holds.DATE) or draft.free(Kind.DATE))
    parts = bool(draft.all(Holds.PART) or draft.sample.answers.get("part"))
    named = [c for c in draft.all(Holds.SERIAL) if c.header.has(Tag.SERIAL) or c in draft.pinned]
    reason = draft.one(Holds.REASON)
    if named:
        said = reason is not None and reason.header.has(Tag.REASON, Tag.OFF)
        return any((dated, parts, said, draft.all(Holds.AIRCRAFT)))
    outcome = bool(draft.all(Holds.EVENT, Holds.REASON))
    on_aircraft = outcome and draft.all(Holds.AIRCRAFT)
    about_units = draft.all(*AGES) or on_aircraft
    if parts and about_units:
        return True
    names = draft.all(Holds.SERIAL, Holds.AIRCRAFT) or list(draft.doubts)
    ages = [c for c in draft.free(Kind.NUMBER) if measures_use(c.header)]
    if not dated:
        return bool(draft.all(Holds.SERIAL) and draft.all(Holds.AIRCRAFT))
    if names:
        return bool(parts or outcome or draft.all(Holds.SERIAL) or _has_history(draft))
    like_a_life_table = bool(ages) and not parts
    return outcome and not like_a_life_table


def _has_history(draft: Draft) -> bool:
    """Return whether dated rows that name no unit could still be events."""
    return len(draft.rows) > LONGEST_SIDE_LIST or bool(draft.all(Holds.POSITION, *FIGURES))


def _fields(
    draft: Draft, layout: Layout, pins: Mapping[SampleColumn, str]
) -> dict[SampleColumn, str]:
    """Return each column's field. A column that gets none, or one already taken, is freed."""
    known = {field.key for field in layout.fields}
    keys: dict[SampleColumn, str] = {}
    slots: dict[tuple[str, str], SampleColumn] = {}

    def surest_first(column: SampleColumn) -> tuple[bool, bool, bool, int]:
        return column not in pins, not column.values, not column.header.understood, column.index

    for column in sorted(draft.roles, key=surest_first):
        role = draft.roles[column]
        key = pins[column] if pins.get(column) in known else field_key(layout.name, role)
        slot = key, role.unit if role.holds in AGES else ""
        if key not in known:
            if role.holds in DISPENSABLE or pins.get(column) == IGNORE:
                draft.ignore(column)
            else:
                draft.release(column)
        elif rival := slots.get(slot):
            draft.release(column)
            if role.holds in FIGURES and column.values and rival.texts != column.texts:
                draft.doubt(column, f"seems to hold what {rival.title} does, but differs from it")
        else:
            keys[column], slots[slot] = key, column
    return keys


def _ask_what_is_missing(draft: Draft, chosen: str) -> None:
    metered = any(column.values for column in draft.all(Holds.METER))
    if metered and not draft.owners(Holds.METER) and not draft.doubts:
        ask = "No column names the aircraft whose meter is given. Which aircraft is it?"
        draft.questions.append(Question("aircraft", ask))
    ageless = not any(column.values for column in draft.all(*AGES))
    if draft.layout == LayoutName.REMOVALS and ageless and not (chosen or draft.doubts):
        if draft.owners(Holds.METER) and draft.one(Holds.DATE):
            draft.questions.append(NO_AGES)
    elif not draft.all(*FIGURES) and draft.layout not in (LayoutName.READINGS, LayoutName.FINDINGS):
        draft.notes.append("No column gives an age or a meter, so ages need aircraft readings.")


def _settle_zero_tso(draft: Draft, history: History) -> None:
    """Some systems give a unit that was never overhauled a TSO of 0, even as it comes off."""
    tso, tsi = draft.one(Holds.TSO, Side.OFF), draft.one(Holds.TSI)
    if not tso or draft.layout == LayoutName.PRESENT_AGES or "zero:tso" in draft.sample.answers:
        return
    ended = [stay for stay in history.stays if stay.off is not None]
    zeros = [stay for stay in ended if at(tso, stay.off) == 0]
    flown = [stay for stay in zeros if _was_used(stay, tsi)]
    if len(flown) >= max(1, 0.5 * len(zeros)) and draft.one(Holds.TSN):
        draft.codes["zero:tso"] = "never"
    elif len(zeros) >= max(2, 0.2 * len(ended)) and draft.one(Holds.TSN) and not tsi:
        ask = f"What does a 0 under {tso.title} mean for a unit that is removed?"
        draft.questions.append(Question("zero:tso", ask, ZERO_TSO, tso.examples))


def _as_mapping(draft: Draft, layout: Layout, keys: Mapping[SampleColumn, str]) -> SheetMap:
    sample = draft.sample
    mapping = SheetMap(layout.name, sample.header_row, notes=draft.notes)
    mapping.columns = [keys.get(column, "") for column in sample.columns]
    mapping.units = [str(draft.roles[c].unit) if c in keys else "" for c in sample.columns]
    mapping.inferred = dict(draft.codes)
    if draft.aircraft:
        mapping.inferred["aircraft"] = draft.aircraft
    for column, key in keys.items():
        fills = draft.roles[column].holds in WRITTEN_ONCE and not key.endswith(("_on", "_off"))
        if fills and is_filled_down(draft, column):
            mapping.inferred[f"blank:{key}"] = "above"
        elif key == "part" and may_be_filled_down(draft, column):
            ask = f"What does an empty cell under {column.title} mean?"
            draft.questions.append(Question("blank:part", ask, BLANKS, column.examples))
    asked = [column_question(column, why, layout) for column, why in draft.doubts.items()]
    mapping.ask(*asked, *draft.questions)
    settle_factors(mapping, sample)
    return mapping


def _was_used(stay: Stay, tsi: SampleColumn | None) -> bool:
    if tsi and at(tsi, stay.off):
        return True
    return (stay.days or 0) > LONGEST_IDLE_DAYS
