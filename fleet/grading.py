"""The grade that a part's attributes suggest (Ko's rules), and when another needs a reason."""

from dataclasses import dataclass

from relweb.core.errors import Refused

from .models import Grade, Part

LABOUR_SHARE, COST_SHARE = 10.0, 5.0


@dataclass(frozen=True)
class Suggestion:
    """`downgrade` is why grade 3 may be accepted instead, for cost. It is never automatic."""

    grade: int
    reason: str
    downgrade: str = ""


def suggest(part: Part) -> Suggestion | None:
    if not part.duty:
        return None
    reason = part.get_duty_display()
    if part.duty == Part.Duty.NO_EFFECT:
        return Suggestion(3, reason)
    if part.duty == Part.Duty.OTHER:
        return Suggestion(2, reason)
    burdens = [
        f"{share:g}% of the check's {what}"
        for share, least, what in (
            (part.labour_share or 0, LABOUR_SHARE, "man-hours"),
            (part.cost_share or 0, COST_SHARE, "cost"),
        )
        if share >= least
    ]
    return Suggestion(1, reason, f"its task takes {' and '.join(burdens)}" if burdens else "")


def suggestion_in_words(part: Part) -> str:
    suggestion = suggest(part)
    return f"Grade {suggestion.grade}: {suggestion.reason.lower()}" if suggestion else ""


def grade_reason(old: Part, part: Part, reason: str) -> str | None:
    """Return why the part has its grade after an edit, or None if the edit does not bear on that.

    Raises Refused if the edit needs a reason and has none.
    """
    was, now = suggest(old), suggest(part)
    if not reason and was and (now is None or now.grade > was.grade):
        raise Refused(
            f"Its attributes suggested grade {was.grade}. Give a reason for changing what it does."
        )
    if old.grade_id == part.grade_id and not (part.grade and was != now):
        return None
    if reason:
        return reason
    if part.grade and now and part.grade.number != now.grade:
        if now.downgrade and part.grade.number == 3:
            raise Refused("Accepting the downgrade for cost needs a written reason.")
        raise Refused(f"Its attributes suggest grade {now.grade}. Give a reason for another.")
    if old.grade and (part.grade is None or now is None or _is_lower(part.grade, old.grade)):
        raise Refused("Give a reason for changing the grade.")
    return f"As suggested: {now.reason.lower()}." if now else ""


def _is_lower(new: Grade, old: Grade) -> bool:
    return new.number > old.number or new.target < old.target
