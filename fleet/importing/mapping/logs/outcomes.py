"""Which columns say what happened: the event, the reason, the shop's finding and the rest."""

from __future__ import annotations

from ....terms import FAILURES, EventKind, Place, Reason
from ..cell_kinds import Kind
from ..codes import CONDITIONS, EVENTS, FINDINGS, PLACES, REASONS, VALIDITY, Word
from ..headers.words import Tag
from ..sample import SampleColumn
from .claims import measures_use
from .draft import Draft
from .roles import Holds, Role, Side

PLANNED = (Reason.SCHEDULED, Word.OVERHAUL)
# A column with more different values than these holds something else.
MOST_REASONS = 30
MOST_RECORD_STATES = 6


def find_outcomes(draft: Draft) -> None:
    """Give roles to the coded columns, by their codes first and their headers second."""
    _find_void(draft)
    _find_event(draft)
    _find_condition(draft)
    _find_place(draft)
    _find_reason(draft)
    _find_finding(draft)
    _find_mode(draft)


def removal_meanings(draft: Draft) -> list[str]:
    """Return what each row's reason means, which is "" where that is not known."""
    column = draft.one(Holds.REASON)
    return column.meanings(REASONS, "reason") if column else [""] * draft.sample.size


def _coded(draft: Draft, holds: Holds) -> list[SampleColumn]:
    """Return the free columns that could hold codes, or none if a column already holds these."""
    if draft.one(holds):
        return []
    return [
        column
        for column in draft.free(Kind.TEXT, Kind.NUMBER, Kind.EMPTY)
        if _could_hold_codes(column)
    ]


def _find_void(draft: Draft) -> None:
    for column in _coded(draft, Holds.VOID):
        meanings = set(column.meanings(VALIDITY))
        others = [m for m in column.meanings(REASONS) + column.meanings(EVENTS) if m]
        if column.header.has(Tag.VOID):
            fits = column.header.only(Tag.VOID, Tag.STATUS)
        elif set(others) - {Word.VOID, Word.INSTALLED, Reason.CLEAR}:
            fits = False
        else:
            paperwork = column.share_known(VALIDITY) == 1 and column.share_known(REASONS) < 1
            marks_void = Word.VOID in meanings and len(column.values) <= MOST_RECORD_STATES
            fits = paperwork or marks_void
        if fits and not column.header.has(Tag.FINDING):
            draft.assign(column, Role(Holds.VOID))
            break
    if void := draft.one(Holds.VOID):
        states = void.meanings(VALIDITY, "void")
        draft.rows = [row for row in draft.rows if states[row] != Word.VOID]


def _find_event(draft: Draft) -> None:
    if len(draft.all(Holds.SERIAL)) > 1:
        return
    columns = _coded(draft, Holds.EVENT)
    for column in columns:
        kinds = set(column.meanings(EVENTS, "event"))
        named = column.header.has(Tag.EVENT, Tag.TYPE) and not column.header.has(Tag.REASON)
        named = named and "shop" not in column.header.words
        both = {EventKind.INSTALL, EventKind.REMOVE} <= kinds
        plain = kinds - {"", EventKind.OVERHAUL, EventKind.INSPECT, EventKind.SCRAP}
        known = column.share_known(EVENTS)
        only_events = known == 1 and column.header.only(Tag.EVENT, Tag.TYPE)
        event_codes = plain or only_events
        if named and event_codes:
            # "R" and "I" under "Type" may be anything, unless they are nearly all that is there.
            fits = known > 0.5 or EventKind.INSTALL in kinds or column.header.has(Tag.EVENT)
        else:
            fits = both and known > 0.7 and _installs_precede(draft, column)
        if fits and len(draft.all(Holds.DATE)) < 3 and not _is_periods(draft):
            draft.assign(column, Role(Holds.EVENT))
            return


def _is_periods(draft: Draft) -> bool:
    return {Side.ON, Side.OFF} <= {draft.roles[column].side for column in draft.all(Holds.DATE)}


def _installs_precede(draft: Draft, column: SampleColumn) -> bool:
    """Return whether "Installed" and "Removed" are events, and not where each unit is now."""
    serial = draft.one(Holds.SERIAL)
    if not serial:
        return not column.header.has(Tag.STATUS)
    kinds = column.meanings(EVENTS)
    on, off = (
        {serial.names[row] for row in draft.rows if kinds[row] == kind}
        for kind in (EventKind.INSTALL, EventKind.REMOVE)
    )
    return 2 * len(on & off) > len(off)


