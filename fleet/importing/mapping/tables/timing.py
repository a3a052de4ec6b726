"""When a row's units failed or were last seen, where the figure written is not that age."""

from __future__ import annotations

import re
from enum import StrEnum, auto
from functools import lru_cache
from itertools import pairwise

from ...problems import Question
from ..vocabulary import folded
from .claims import plain_text
from .numbers import span_in
from .states import STATES
from .table import Table
from .totals import key_of


class When(StrEnum):
    AT_AGE = auto()
    SINCE_PREVIOUS = auto()
    ANY_TIME = auto()


FAILED_WHEN, OPEN = "failed_when", "open"
WHEN_LABELS = {
    When.SINCE_PREVIOUS.value: "Since the previous age: the same units were inspected each time",
    When.ANY_TIME.value: "At any time before: each unit was inspected once",
    When.AT_AGE.value: "At exactly that age",
}
END_LABELS = {OPEN: "No limit: the units had not failed", "limit": "They failed before that age"}
INSPECTION = re.compile(r"inspec|(?<![a-z])(findings?|insp|nd[it])(?![a-z])|검사")
# "Hours since inspection" is not the age at one.
OTHER_INSPECTION = re.compile("since|last|next|after|prev|후")


@lru_cache(maxsize=256)
def names_a_finding(header: str) -> bool:
    """Return whether "failed" under the header was found at the age, and happened before."""
    return bool(INSPECTION.search(folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))))


def settle_open_ends(table: Table) -> None:
    """Take an upper limit of -1 or 999999 for no limit, and ask about any other far outlier."""
    lower, upper = table.holder("lower"), table.holder("upper")
    if not (lower and upper and upper.figures):
        return
    top = max(upper.figures)
    rest = max((n for n in (*lower.figures, *upper.figures) if n < top), default=0)
    nines = bool(re.fullmatch("9{3,}", f"{top // 1:.0f}"))
    ends = [-1.0] if -1 in upper.figures else []
    if nines and top > 5 * rest > 0:
        ends.append(top)
    elif (nines or top > 50 * rest > 0) and key_of("upper", top) not in table.sample.answers:
        text = f"What does {top:.0f} mean under {upper.title}?"
        table.questions.append(Question(key_of("upper", top), text, END_LABELS))
    for end in ends:
        table.inferred[key_of("upper", end)] = OPEN
        if key_of("upper", end) not in table.sample.answers:
            table.notes.append(f"Under {upper.title}, {end:.0f} was taken as no limit: a survivor.")


def settle_inspections(table: Table) -> None:
    """Keep failures that were counted at an inspection from passing for exact ones."""
    age, state = table.holder("age"), table.holder("state")
    if not age or table.holder("inspected"):
        return
    failures, survivors = table.holder("failures"), table.holder("survivors")
    named = plain_text(age.header)
    inspected = names_a_finding(age.header.text) and not OTHER_INSPECTION.search(named)
    if state and (
        names_a_finding(state.header.text) or "failure" not in state.meanings(STATES, "state")
    ):
        inspected = False
    cracked = failures and re.search("crack|균열", plain_text(failures.header))
    when = table.sample.answers.get(FAILED_WHEN)
    one_by_one = inspected and state and not table.columns_of("count", "failures")
    both_findings = cracked and survivors and "crack" in plain_text(survivors.header)
    if not when and table.holder("failed_so_far"):
        when = table.inferred[FAILED_WHEN] = When.SINCE_PREVIOUS.value
        table.notes.append("Each rise in the running total failed since the previous age.")
    elif not when and (one_by_one or both_findings):
        table.inferred[FAILED_WHEN] = When.ANY_TIME.value
        table.notes.append("A unit found failed at an inspection failed at some time before it.")
    elif when not in WHEN_LABELS and (when or inspected or cracked):
        text = "The failures seem to have been found at inspections. When did they happen?"
        table.questions.append(Question(FAILED_WHEN, text, WHEN_LABELS))
    if when == When.SINCE_PREVIOUS and table.sample.whole and not table.holder("group"):
        for before, after in pairwise([0, *sorted(set(age.figures))]):
            table.inferred[key_of("previous", after)] = f"{before:f}"


def note_survivors_in_classes(table: Table) -> None:
    lower, upper, span = map(table.holder, ("lower", "upper", "span"))
    if lower and upper:
        limits = list(zip(lower.numbers, upper.numbers, strict=True))
    elif span:
        limits = [span_in(text) or (None, None) for text in span.texts]
    else:
        return
    state, survivors = table.holder("state"), table.holder("survivors")
    if survivors:
        sound = list(map(bool, survivors.numbers))
    elif state:
        sound = [meaning == "survivor" for meaning in state.meanings(STATES, "state")]
    else:
        return
    rows = zip(limits, sound, strict=True)
    if any(left and a is not None and b and a < b < float("inf") for (a, b), left in rows):
        table.notes.append(
            "Survivors that left between two ages are placed at the lower one, "
            "the last at which they are known to have been sound."
        )
