"""Which column holds remarks."""

from __future__ import annotations

import re

from ....terms import FAILURES
from ..cell_kinds import Kind
from ..codes import CONDITIONS, EVENTS, FINDINGS, REASONS, VALIDITY
from ..headers.words import Tag
from ..layout import LayoutName
from ..sample import SampleColumn
from .behaviour import determines
from .draft import Draft
from .outcomes import removal_meanings
from .roles import Holds, Role

PERSON = re.compile(r"(\w\. ?)+[\w'-]+|[\w'-]+,? (\w\.)+|[A-Z][a-z]+,? [A-Z][a-z]+")
MOST_CODES = 8
WITHOUT_REMOVALS = (
    LayoutName.PRESENT_AGES,
    LayoutName.INSTALLS,
    LayoutName.FINDINGS,
    LayoutName.READINGS,
)
CODES = (REASONS, FINDINGS, VALIDITY, CONDITIONS, EVENTS)


def find_remarks(draft: Draft) -> None:
    """Remarks are searched for words such as "void", so the likeliest column of them is kept."""
    columns = [c for c in draft.free(Kind.TEXT, Kind.EMPTY) if c.header.has(Tag.REMARK)]
    columns += [c for c in draft.all(Holds.NAME) if _describes_the_row(draft, c)]
    columns += [c for c in draft.free(Kind.TEXT) if not c.header.tags and _is_prose(draft, c)]
    if not columns or draft.one(Holds.REMARK) or draft.layout == LayoutName.READINGS:
        return
    lacks_reason = not draft.one(Holds.REASON) and draft.layout not in WITHOUT_REMOVALS
    if columns[0].header.has(Tag.REMARK, Tag.NAME) or not lacks_reason:
        draft.assign(columns[0], Role(Holds.REMARK))


def _describes_the_row(draft: Draft, column: SampleColumn) -> bool:
    """Return whether a "Description" has words for what happened, and so names no part."""
    parts = [part or "?" for part in draft.names(Holds.PART)]
    if column in draft.pinned or determines(parts, column.names):
        return False
    return any(REASONS.mentioned(text) for text in column.values)


def _is_prose(draft: Draft, column: SampleColumn) -> bool:
    """Return whether a column holds remarks: phrases, on rows of any kind, or on only some."""
    words = [len(text.split()) for text in column.values]
    if any(PERSON.fullmatch(text) for text in column.values):
        return False
    if len(words) > MOST_CODES and sum(count > 2 for count in words) >= 0.4 * len(words):
        return True
    reasons = removal_meanings(draft)
    # A shop's findings stand beside failures, and a code is on nearly every row that could have it.
    elsewhere = any(column.texts[row] and reasons[row] not in FAILURES for row in draft.rows)
    sparse = column.values.total() < 0.7 * len(column.texts)
    gaps = any(not column.texts[row] for row in draft.rows if reasons[row] in FAILURES)
    phrases = 2 * sum(count > 1 for count in words) > len(words)
    known = max(column.share_known(vocabulary) for vocabulary in CODES)
    unlike_findings = elsewhere or gaps
    like_remarks = phrases and sparse and unlike_findings
    return like_remarks and known == 0
