"""Whether a list of serials with no aircraft and no ages holds a shop's findings."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ....terms import FAILURES, Reason
from ...problems import Question
from ..cell_kinds import Kind
from ..codes import EVENTS, FINDINGS, REASONS
from ..headers.words import Tag
from ..layout import Layout, LayoutName
from ..sample import Sample, SampleColumn
from ..sheet_map import IGNORE, LEAVE_OUT, SheetMap
from ..vocabulary import folded
from .claims import claim_by_headers, measures_use, side_of
from .draft import Draft
from .identity.tails import all_registrations
from .mapper import map_log
from .roles import NOTHING, ROLE_OF_FIELD, Holds, Side
from .titles import NOT_RECORDS

Pins = Mapping[SampleColumn, str]
# "Result" and "Outcome" also head a check on the aircraft, or a unit's state after its repair.
OF_A_SHOP = re.compile(r"finding|shop|teardown|strip|nff|confirm|justif|befund|hallazgo|constat")
NOTE = (
    "Each row was read as the shop's finding on that serial's last removal, so import the "
    "removals too. A confirmed fault that is dated after the unit was fitted again counts as a "
    "new failure."
)
WHAT_IS_A_ROW = (
    "These rows name no aircraft and give no age. They could be a shop's findings, or removals. "
    "What is each row?"
)


def map_findings(sample: Sample, layouts: Mapping[str, Layout], pins: Pins) -> SheetMap:
    """Return the sample's mapping as a shop's findings."""
    _, finding, dates = _claims(sample, pins)
    chosen = {finding: "finding"} if finding else {}
    # The earliest date is the least likely to fall after the unit was fitted again.
    first = next((c for c in dates if all(_is_no_later(c, other) for other in dates)), None)
    if first:
        chosen |= dict.fromkeys(dates, IGNORE) | {first: "date"}
    mapping = map_log(sample, layouts, LayoutName.FINDINGS, chosen | dict(pins))
    assert mapping
    mapping.notes.append(NOTE)
    return mapping


def findings_instead(
    log: SheetMap, sample: Sample, layouts: Mapping[str, Layout], pins: Pins
) -> SheetMap | None:
    """Return a mapping as findings, for a log that makes no sense as it is mapped."""
    lacking = layouts[log.layout].missing({*log.columns, *log.settled})
    if not (lacking or log.layout == LayoutName.PERIODS):
        return None
    draft, finding, dates = _claims(sample, pins)
    if not (finding and dates and _says_no_more(draft)):
        return None
    # A shop's "Date in" and "Date out" pass for a stay on an aircraft.
    visits = _is_of_a_shop(finding) and any("in" in column.header.words for column in dates)
    if not (lacking or visits):
        return None
    mapping = map_findings(sample, layouts, pins)
    if not lacking or mapping.questions or _could_be_removals(draft, finding, dates):
        options = {LayoutName.FINDINGS.value: "What the shop found in a unit that came off earlier"}
        if lacking:
            options[LayoutName.REMOVALS] = "A removal"
        else:
            options[LayoutName.PERIODS] = "A stay on an aircraft, with its removal"
        options[LEAVE_OUT] = "Neither: leave the sheet out"
        mapping.questions = []
        mapping.ask(Question("layout", WHAT_IS_A_ROW, options))
    return mapping


def _claims(sample: Sample, pins: Pins) -> tuple[Draft, SampleColumn | None, list[SampleColumn]]:
    """Return what the headers claim, the column of findings, and the dates that it may have."""
    draft = Draft(sample)
    draft.pinned = set(pins)
    for column, key in pins.items():
        draft.assign(column, ROLE_OF_FIELD.get(key, NOTHING))
    claim_by_headers(draft)
    dates = [column for column, key in pins.items() if key == "date"] or _date_columns(draft)
    return draft, draft.one(Holds.FINDING) or _finding_column(draft), dates


def _is_of_a_shop(column: SampleColumn) -> bool:
    return bool(OF_A_SHOP.search(folded(column.header.text))) and not column.header.has(Tag.REASON)


def _finding_column(draft: Draft) -> SampleColumn | None:
    columns = [
        column
        for column in draft.free(Kind.TEXT, Kind.NUMBER)
        if column.header.has(Tag.FINDING) or _has_verdicts(column)
    ]
    return max(
        columns, key=lambda c: (c.header.has(Tag.FINDING), c.share_known(FINDINGS)), default=None
    )


def _has_verdicts(column: SampleColumn) -> bool:
    return (
        Reason.NO_FAULT_FOUND in column.meanings(FINDINGS) and column.share_known(FINDINGS) >= 0.5
    )


def _date_columns(draft: Draft) -> list[SampleColumn]:
    free = [c for c in draft.sample.columns if c not in draft.pinned and c.values]
    dated = [c for c in free if c.kind == Kind.DATE or c in draft.all(Holds.DATE)]
    named = [c for c in dated if c.header.has(Tag.DATE, Tag.OFF) or "received" in c.header.words]
    others = {"manufacture", "manufactured", "dom", "warranty", "expiry", "due", "last"}
    return [c for c in named or dated if not (others & set(c.header.words) or _is_a_name(draft, c))]


def _is_a_name(draft: Draft, column: SampleColumn) -> bool:
    return column in draft.all(Holds.PART, Holds.SERIAL)


def _is_no_later(column: SampleColumn, other: SampleColumn) -> bool:
    return all(a <= b for a, b in zip(column.days, other.days, strict=True) if a and b)


def _says_no_more(draft: Draft) -> bool:
    """Return whether the rows name one serial, and nothing that a life could be measured by."""
    placed = draft.all(Holds.AIRCRAFT, Holds.MSN, Holds.ENGINE, Holds.POSITION)
    if len(draft.all(Holds.SERIAL)) != 1 or placed:
        return False
    for column in draft.sample.columns:
        header = column.header
        if column in draft.pinned or not column.values:
            continue
        aged = column.kind == Kind.NUMBER and measures_use(header) and not header.has(Tag.HARMLESS)
        events = header.has(Tag.EVENT, Tag.TYPE) and column.share_known(EVENTS) > 0.5
        if aged or events or header.has(Tag.ON):
            return False
    return True


def _could_be_removals(draft: Draft, finding: SampleColumn, dates: list[SampleColumn]) -> bool:
    sample, others = draft.sample, [c for c in draft.free(*Kind) if c.values and c is not finding]
    reasons = set(finding.meanings(REASONS)) - {"", *FAILURES, Reason.NO_FAULT_FOUND, Reason.CLEAR}
    return bool(
        not _is_of_a_shop(finding)
        or reasons - set(finding.meanings(FINDINGS))
        or all(side_of(column.header) == Side.OFF for column in dates)
        or any(c.header.has(Tag.REASON) or all_registrations(c) for c in others)
        or NOT_RECORDS.search(folded(sample.sheet.name))
    )
