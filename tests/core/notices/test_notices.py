from django.db import transaction

from relweb.core.models import Notice, User
from relweb.core.notices.services import notify, reviewers


def test_each_active_reviewer_but_the_author_is_told_once(account, planner, reviewer, admin):
    User.objects.filter(pk=account("gone", "reviewer").pk).update(is_active=False)
    notify([*reviewers(but=admin), reviewer, None, User.objects.get(username="gone")], "Hi", "/")
    assert [notice.user for notice in Notice.objects.all()] == [reviewer]


def test_work_that_is_rolled_back_tells_nobody(reviewer):
    with transaction.atomic():
        notify([reviewer], "Hi", "/")
        transaction.set_rollback(True)
    assert not Notice.objects.exists()


def test_only_ones_own_notices_that_were_shown_are_marked_as_read(planner, reviewer):
    notify([reviewer], "For another", "/")
    notify([planner], "First", "/")
    page = planner.client.get("/notices/")
    assert "1 new</span>" in page.text and "For another" not in page.text
    notify([planner], "Came later", "/")
    assert planner.client.get("/notices/read/").status_code == 405
    planner.client.post("/notices/read/", {"newest": page.context["newest"]})
    unread = Notice.objects.filter(read=None).order_by("pk")
    assert [notice.text for notice in unread] == ["For another", "Came later"]


def test_a_person_sets_their_own_address(planner):
    for address in ("pat@example.org", "x@example.org\nBcc: y@example.org"):
        planner.client.post("/profile/email/", {"email": address})
        assert "pat@example.org" in planner.client.get("/profile/").text
