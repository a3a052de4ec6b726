"""The sentences and badges of levels and alerts."""

from __future__ import annotations

from fleet.terms import Reason

from ...engine.wording.numbers import counted, figure, listed
from ...reviews.badges import Badge
from .judging import Judged, Standing
from .models import Alert, Level, LevelSet
from .months import month_of, name_of, this_month
from .removals import Removal

STANDINGS = {
    Standing.OVER: Badge("bad", "Over"),
    Standing.WITHIN: Badge("fine", "Within"),
    Standing.UNJUDGED: Badge("unsure", "Cannot be judged"),
    Standing.NO_RATE: Badge("idle", "Incomplete"),
    Standing.NO_LEVEL: Badge("idle", "No level"),
}


def months_named(keys: list[str]) -> str:
    return listed([name_of(month_of(key)) for key in keys])


def method_of(row: Level | LevelSet) -> str:
    if row.method == "multiple":
        return f"{row.factor:g} times the mean"
    if row.method == "sigma":
        return f"Mean plus {row.factor:g} standard deviations"
    return row.get_method_display()


def alert_badge(alert: Alert) -> Badge:
    if alert.closed:
        return Badge("good", "Closed")
    if alert.ready:
        return Badge("fine", "With the reviewers")
    return Badge("bad", "Open") if alert.owner_id else Badge("bad", "Open, no owner")


def alert_sentence(alert: Alert) -> str:
    removals = counted(alert.removals, "unscheduled removal")
    return (
        f"{alert.name} had {removals} in {name_of(alert.month)}, "
        f"where its level allowed {alert.allowed:,}."
    )


def alert_notes(alert: Alert, judged: list[Judged]) -> list[str]:
    """Return what a reader should know beside the figures that opened an alert."""
    notes = []
    if alert.use is None:
        notes.append(
            "It opened before the month's records were complete, "
            "because that is too many even for the busiest month of the baseline."
        )
    now = next((one.tally for one in judged if one.tally.month == alert.month), None)
    if now and now.unscheduled != alert.removals:
        notes.append(f"The records now have {counted(now.unscheduled, 'removal')} in that month.")
    if len(alert.months) > 1:
        notes.append(f"The months of this alert are {months_named(alert.months)}.")
    if alert.corrected:
        notes.append(
            f"The records have changed, and no longer put {months_named(alert.corrected)} over "
            "the level. The alert stays on record, and only a reviewer can close it."
        )
    return notes


def unscreened(removals: list[Removal]) -> str:
    """Return why "What differs" may miss an alert's cause, or "" if it sees all the removals."""
    unseen = sum(
        one.counted.reason == Reason.NO_FAULT_FOUND and not one.part.unscheduled_is_failure
        for one in removals
    )
    if not unseen:
        return ""
    return (
        f"No fault was found in {unseen:,} of this alert's {counted(len(removals), 'removal')}. "
        '"What differs" compares failures only, so it cannot show a cause of those. Look below '
        "for an aircraft, a position or a serial that repeats, or set the part to count "
        "no-fault-found removals as failures."
    )


def level_badge(level: Level) -> Badge:
    if level.problem:
        return Badge("idle", "No level")
    if not (level.first and level.last):
        return Badge("idle", "Not approved")
    if level.first > level.last:
        return Badge("idle", "Never in force")
    if level.first > this_month():
        return Badge("fine", "To come")
    if level.last < this_month():
        return Badge("idle", "Replaced") if level.renewed else Badge("bad", "Expired")
    if level.last == this_month() and not level.renewed:
        return Badge("warn", "Expires this month")
    return Badge("fine", "In force")


def level_sentence(level: Level) -> str:
    if level.rate is None:
        return level.problem
    return f"The level is {figure(level.rate, 3)} removals {level.per} in a month of usual use."


def level_notes(level: Level) -> list[str]:
    notes = [level.problem] if level.problem else []
    if level.higher:
        notes.append("Higher than the old level.")
    if level.kept:
        notes.append("The old level is kept, because a new one would be higher.")
    if level.rising:
        notes.append("The rate rose during the baseline.")
    if level.rate == 0:
        notes.append("The baseline has no removal, so any removal is over the level.")
    if level.unit_changed:
        notes.append("The part's life unit has changed, so it needs a new level.")
    if level.unjudged:
        notes.append(f"Too few records to judge {months_named(level.unjudged)}.")
    return notes


def set_sentence(chosen: LevelSet, counts: dict[str, int]) -> str:
    if not counts["levels"]:
        if counts["lacking"]:
            return "No level can be set, because there is too little history."
        return "The set has no level."
    sentence = f"{counted(counts['levels'], 'alert level')} from {name_of(chosen.starts)}."
    if counts["higher"] or counts["rising"]:
        return (
            f"{sentence} Look at those that are higher than before ({counts['higher']:,}) "
            f"and those whose baseline is rising ({counts['rising']:,})."
        )
    return f"{sentence} None is higher than before, and no baseline is rising."


def recent_standing(recent: list[Judged]) -> Badge:
    """Return the tone and the sentence for the latest months on record."""

    def named(standing: Standing) -> str:
        months = [name_of(one.tally.month) for one in recent if one.standing == standing]
        return listed(months) if months else ""

    if months := named(Standing.OVER):
        return Badge("bad", f"Unscheduled removals were above the alert level in {months}.")
    if months := named(Standing.UNJUDGED):
        return Badge("unsure", f"The records are too incomplete to judge the removals of {months}.")
    if recent[-1].standing == Standing.NO_LEVEL:
        return Badge("warn", f"No alert level is in force for {name_of(recent[-1].tally.month)}.")
    if months := named(Standing.WITHIN):
        return Badge("", f"Unscheduled removals were within the alert level in {months}.")
    return Badge("idle", "The records of the latest months are incomplete, so they have no rate.")
