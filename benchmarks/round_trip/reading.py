"""Reading an export back through the product, and judging the result. Needs a database."""

import math
from collections import Counter
from dataclasses import dataclass, field
from enum import StrEnum

from django.db import transaction

from fleet.importing import services
from fleet.importing.layouts import LAYOUTS
from fleet.importing.one_table import read_table
from fleet.ledger.store import ledger_of
from fleet.models import Part, Upload
from relweb.core.errors import Refused

from .exports import Export
from .habits import Layout
from .truth import Life


class Outcome(StrEnum):
    RIGHT = "Right, no question"
    ASKED = "Asked"
    REFUSED = "Refused"
    FLAGGED = "Flagged"
    WRONG = "Silently wrong"


@dataclass
class ReadBack:
    taken: bool = False
    lives: Counter[Life] = field(default_factory=Counter)
    # How many lives the ledger set aside with a finding, by part and serial.
    set_aside: Counter[tuple[str, str]] = field(default_factory=Counter)
    units: dict[str, str] = field(default_factory=dict)
    questions: list[str] = field(default_factory=list)
    refusal: str = ""
    mapping: object = None


def read_back(export: Export) -> ReadBack:
    """Return what the product makes of an export, given no answers. Leaves no row behind."""
    try:
        if export.style.layout == Layout.LIFE_TABLE:
            return _life_table(export)
        with transaction.atomic():
            result = _log(export)
            transaction.set_rollback(True)
    except Refused as refusal:
        return ReadBack(refusal=str(refusal))
    return result


def judge(export: Export, read: ReadBack) -> Outcome:
    if not read.taken:
        return Outcome.ASKED if read.questions else Outcome.REFUSED
    other_unit = export.unit and set(read.units.values()) - {export.unit}
    if other_unit or set(read.units) != export.parts or read.lives - export.lives:
        return Outcome.WRONG
    missing = Counter((life.part, life.serial) for life in (export.lives - read.lives).elements())
    if missing:
        return Outcome.WRONG if missing - read.set_aside else Outcome.FLAGGED
    return Outcome.ASKED if read.questions else Outcome.RIGHT


def _life_table(export: Export) -> ReadBack:
    reading, _, mapping = read_table(export.data, LAYOUTS["lives"])
    read = ReadBack(taken=not (reading.problems or reading.questions), mapping=mapping)
    read.questions = [question.text for question in reading.questions.values()]
    if not read.taken:
        read.refusal = reading.problems[0].message if reading.problems else ""
        return read
    for row in reading.records:
        upper = None if row.upper == math.inf else row.upper
        read.lives += {Life("", "", row.entry, row.lower, upper).rounded(): row.units}
    return read


def _log(export: Export) -> ReadBack:
    upload = services.receive(export.name, len(export.data), [export.data], None)
    services.import_now(upload)
    read = ReadBack(taken=upload.state == Upload.State.STORED, mapping=upload.mapping)
    read.questions = [question["text"] for question in services.questions(upload)]
    if not read.taken:
        causes = [group["cause"] for group in upload.report.get("causes", ())]
        read.refusal = " ".join([upload.report.get("refused", ""), *causes[:1]])
        return read
    for part in Part.objects.all():
        read.units[part.number] = part.unit
        ledger = ledger_of(part)
        for found in ledger.usable:
            serial = _as_written(found.serial, export)
            life = Life(part.number, serial, found.entry, found.lower, found.upper).rounded()
            if not life.empty:
                read.lives[life] += 1
        read.set_aside.update(
            (part.number, _as_written(life.serial, export))
            for life in ledger.lives
            if life.set_aside
        )
    return read


def _as_written(serial: str, export: Export) -> str:
    """Return the serial, or "" for a name that the product gave to a unit that had none."""
    return serial if serial in export.serials else ""
