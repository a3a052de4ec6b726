"""Ways to put a test's records in place, through the product's own services."""

import csv
import io
from datetime import date

import openpyxl

from analysis.engine import Lives
from analysis.reviews.verdicts.fleet_review import queue_outdated_reviews
from analysis.studies import services as studies
from fleet.administration import save_part
from fleet.control import decisions
from fleet.importing import services as imports
from fleet.ledger.store import ledger_of
from fleet.models import Grade, Ladder, Part, WaitingChange
from relweb.core.jobs import running
from relweb.core.models import Job, User
from relweb.examples import FOLDER as EXAMPLES
from relweb.examples.simulated import SimulatedFleet, SimulatedPart, as_csv
from tests import ROOT

DATA = ROOT / "tests" / "data"
SIX_PUMPS = (DATA / "six-pumps.csv").read_text()
NATIVE = SIX_PUMPS.splitlines()[0]
# Worked out on paper from six-pumps.csv.
SIX_PUMP_LIVES = [
    ("001", 0, 400, 400),
    ("001", 0, 850, None),
    ("002", 0, 550, 550),
    ("003", 600, 1200, None),
    ("004", 0, 880, None),
    ("005", 0, 300, 600),
    ("006", 0, 450, None),
]


def f5_pump():
    rows = list(csv.reader((EXAMPLES / "f5-fuel-pump.csv").read_text().splitlines()))[1:]
    return Lives.from_ages([float(age) for age, _ in rows], [state == "F" for _, state in rows])


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def receive(content, user=None, name="log.csv", **options):
    data = content.encode() if isinstance(content, str) else content
    return imports.receive(name, len(data), [data], user, **options)


def preview(content, user=None, **options):
    upload = receive(content, user, **options)
    imports.start_check(upload, user)
    work(review=False)
    upload.refresh_from_db()
    return upload


def store(content, *, skip=False, replace=False, profile="", **options):
    upload = receive(content, **options)
    imports.import_now(upload, skip_bad_rows=skip, replace=replace, profile=profile)
    assert upload.state == "stored", (upload.report.get("refused"), upload.problems[:5])
    return upload


def log(*rows):
    return "\n".join([NATIVE, *rows])


def counts(upload):
    report = upload.report
    assert report["accepted"] + report["duplicates"] + report["rejected"] == report["rows"]
    return report["accepted"], report["duplicates"], report["rejected"]


def in_order(lives):
    return sorted(lives, key=lambda life: (*life[:3], life[3] or 0))


def ledger(number="P-100", **options):
    return ledger_of(Part.objects.get(number=number), **options)


def lives(number="P-100", **options):
    return in_order((x.serial, x.entry, x.lower, x.upper) for x in ledger(number, **options).usable)


def work(review=True):
    """Do what the scheduler and the workers would, until nothing is left."""
    while True:
        if review:
            queue_outdated_reviews()
        attempt = running.claim(Job.objects.all(), "test")
        if attempt is None:
            return
        running.execute(attempt)


def set_up(number, grade=2, interval=600, rungs=(150, 300, 600, 1200), **more):
    ladder, _ = Ladder.objects.get_or_create(name=f"Ladder of {number}"[:100], rungs=list(rungs))
    values = {"grade": Grade.objects.get(number=grade), "interval": interval, "ladder": ladder}
    part = save_part(None, Part.objects.get(number=number).pk, values | more, reason="Test")
    approve_waiting()
    part.refresh_from_db()
    return part


def approve_waiting():
    """Have one person sign for each change that waits, and another approve it."""
    for change in WaitingChange.objects.filter(state="waiting").order_by("pk"):
        if not change.signed:
            author, _ = User.objects.get_or_create(username="first person", is_admin=True)
            decisions.sign(change.pk, change.author or author, "Test")
            change.refresh_from_db()
        second, _ = User.objects.get_or_create(username="second person", is_reviewer=True)
        decisions.approve(change.pk, second, decisions.review(change).checksum)


def worn_part(number="PUMP", **more):
    """A simulated part whose true R is 0.877 at its 600 h and 0.984 at 300 h, against 0.9773."""
    kind = SimulatedPart(number, {"wear": (3.0, 1180)}, 600)
    store(
        as_csv(SimulatedFleet([kind], 20, 6, date(2024, 6, 30), seed=1, prefix=number[:20]).rows())
    )
    return set_up(number, **more)


def study_of(part, user, **choices):
    study = studies.study_part(Part.objects.get(pk=part.pk), user, choices)
    work(review=False)
    study.refresh_from_db()
    assert study.result, study.job.error
    return study
