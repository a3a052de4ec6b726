"""`relweb trend`."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING, Any

from ..core.errors import Refused
from .files import naming, read_file
from .installation import find_part, open_installation
from .output import Outcome, table

if TYPE_CHECKING:
    from analysis.programme.trends.subject import Subject


def trend(options: Namespace) -> Outcome:
    if sum(map(bool, (options.file, options.part, options.aircraft))) != 1:
        raise Refused("Give one of a file, --part and --aircraft.")
    if options.per and not options.part:
        raise Refused("--per goes with --part.")
    reading = options.column, options.answer, options.sheet, options.encoding, options.skip_bad_rows
    if any(reading) and not options.file:
        raise Refused("The flags for reading a file go with a file.")
    if any(age < 0 for age in options.at.values()):
        raise Refused("An age in --at is negative.")
    per = None
    if options.file:
        subject = _of_file(options)
    elif options.part:
        subject, per = _of_part(options)
    else:
        subject = _of_aircraft(options.aircraft)
    result = subject.as_json(options.at) | {"per": per}
    return result, lambda: _text(subject, result)


def _of_file(options: Namespace) -> Subject:
    from analysis.programme.trends.reading.systems import file_subject
    from analysis.programme.trends.reading.table import Choices

    data = read_file(options.file)
    columns, answers = tuple(options.column), dict(options.answer)
    choices = Choices(options.sheet, options.encoding, columns, answers, options.skip_bad_rows)
    with naming(options.file):
        return file_subject(data, choices)


def _of_part(options: Namespace) -> tuple[Subject, str]:
    open_installation()
    from analysis.programme.trends.of_part import Per, part_subject

    return part_subject(find_part(options.part), Per(options.per) if options.per else None)


def _of_aircraft(tail: str) -> Subject:
    open_installation()
    from analysis.programme.trends.of_aircraft import aircraft_subject
    from fleet.models import Aircraft

    aircraft = Aircraft.objects.filter(tail__iexact=tail).first()
    if aircraft is None:
        raise Refused(f"There is no aircraft {tail}. Import a log that names it.")
    return aircraft_subject(aircraft)


def _text(subject: Subject, result: dict[str, Any]) -> str:
    from analysis.engine.wording.numbers import counted
    from analysis.engine.wording.recurrence import figures

    blocks = [result["sentence"]]
    if subject.trend:
        size = (
            f"{counted(result['events'], subject.noun)} on {counted(result['systems'], 'system')}"
        )
        blocks[0] += f"\n{size}." + (f" A system is one {result['per']}." if result["per"] else "")
        age = f"Age ({subject.unit})" if subject.unit else "Age"
        header = [age, "Watched", "Mean count", "Standard error", "Lower 90%", "Upper 90%"]
        keys = "at_risk", "value", "se", "lower", "upper"
        rows = [[at, *(count[key] for key in keys)] for at, count in result["mcf"].items()]
        blocks.append(table(header, rows))
        if found := figures(subject.trend, subject.unit):
            blocks.append(table(["", "Value", "90% bounds or p"], found))
    return "\n\n".join(filter(None, [*blocks, "\n".join(result["notes"])]))
