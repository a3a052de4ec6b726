"""The grade that a part's attributes suggest (Ko's rules)."""

from dataclasses import dataclass

from .models import Part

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
