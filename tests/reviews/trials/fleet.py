"""A simulated part under a hard time of 300 h, whose records lack only evidence for 600 h."""

from analysis.reviews.models import DueItem
from analysis.reviews.trials import workflow
from tests.helpers import NATIVE, set_up, store, work

AIRCRAFT, POSITIONS = 10, 4


def log(*rows):
    return "\n".join([f"{NATIVE},group", *rows])


def place(serial, part):
    """The aircraft, position and part of a serial such as S3-1, and then the serial."""
    aircraft, position = serial[1:].split("-")
    return f"{part[0]}{aircraft},{position},{part},{serial}"


def base(serial):
    return "North" if int(serial[1:].split("-")[0]) % 2 else "South"


def install(serial, day="2024-01-01", part="VALVE"):
    return f"{day},install,{place(serial, part)},0,,,,,{base(serial)}"


def remove(serial, age, reason="scheduled", day="2024-12-01", part="VALVE"):
    return f"{day},remove,{place(serial, part)},{age},,,{reason},,"


def inspect(serial, age, finding="clear", day="2024-12-01", part="VALVE"):
    return f"{day},inspect,{place(serial, part)},{age},,,{finding},,"


def status(serial, age, day="2024-11-01", part="VALVE"):
    return f"{day},status,{place(serial, part)},{age},,,installed,,"


def history(part="VALVE", positions=POSITIONS):
    """In each position one unit was removed at 300 h, and its successor S... is 100 h old."""
    rows = []
    for aircraft in range(AIRCRAFT):
        for position in range(POSITIONS):
            old, new = f"O{aircraft}-{position}", f"S{aircraft}-{position}"
            rows += [
                install(old, "2023-01-01", part),
                remove(old, 300, day="2023-12-31", part=part),
            ]
            if position < positions:
                rows += [install(new, part=part), status(new, 100, "2024-05-01", part)]
    return log(*rows)


def valve(number="VALVE", positions=POSITIONS, **settings):
    store(history(number, positions))
    part = set_up(number, **{"grade": 3, "interval": 300, "monthly_use": 25} | settings)
    work()
    part.refresh_from_db()
    return part


def record(*rows):
    upload = store(log(*rows))
    work()
    return upload


def approve(trial, reviewer):
    workflow.decide(trial, reviewer, True, "Agreed", trial.evidence.checksum)
    trial.refresh_from_db()
    return trial


def serials(trial, state="flying"):
    return list(trial.serials.filter(state=state).values_list("serial", flat=True))


def due_later():
    """The serials that are due past the interval, each with its age due."""
    items = DueItem.objects.filter(due_at__gt=300)
    return dict(items.values_list("serial__number", "due_at"))
