"""Giving parts the ATA chapter that a log has for them. A log only fills a blank."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from relweb.core import audit, database
from relweb.core.models import User

from ...chapters import chapter_of, is_chapter
from ...models import Part, Upload
from ..layouts.reading import Reading
from ..problems import quoted
from .names import Names
from .parts_list import PartChanges

MOST_NAMED = 10
SYSTEM = "system or ATA chapter"


def plan(logs: Sequence[Reading], names: Names, listed: PartChanges) -> dict[int, str]:
    """Return a chapter by part id, and note on the first such log what was and was not taken."""
    logs = [log for log in logs if log.chapters]
    if not logs:
        return {}
    cells: dict[int, set[str]] = defaultdict(set)
    numbers: dict[int, str] = {}
    for log in logs:
        for number, texts in log.chapters.items():
            if pk := names.parts.get(number.upper()):
                cells[pk] |= texts
                numbers.setdefault(pk, number)
    systems = dict(Part.objects.values_list("pk", "system"))
    systems |= {pk: new["system"] for pk, new in listed.values.items() if "system" in new}
    chapters, mixed, overruled, doubtful = {}, [], [], set()
    for pk, texts in cells.items():
        doubtful |= {text for text in texts if not is_chapter(text)}
        found = sorted({chapter_of(text) for text in texts if is_chapter(text)})
        if system := systems.get(pk):
            if set(found) - {chapter_of(system)}:
                overruled.append(f"{numbers[pk]} ({quoted(system)}, not {' or '.join(found)})")
        elif len(found) > 1:
            mixed.append(f"{numbers[pk]} ({' or '.join(found)})")
        elif found:
            chapters[pk] = found[0]
    for words, items in (
        ("Parts that take their ATA chapter from the log", _taken(chapters, numbers)),
        ("Parts that get no chapter, because their rows disagree", mixed),
        ("Parts that keep the system or chapter that they have", overruled),
        ("Cells that were not read as an ATA chapter", [quoted(text) for text in doubtful]),
    ):
        if items:
            more = f", and {len(items) - MOST_NAMED:,} more" if len(items) > MOST_NAMED else ""
            logs[0].notes.append(f"{words}: {', '.join(sorted(items)[:MOST_NAMED])}{more}.")
    return chapters


def store(upload: Upload, chapters: dict[int, str], user: User | None) -> None:
    if not chapters:
        return
    blank = Part.objects.filter(system="").only("number", "name", "system").order_by("pk")
    changes = [(part, chapters[part.pk]) for part in blank if part.pk in chapters]
    _set(changes, user, f"From the log {upload.name}")
    if changes:
        upload.report["chapters"] = [[part.pk, chapter] for part, chapter in changes]


def take_off(upload: Upload, user: User | None) -> None:
    """Blank the chapters that the upload gave, unless a list or an admin has set them since."""
    given = dict(upload.report.get("chapters", ()))
    from_logs = Part.objects.filter(system_from_log=True).order_by("pk")
    changes = [(part, "") for part in from_logs if given.get(part.pk) == part.system]
    _set(changes, user, f"The import of {upload.name} was undone")


def _taken(chapters: dict[int, str], numbers: dict[int, str]) -> list[str]:
    return [f"{numbers[pk]} ({chapter})" for pk, chapter in chapters.items()]


def _set(changes: list[tuple[Part, str]], user: User | None, reason: str) -> None:
    rows = [(system, bool(system), part.pk) for part, system in changes]
    database.update(Part._meta.db_table, ["system", "system_from_log"], rows)
    for part, system in changes:
        before, after = {SYSTEM: part.system}, {SYSTEM: system}
        audit.record(user, "Changed a part", part, before=before, after=after, reason=reason)
