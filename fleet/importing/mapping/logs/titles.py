"""What a sheet's name says about all of its rows."""

from __future__ import annotations

import re

from ....terms import Reason
from ...problems import Question, quoted
from ..codes import REASONS, Word
from ..sheet_map import LEAVE_OUT
from ..vocabulary import folded
from .draft import Draft
from .roles import Holds

NOT_RECORDS = re.compile(
    r"\b(examples?|samples?|templates?|demo|dummy|draft|forecast|backup|obsolete|superseded|"
    r"beispiel|vorlage|exemple|ejemplo|plantilla|exemplo|esempio)\b|예시|양식|示例|пример"
)
SET_APART = "The sheet's name suggests rows that never happened"


def reason_in_title(draft: Draft) -> str:
    """Return the reason for removal that a name such as "Unscheduled" gives, or ""."""
    title = re.sub(r"(?i)removals|list|log", " ", draft.sample.sheet.name)
    meaning = REASONS.meaning(title, "") if len(title.strip()) > 1 else None
    return meaning if meaning in (Reason.FAILURE, Reason.SCHEDULED) else ""


def heed_title(draft: Draft, chosen: str) -> None:
    """Take a missing reason from the sheet's name, and ask before reading a sheet of examples."""
    title = draft.sample.sheet.name
    if not draft.one(Holds.REASON) and (reason := reason_in_title(draft)):
        draft.codes["reason:"] = reason
        draft.notes.append(f"The reason for removal was taken from the name {quoted(title)}.")
    cancelled = any(meaning == Word.VOID for _, meaning in REASONS.mentioned(title))
    if not chosen and (cancelled or NOT_RECORDS.search(folded(title))):
        options = {LEAVE_OUT: "Leave the sheet out", draft.layout: "They are real records"}
        draft.questions = [question for question in draft.questions if question.key != "layout"]
        draft.questions.append(
            Question("layout", f"{SET_APART}: {quoted(title)}. What are they?", options)
        )
