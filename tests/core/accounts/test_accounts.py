from datetime import timedelta

from django.contrib.sessions.models import Session
from django.test import Client
from django.utils import timezone

from relweb.core.accounts.views import setup_path
from relweb.core.models import AuditEntry, User

PASSWORDS = {"password1": "tango lima 42", "password2": "tango lima 42"}


def signs_in(name, password):
    return Client().post("/sign-in/", {"username": name, "password": password}).status_code == 302


def test_the_set_up_link_works_once(db, client):
    link = setup_path()
    client.post(link, {"username": "first", **PASSWORDS})
    assert User.objects.get().roles == ["planner", "reviewer", "admin"]
    assert Client().post(link, {"username": "second", **PASSWORDS}).status_code == 404


def test_an_admin_creates_disables_and_resets_accounts(admin):
    admin.client.post("/accounts/new/", {"username": "new", "is_reviewer": "on", **PASSWORDS})
    user = User.objects.get(username="new")
    assert user.roles == ["reviewer"] and signs_in("new", "tango lima 42")
    admin.client.post(
        f"/accounts/{user.pk}/password/",
        dict.fromkeys(("new_password1", "new_password2"), "victor mike 7"),
    )
    assert signs_in("new", "victor mike 7") and not signs_in("new", "tango lima 42")
    admin.client.post(f"/accounts/{user.pk}/", {"is_reviewer": "on"})
    assert not signs_in("new", "victor mike 7")
    assert "tango" not in str(list(AuditEntry.objects.values()))


def test_disabling_an_account_ends_its_session(admin, planner):
    admin.client.post(f"/accounts/{planner.pk}/", {"is_planner": "on"})
    assert planner.client.get("/").url.startswith("/sign-in/")


def test_the_last_admin_cannot_be_removed(admin):
    assert (
        "nobody to manage" in admin.client.post(f"/accounts/{admin.pk}/", {"is_active": "on"}).text
    )
    assert User.objects.get().is_admin


def test_five_wrong_passwords_lock_that_account_alone(planner, reviewer):
    assert not any(signs_in("planner", "guess") for _ in range(5))
    response = Client().post("/sign-in/", {"username": "planner", "password": "correct horse"})
    assert (response.status_code, "locked for 15 minutes" in response.text) == (429, True)
    assert signs_in("reviewer", "correct horse")


def test_a_session_expires_after_twelve_hours(planner):
    assert Session.objects.get().expire_date < timezone.now() + timedelta(hours=12)
    Session.objects.update(expire_date=timezone.now())
    assert planner.client.get("/").status_code == 302
    assert planner.client.get("/", headers={"HX-Request": "true"})["HX-Refresh"] == "true"


def test_a_form_from_another_site_is_refused(planner):
    strict = Client(enforce_csrf_checks=True)
    strict.cookies = planner.client.cookies
    assert "expired" in strict.post("/studies/new/", {"text": "1\n2"}).text
