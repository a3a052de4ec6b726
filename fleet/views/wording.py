"""The sentences on the fleet's pages that depend on the data."""

from collections.abc import Iterable
from typing import Any

from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils.html import format_html, format_html_join

from relweb.core.templatetags.display import plain

from ..grading import Suggestion
from ..importing.preview.figures import counted, stored_figures
from ..ledger.identity.unnamed import UNNAMED
from ..ledger.types import Note
from ..models import Aircraft, Engine, Event, Part, Upload

MOST_NAMES = 12
# An aircraft or engine, a unit, and the summary of its meter in that unit.
AircraftMeter = tuple[Aircraft | Engine, str, dict[str, Any]]


def event_kind(event: Event) -> str:
    kind = event.get_kind_display()
    return f"{kind} (voided)" if event.voided else kind


def event_summary(event: Event) -> str:
    text = event.get_kind_display()
    if event.installed_on:
        text += f", installed {plain(event.installed_on)}"
    if event.voided:
        text += " (voided)"
    return text


def event_reason(event: Event) -> str:
    reason = event.get_reason_display()
    return f"{reason}: {event.mode}" if event.mode else reason


def note_on_serial(note: Note, serial: str) -> str:
    """Return a finding's message, which names its serial if that is not the page's own."""
    if note.serial == serial:
        return note.message
    name = note.serial if note.serial.startswith(UNNAMED) else f"Serial {note.serial}"
    return f"{name}: {note.message}"


def aircraft_identity(aircraft: Aircraft) -> str:
    if not aircraft.msn:
        return ""
    former = ", ".join(other.tail for other in aircraft.formerly.all())
    return f"MSN {aircraft.msn}. Also on record as {former}." if former else f"MSN {aircraft.msn}."


def no_match(text: str) -> str:
    if text:
        return f"No part, serial, tail or engine contains “{text}”. Try fewer characters."
    return "Type a part number, name, serial, tail or engine in the search box."


def suggested_grade(suggestion: Suggestion | None) -> str:
    if suggestion is None:
        return "Say what the part does to get a suggested grade."
    text = format_html(
        "Suggested: <strong>grade {}</strong> ({}).", suggestion.grade, suggestion.reason.lower()
    )
    if not suggestion.downgrade:
        return text
    return format_html(
        "{} Grade 3 may be accepted instead, with a written reason, because {}.",
        text,
        suggestion.downgrade,
    )


def backward_meters(meters: Iterable[AircraftMeter]) -> str:
    """Return a link to each meter's first reading that is out of order, with their number."""
    rows = (
        (reverse("event", args=[meter["suspects"][0]]), aircraft, len(meter["suspects"]), unit)
        for aircraft, unit, meter in meters
    )
    return format_html_join(", ", '<a href="{}">{}</a> ({}, {})', rows)


def stale_meters(meters: Iterable[AircraftMeter]) -> str:
    """Return a link to each meter's aircraft, with the date of its last reading."""
    rows = (
        (aircraft.get_absolute_url(), aircraft, unit, meter["date"] or "none")
        for aircraft, unit, meter in meters
    )
    return format_html_join(", ", '<a href="{}">{}</a> ({}, {})', rows)


def part_links(parts: Iterable[Part]) -> str:
    rows = ((part.get_absolute_url(), part.number) for part in parts)
    return format_html_join(", ", '<a href="{}">{}</a>', rows)


def upload_headline(upload: Upload, questions: int) -> str:
    """Return what has happened to a checked file, or what will."""
    report = upload.report
    accepted, rows = plain(report["accepted"]), plain(report["rows"])
    added = counted(report["factors_added"], "stored event") if report.get("factors_added") else ""
    if upload.state == Upload.State.STORED:
        text = f"Stored {accepted} of {rows} rows"
        return f"{text}, and gave factors to {added}." if added else f"{text}."
    if report.get("imported_again"):
        return "This file was imported again, and its new reading stands in place of this one."
    if upload.state == Upload.State.UNDONE:
        removed, kept = report["undone"]["removed"], report["undone"]["kept"]
        text = f"This import was undone: {plain(removed)} events removed"
        if kept:
            text += f", and {plain(kept)} kept because a later file or a correction rests on them"
        if lost := report["undone"].get("lost_factors"):
            text += f". The factors that it added were taken off {plain(lost)} events"
        return f"{text}."
    if upload.state != Upload.State.CHECKED:
        return f"{upload.get_state_display()}. No event was stored."
    if report["blocked"]:
        return report["blocked"]
    if questions:
        return f"Before this file can be read, it needs {questions} answer{pluralize(questions)}."
    if report["life_table"]:
        return f"This is a life table with {accepted} usable rows."
    text = f"{accepted} of {rows} rows will be stored"
    if added:
        text += f", and {added} will be given factors"
    return f"{text}. Nothing is stored yet."


def upload_tone(upload: Upload, questions: int) -> str:
    """Return the style of the card that holds the headline."""
    if upload.state == Upload.State.STORED:
        return "good"
    if upload.state != Upload.State.CHECKED:
        return "idle"
    if upload.report["blocked"] or questions or upload.report["rejected"]:
        return "warn"
    if any(part.warnings for part in stored_figures(upload.report)):
        return "warn"
    return ""


def sheet_counts(editor: dict[str, Any]) -> str:
    report = editor["report"]
    if not editor["layout"]:
        return f"{report['name']}: left out."
    return (
        f"{report['name']}: {plain(report['accepted'])} accepted, "
        f"{plain(report['duplicates'])} duplicate, {plain(report['rejected'])} rejected."
    )


def sheet_heading(editor: dict[str, Any]) -> str:
    report, layout, profile = editor["report"], editor["layout"], editor["mapping"].profile
    text = f"Sheet {report['name']}" if report["name"] else "How the file is read"
    if layout:
        text += f": {layout.label.lower()}, {plain(report['rows'])} rows"
    else:
        text += ": left out"
    if profile:
        text += f" (profile “{profile}”)"
    return text


def first_few(names: list[str]) -> str:
    text = ", ".join(names[:MOST_NAMES])
    return f"{text}, …" if len(names) > MOST_NAMES else text


def problem_groups(groups: list[dict[str, Any]], sheet_names: list[str]) -> list[dict[str, Any]]:
    """Return a report's groups of problems, with each example as a line of text."""
    return [
        group | {"examples": [_problem(example, sheet_names) for example in group["examples"]]}
        for group in groups
    ]


def _problem(problem: dict[str, Any], sheet_names: list[str]) -> str:
    sheet = sheet_names[problem["sheet"]]
    place = f"{sheet}, row {problem['row']}" if sheet else f"Row {problem['row']}"
    return f"{place}: {problem['detail']}" if problem["detail"] else place