def _find_condition(draft: Draft) -> None:
    for column in _coded(draft, Holds.CONDITION):
        meanings = set(column.meanings(CONDITIONS))
        if column.header.has(Tag.OFF, Tag.WEAK_OFF, Tag.REASON, Tag.FINDING):
            continue
        named = column.header.has(Tag.CONDITION, Tag.ON, Tag.WEAK_ON)
        overhauled = named and Word.OVERHAULED in meanings
        telling = Word.NEW in meanings or overhauled
        if telling and column.share_known(CONDITIONS) >= 0.5:
            draft.assign(column, Role(Holds.CONDITION))
            return


def _find_place(draft: Draft) -> None:
    for column in _coded(draft, Holds.PLACE):
        known = column.share_known(PLACES)
        if column.header.has(Tag.REASON, Tag.FINDING) or _says_why(column):
            continue
        if column.is_flag and "active" in column.header.words and len(column.values) > 1:
            draft.doubt(column, "could mark the units in service, or the rows that stand")
            continue
        named = column.header.has(Tag.STATUS) or column.is_flag
        by_codes = known > 0.5 and Place.INSTALLED in column.meanings(PLACES)
        by_header = named and known > 0.3
        if by_codes or by_header:
            draft.assign(column, Role(Holds.PLACE))
            return


def _says_why(column: SampleColumn) -> bool:
    return bool(set(column.meanings(REASONS)) & {*FAILURES, *PLANNED, Reason.NO_FAULT_FOUND})


def _find_reason(draft: Draft) -> None:
    def rank(column: SampleColumn) -> tuple[bool, bool, bool, float]:
        header, meanings = column.header, set(column.meanings(REASONS))
        return (
            bool(column.values) or header.has(Tag.REASON, Tag.OFF),
            not header.has(Tag.FINDING, Tag.MODE),
            not meanings.isdisjoint(PLANNED),
            column.share_known(REASONS) + 0.1 * header.has(Tag.REASON),
        )

    def fits(column: SampleColumn) -> bool:
        header = column.header
        if header.has(Tag.REASON) and not header.has(Tag.FAILURE):
            return True
        if header.has(Tag.OFF) and header.has(Tag.TYPE, Tag.EVENT):
            return True
        if header.words == ("maintenance", "type") or header.only(Tag.FINDING, Tag.FAILURE):
            named = bool(header.tags - {Tag.NUMBER}) and not column.is_flag
            return named or _says_why(column)
        # A failure mode alone says nothing of the removals that were no failures.
        if header.has(Tag.MODE):
            others = set(column.meanings(REASONS)) - {"", *FAILURES}
            gives_reasons = not header.has(Tag.FAILURE) and _says_why(column)
            return bool(others) or gives_reasons
        if column.is_flag or "=" in header.text:
            return _says_why(column) and column.share_known(REASONS) > 0.5
        letters = max(map(len, column.values), default=0) < 2 and not header.has(Tag.TYPE)
        return _says_why(column) and column.share_known(REASONS) >= (1 if letters else 0.5)

    if columns := list(filter(fits, _coded(draft, Holds.REASON))):
        draft.assign(max(columns, key=rank), Role(Holds.REASON))


def _find_finding(draft: Draft) -> None:
    if not draft.one(Holds.REASON):
        return
    for column in _coded(draft, Holds.FINDING):
        header, meanings = column.header, set(column.meanings(FINDINGS))
        shown = Reason.NO_FAULT_FOUND in meanings and column.share_known(FINDINGS) >= 0.5
        other = header.has(Tag.REASON, Tag.MODE, Tag.CONDITION, Tag.STATUS)
        by_header = header.has(Tag.FINDING) and not header.has(Tag.REASON)
        by_codes = shown and not other
        if by_header or by_codes:
            draft.assign(column, Role(Holds.FINDING))
            return


def _find_mode(draft: Draft) -> None:
    """A second column of reasons gives the detail, as "leak" does beside "unscheduled"."""
    columns = [
        column
        for column in _coded(draft, Holds.MODE)
        if column.header.has(Tag.MODE, Tag.FAILURE, Tag.REASON)
        and not (column.is_flag or column.header.has(Tag.COUNT))
    ]
    if not columns:
        return
    column = max(columns, key=lambda c: (c.header.has(Tag.REASON), c.header.has(Tag.MODE)))
    reasons, details = removal_meanings(draft), column.meanings(REASONS)
    for row in draft.rows:
        planned_failure = reasons[row] in FAILURES and details[row] == Reason.SCHEDULED
        failed_to_plan = reasons[row] == Reason.SCHEDULED and details[row] in FAILURES
        second_reason = failed_to_plan and column.header.has(Tag.REASON)
        if planned_failure or second_reason:
            draft.doubt(column, "disagrees with the reason for some removals")
            return
    draft.assign(column, Role(Holds.MODE))


def _could_hold_codes(column: SampleColumn) -> bool:
    if column.header.has(Tag.REMARK):
        return False
    if column.kind == Kind.TEXT:
        return True
    return len(column.values) <= MOST_REASONS and not measures_use(column.header)
