"""`relweb lives`."""

from argparse import Namespace

from fleet.ledger.report import as_json

from .installation import find_part, open_installation
from .output import Outcome, table


def lives(options: Namespace) -> Outcome:
    open_installation()
    from fleet.ledger.store import ledger_of

    part = find_part(options.part)
    ledger = ledger_of(part)

    def text() -> str:
        rows = [
            [life.serial, life.entry, life.lower, life.upper, life.outcome, life.mode, life.fault]
            for life in ledger.lives
        ]
        header = ["Serial", "Entry", "Lower", "Upper", "Outcome", "Mode", "Set aside"]
        notes = [f"Serial {note.serial}: {note.message}" for note in ledger.notes]
        return "\n".join([f"{part}, ages in {part.unit}", table(header, rows), *notes])

    return {"part": part.number, "unit": part.unit, **as_json(ledger)}, text
