"""The sentences of the fleet review, a part's page and its monitoring."""

from typing import NamedTuple

from django.template import Context
from django.template.defaultfilters import capfirst, pluralize
from django.utils.html import format_html

from fleet.models import IntervalChange
from relweb.core.models import Job
from relweb.core.templatetags.display import chance, number, plain, term

from ...engine.decisions.alert_levels import RateChange
from ...engine.decisions.verdict import Basis
from ...studies.models import Study
from ...studies.presenting import verdict_badge
from ..ages import Ages
from ..badges import Badge
from ..models import Verdict
from .monitoring import Monitor

# A change of rate with a p below this is called more than chance.
SIGNIFICANCE = 0.05


class Summary(NamedTuple):
    """The sentence at the top of a page, and the tone of its card."""

    tone: str
    sentence: str


def standing(verdict: Verdict) -> Badge:
    """The verdict's badge. An outdated one shows neither its verdict nor its figures."""
    if not verdict.current:
        asked = verdict.requested == verdict.part.revision
        if asked and verdict.job and verdict.job.state in (Job.State.FAILED, Job.State.CANCELLED):
            return Badge("warn", "Review failed")
        return Badge("idle", "Being reviewed")
    if not verdict.action:
        return Badge("idle", f"No {' or '.join(verdict.part.lacks)}")
    return Badge(*verdict_badge(verdict.action, verdict.meets_target, verdict.alert, verdict.basis))


def notes(verdict: Verdict) -> str:
    """What else a planner should know of a verdict in the fleet's list."""
    if not verdict.current:
        return ""
    found = []
    first_due = verdict.part.first_due
    if first_due and verdict.first_interval and verdict.first_interval < first_due:
        found.append("first inspection too late")
    if verdict.meets_target is False:
        found.append("the advised interval misses the target")
    if verdict.unproven_extension:
        found.append("the extension in force is not proven")
    if verdict.rate_alert:
        found.append("removal rate alert")
    if verdict.choices:
        found.append("planner's choices")
    if verdict.basis == Basis.ASSUMED:
        found.append("on an assumed distribution")
    if verdict.warnings:
        found.append(f"{verdict.warnings} warning{pluralize(verdict.warnings)}")
    if verdict.before_upgrade:
        found.append(f"before the upgrade: “{verdict.before_upgrade}”")
    return capfirst("; ".join(found))


def fleet_summary(
    total: int, pending: int, missing_target: int, meeting_target: int, unjudged: int
) -> Summary:
    if not total:
        return Summary("idle", "There are no parts yet.")
    if missing_target:
        # "2 of 881" would be a comfort if only those two had been judged.
        judged = max(total - unjudged, missing_target)
        parts = f"{plain(missing_target)} of {plain(judged)} part{pluralize(judged)}"
        if unjudged:
            parts += " with a verdict"
        verb = "misses its" if missing_target == 1 else "miss their"
        return Summary("bad", f"{parts} {verb} reliability target.")
    if pending:
        return Summary("idle", "The fleet is being reviewed.")
    if meeting_target:
        return Summary("", "No part with a verdict misses its target.")
    return Summary("", "No part has a verdict yet.")


def miss(change: IntervalChange, extension: bool) -> str:
    """That the records miss the target at a changed interval, with the figures if they show it."""
    part, verdict = change.part, change.part.verdict
    what = "extension" if extension else "change"
    ages = _ages(Ages.of(change), part.symbol)
    text = f"{part} misses its target after the {what} to {ages} on {plain(change.effective)}."
    # A group or the first inspection can miss while the fleet's figure does not.
    if part.grade and verdict.reliability is not None and verdict.reliability < part.grade.target:
        target = chance(part.grade.target)
        text += f" Its reliability is {chance(verdict.reliability)}, against a target of {target}."
    return text


def way_back(ages: Ages, unit: str) -> str:
    return f"Draft the way back to {_ages(ages, unit)}"


def _ages(ages: Ages, unit: str) -> str:
    first = f" (first at {plain(ages.first)} {unit})" if ages.first_interval else ""
    return f"{plain(ages.interval)} {unit}{first}"


def lives_summary(failures: int, survivors: int, set_aside: int) -> str:
    """HTML that counts a part's lives."""
    counts = format_html(
        "{} failure{} and {} {}{}",
        plain(failures),
        pluralize(failures),
        plain(survivors),
        term(Context(), "survivor"),
        pluralize(survivors),
    )
    if set_aside:
        return format_html(
            "{}; {} more {}.", counts, plain(set_aside), term(Context(), "set aside")
        )
    return format_html("{}.", counts)


def history_entry(change: IntervalChange, unit: str) -> str:
    """HTML that says what interval was set, from when and by whom."""
    when = f" from {plain(change.effective)}"
    if change.first_interval:
        when = f", first at {plain(change.first_interval)} {unit},{when}"
    if not change.applied:
        when += " (held, not in force)" if change.proposal.held else " (not yet in force)"
    return format_html(
        "<strong>{} {}</strong>{}: {}.", plain(change.interval), unit, when, _origin(change)
    )


def _origin(change: IntervalChange) -> str:
    proposal = getattr(change, "proposal", None)
    if not proposal:
        return f"set by {change.user or 'the system'}"
    return format_html(
        'proposed by {} and approved by {}, on <a href="{}">the evidence of proposal {}</a>',
        proposal.author,
        change.user,
        proposal.get_absolute_url(),
        proposal.pk,
    )


def study_entry(study: Study) -> str:
    """HTML that links to a study, and says who made it and what it found."""
    family = study.choices.get("family")
    chosen = f" ({capfirst(family)})" if family else ""
    finding = ", outdated" if study.outdated else f": {study.headline}"
    link = format_html('<a href="{}">Study {}</a>', study.get_absolute_url(), study.pk)
    return format_html("{}{} by {}{}", link, chosen, study.user, finding)


def monitoring_summary(monitor: Monitor) -> Summary:
    if monitor.alerts:
        months = " and ".join(monitor.alerts)
        return Summary("bad", f"Unscheduled removals were above the alert level in {months}.")
    if monitor.judged:
        return Summary(
            "",
            "Unscheduled removals were within the alert level in the last three months on record.",
        )
    if monitor.months.size:
        return Summary("", "There are too few months on record to set an alert level.")
    return Summary(
        "idle", "The records do not say when the units were used, so there is no monthly rate."
    )


def effect_of_change(change: IntervalChange, rates: RateChange | None, unit: str) -> str:
    what = f"{plain(change.previous)} to {plain(change.interval)} {unit}"
    when = plain(change.effective)
    if not rates:
        return f"{what} on {when}: there are no records on both sides yet."
    finding = "That is more than chance" if rates.p < SIGNIFICANCE else "That could be chance"
    return (
        f"{what} on {when}: {number(rates.before, 3)} before and {number(rates.after, 3)} after, "
        f"per 1,000 {unit}. {finding} (p = {number(rates.p, 2)})."
    )
