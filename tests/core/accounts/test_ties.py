from datetime import timedelta

from django.utils import timezone

from relweb.core.accounts.ties import recent_ties
from relweb.core.models import User


def test_making_an_account_and_giving_it_the_role_are_ties_for_seven_days(admin, reviewer):
    password = {"password1": "a long new phrase", "password2": "a long new phrase"}
    admin.client.post("/accounts/new/", {"username": "kim", **password})
    kim = User.objects.get(username="kim")
    for name in ("Kim", "Renamed"):
        data = {"first_name": name, "is_reviewer": "on", "is_active": "on"}
        admin.client.post(f"/accounts/{kim.pk}/", data)
    today = timezone.localdate()
    assert recent_ties(kim, admin) == [
        f"admin created the account kim on {today}.",
        f"admin made kim a reviewer on {today}.",
    ]
    assert not recent_ties(kim, admin, timezone.now() + timedelta(days=8))
    assert not recent_ties(kim, reviewer) and not recent_ties(reviewer, admin)
