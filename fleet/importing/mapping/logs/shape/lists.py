"""Whether a plain list is of removals, of installs or of units in service."""

from __future__ import annotations

from ....problems import Question
from ...cell_kinds import Kind
from ...codes import PLACES, Word
from ...headers.parsing import parse_header
from ...headers.words import Tag
from ...layout import LayoutName
from ..claims import measures_use, side_of
from ..draft import Draft
from ..history import row_days
from ..roles import AGES, FIGURES, Holds, Side
from ..titles import reason_in_title

ONE_DATE_LAYOUTS = {
    LayoutName.REMOVALS: "A removal",
    LayoutName.INSTALLS: "An install",
    LayoutName.PRESENT_AGES: "A unit in service, with its present age",
}


def kind_of_list(draft: Draft) -> str:
    """Return the layout of a sheet with one serial and at most one date to a row."""
    roles = [role for column, role in draft.roles.items() if column.values]
    held = {role.holds for role in roles}
    title = parse_header(draft.sample.sheet.name)
    dates = {role.side for role in roles if role.holds == Holds.DATE}
    figures = {role.side for role in roles if role.holds in FIGURES}
    figures |= {side_of(c.header) for c in draft.free(Kind.NUMBER) if measures_use(c.header)}
    serials = {role.side for role in roles if role.holds == Holds.SERIAL}
    place = draft.one(Holds.PLACE)
    removed = bool(place and Word.REMOVED in place.meanings(PLACES, "place"))
    ended = Holds.REASON in held or removed or Side.OFF in dates | figures | serials
    if ended or title.has(Tag.OFF, Tag.FAILURE) or reason_in_title(draft):
        return LayoutName.PERIODS if Side.ON in dates | figures else LayoutName.REMOVALS
    about_now = Side.NOW in dates | figures or title.has(Tag.NOW)
    if about_now or place or Holds.TSI in held:
        if Side.ON in figures:
            return LayoutName.PERIODS
        titled = title.has(Tag.NOW, Tag.ON, Tag.AGE, Tag.TSI)
        in_service = titled or Side.NOW in figures or place
        if Side.ANY not in dates or in_service or _has_one_day(draft):
            return LayoutName.PRESENT_AGES
    ages = [number for column in draft.all(*AGES) for number in column.figures]
    fresh = ages.count(0) >= 0.25 * len(ages)
    stocktaking = Side.ON not in dates and _has_one_day(draft) and not fresh
    if not dates or stocktaking:
        return LayoutName.PRESENT_AGES
    if Side.ON in figures | serials or Holds.CONDITION in held:
        return LayoutName.INSTALLS
    said_on = Side.ON in dates or title.has(Tag.ON)
    like_installs = fresh or bool({"installs", "installations"} & set(title.words))
    if said_on and like_installs:
        return LayoutName.INSTALLS
    ask = "Nothing says what happened on these dates. What is each row?"
    draft.questions.append(Question("layout", ask, dict(ONE_DATE_LAYOUTS.items())))
    return LayoutName.INSTALLS if Side.ON in dates else LayoutName.REMOVALS


def _has_one_day(draft: Draft) -> bool:
    """Return whether the rows were all noted on one day, or on one day for each aircraft."""
    owners = draft.owners(Holds.METER) or [""] * draft.sample.size
    days = set(zip(owners, row_days(draft), strict=True))
    dated = bool(draft.all(Holds.DATE))
    return dated and len(days) == len(set(owners)) <= 0.8 * len(draft.rows)
