import pytest

from fleet.importing import services
from fleet.models import Event, Profile
from tests.helpers import (
    counts,
    lives,
    preview,
    receive,
    store,
    work,
)

pytestmark = pytest.mark.django_db


ODD = (
    "Zorb,Quux,Blit,Frob,Wug,Snerp,Glorp\n"
    "01/02/2020,XA,P-100,1,A1,10,\n01/05/2020,XB,P-100,1,A1,90,K7"
)


def test_the_planner_maps_unknown_columns_once_and_the_profile_serves_next_month(planner):
    upload = preview(ODD, planner)
    act = f"{upload.get_absolute_url()}act/"

    def post(**data):
        planner.client.post(act, data)
        work(review=False)
        upload.refresh_from_db()

    assert "no known layout" in upload.report["blocked"]
    post(**{"s0-layout": "events", "check": ""})
    keys = ["date", "event", "part", "serial", "aircraft", "aircraft_hours", "reason"]
    post(**{f"s0-column-{i}": key for i, key in enumerate(keys)}, accept="")
    assert (upload.state, [q["key"] for q in services.questions(upload)]) == (
        "checked",
        ["date_order"],
    )
    post(**{"s0-answer-date_order": "dmy", "check": ""})
    post(accept="")
    assert upload.state == "checked"
    post(**{"s0-answer-event:xa": "install", "s0-answer-event:xb": "remove", "check": ""})
    post(**{"s0-answer-reason:k7": "failure", "check": ""})
    post(accept="", profile="Depot")
    assert lives() == [("1", 0, 80, 80)]
    assert Event.objects.get(kind="remove").mode == "K7"

    later = store(ODD.replace(",1,A1", ",2,A2").replace("2020", "2021"))
    assert later.mapping[0]["profile"] == Profile.objects.get().name == "Depot"
    assert str(Event.objects.latest("date").date) == "2021-05-01"
    widened = "\n".join(f"Extra,{line}" for line in ODD.replace(",1,A1", ",3,A3").splitlines())
    upload = receive(widened, profile="Depot")
    services.import_now(upload)
    assert counts(upload) == (2, 0, 0)
