import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from fleet.models import Event
from relweb.core.accounts.tokens import issue_token
from tests.helpers import SIX_PUMP_LIVES, SIX_PUMPS, in_order, set_up, work


def api(user):
    return Client(headers={"Authorization": f"Bearer {issue_token(user, 'test')}"})


def send(client, text, **options):
    return client.post(
        "/api/v1/imports", {"file": SimpleUploadedFile("log.csv", text.encode()), **options}
    )


def test_a_log_is_uploaded_followed_and_read_back(planner):
    client = api(planner)
    response = send(client, SIX_PUMPS)
    assert (
        response.status_code,
        client.get(f"/api/v1/jobs/{response.json()['job']}").json()["state"],
    ) == (202, "queued")
    work()
    outcome = client.get(f"/api/v1/imports/{response.json()['id']}").json()
    assert (outcome["state"], outcome["accepted"]) == ("stored", 20)
    part = set_up("P-100", interval=860)

    def items(path):
        return client.get(f"/api/v1/{path}").json()["items"]

    assert [(v["current"], v["failures"]) for v in items("verdicts")] == [(False, None)]
    work()
    (verdict,) = items("verdicts?part=P-100")
    assert (verdict["action"], verdict["failures"]) == ("shorten", 3)
    assert client.get(f"/api/v1/studies/{verdict['study']}").json()["result"]["data"]["units"] == 7
    assert [study["outdated"] for study in items("studies")] == [False, True]
    assert [(p["number"], p["grade"], p["ladder"]) for p in items("parts")] == [
        ("P-100", 2, [150, 300, 600, 1200])
    ]
    pages = [
        life
        for offset in (0, 4)
        for life in items(f"parts/{part.pk}/lives?limit=4&offset={offset}")
    ]
    assert (
        in_order((x["serial"], x["entry"], x["lower"], x["upper"]) for x in pages) == SIX_PUMP_LIVES
    )
    assert [(i["interval"], len(i["history"])) for i in items("intervals")] == [(860, 1)]
    assert [(d["serial"], d["remaining"]) for d in items("due?aircraft=A1")] == [
        ("004", -20),
        ("001", 10),
    ]
    assert client.get("/api/v1/parts?limit=100000").status_code == 422


@pytest.mark.parametrize(
    ("text", "detail"), [(f"{SIX_PUMPS}x,install\n", "Bad rows: 1"), ("", "empty")]
)
def test_a_bad_file_is_not_stored_and_says_why(planner, text, detail):
    client = api(planner)
    upload = send(client, text).json()["id"]
    work()
    outcome = client.get(f"/api/v1/imports/{upload}").json()
    assert (outcome["state"], detail in outcome["detail"], Event.objects.count()) == (
        "not_stored",
        True,
        0,
    )


def test_the_api_has_the_same_roles_and_needs_a_live_token(reviewer):
    client = api(reviewer)
    assert (send(client, SIX_PUMPS).status_code, client.get("/api/v1/parts").status_code) == (
        403,
        200,
    )
    reviewer.client.post(f"/tokens/{reviewer.tokens.get().pk}/revoke/")
    disabled = api(reviewer)
    assert client.get("/api/v1/parts").status_code == 401
    reviewer.is_active = False
    reviewer.save()
    for path, operations in Client().get("/api/v1/openapi.json").json()["paths"].items():
        for method in operations:
            for caller in (Client(), disabled):
                assert getattr(caller, method)(path.replace("{id}", "1")).status_code == 401
