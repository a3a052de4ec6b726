"""Stores a small installation of this release, which the tests of every later one must open.

Run `python -m tests.system.keep_release` once for each release whose stored data has a new form.
"""

import os
import tempfile
import tomllib
import zipfile
from datetime import date
from pathlib import Path

from relweb import __version__
from relweb.commands.installation import open_installation


def fill():
    from analysis.forecasts import services as forecasts
    from analysis.reviews.models import ControlPoint, PointInspection, Proposal
    from analysis.reviews.proposals import workflow
    from analysis.reviews.schedule import control_points
    from analysis.reviews.schedule.control_import import import_table
    from analysis.studies import services as studies
    from fleet import entries
    from fleet.models import Aircraft, Event
    from relweb.core.accounts.tokens import issue_token
    from relweb.core.models import User
    from tests import helpers

    admin = User.objects.create_user("admin", is_admin=True, is_reviewer=True)
    planner = User.objects.create_user("planner", is_planner=True)
    issue_token(planner, "Nightly export")
    helpers.store(
        f"{helpers.SIX_PUMPS}2020-01-01,install,A1,3,P-100,,0,,1,,\n", skip=True, profile="Native"
    )
    helpers.store(helpers.SIX_PUMPS, name="부품.csv")
    entries.void(planner, Event.objects.get(reason="clear"), "Never done")
    study = helpers.study_of(helpers.worn_part(name="Simulated pump"), planner)
    forecasts.forecast_study(study, planner)
    helpers.work()
    values = {"interval": 300, "maintenance_ready": True, "supply_ready": True}
    proposal = workflow.save(Proposal(study=study), planner, values, submit=True)
    workflow.decide(proposal, admin, "approve", "Agreed", proposal.evidence.checksum)
    table = helpers.receive((helpers.EXAMPLES / "f5-fuel-pump.csv").read_bytes(), layout="lives")
    studies.study_table(table, planner)
    forecasts.from_spec(tomllib.loads((helpers.EXAMPLES / "yf26.toml").read_text()), planner)
    import_table("points.csv", b"control point,L1,L2\nX1,4000,1500", "points", None, tails=["A1"])
    import_table("indices.csv", b"aircraft,index\nA1,1.1", "indices", None)
    place = {"aircraft": Aircraft.objects.get(tail="A1"), "point": ControlPoint.objects.get()}
    control_points.record_inspection(
        PointInspection(**place, date=date(2021, 5, 1), hours=1800), planner
    )
    helpers.work()
    fill_control(planner, admin)
    fill_programme(planner, admin)


def fill_control(planner, admin):
    from analysis.forecasts import services as forecasts
    from analysis.reviews.trials import workflow
    from fleet.administration import change_part
    from fleet.importing.storing.undoing import undo
    from tests import helpers
    from tests.reviews.trials import fleet

    part = fleet.valve("FILTER")
    fleet.approve(workflow.propose(part, planner, "None has failed"), admin)
    stock = {"stock_on_hand": 4, "turnaround_days": 30, "maker_mtbur": 2000}
    change_part(admin, part.pk, stock | {"calendar_months": 48}, reason="The maker's advice")
    change_part(admin, part.pk, {"calendar_months": 60}, reason="The maker's new advice")
    header = "date,event,aircraft,engine serial,engine hours,part,serial,tsn,supplier"
    helpers.store(f"{header}\n2020-01-01,install,A2,E1,100,BLADE,1,0,Birch\n")
    wrong = helpers.store(f"{header}\n2020-02-01,install,A2,E1,150,BLADE,2,0,Oak\n")
    undo(wrong, planner, "The wrong file")
    forecasts.forecast_of_part(part, planner)
    helpers.work()


def fill_programme(planner, admin):
    from analysis.programme.alerts import casework
    from analysis.programme.alerts.models import Alert
    from analysis.programme.causes.services import screening_of
    from analysis.programme.reports import services as reports
    from tests import helpers
    from tests.programme.alerts import fleet

    screening_of(fleet.valve({-3: 12}))
    fleet.approve(planner, admin)
    alert = Alert.objects.get(part__number="VALVE")
    casework.record_finding(alert, planner, "A loose plug")
    casework.add_action(alert, planner, "Lock the plug", planner, fleet.month(1))
    report = reports.build_now(fleet.month(-1), planner)
    reports.issue(report, admin, report.checksum, "Simulated data")
    helpers.work()


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["RELWEB_DATA_DIR"] = str(folder / "data")
        for variable in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(variable, None)
        open_installation()
        from django.db import connection

        from relweb.core import backup
        from tests.helpers import DATA

        fill()
        backup.write(folder / "backup.zip")
        connection.close()
        kept = [
            folder / "backup.zip",
            folder / "data/relweb.sqlite3",
            *folder.glob("data/uploads/*"),
        ]
        with zipfile.ZipFile(
            DATA / "releases" / f"{__version__}.zip", "x", zipfile.ZIP_DEFLATED
        ) as archive:
            for path in kept:
                archive.write(path, path.relative_to(folder))


if __name__ == "__main__":
    main()
