"""Mail, against a real SMTP server on the loopback address."""

from datetime import timedelta

import pytest
from django.utils import timezone

from relweb.core.models import Job, Notice
from relweb.core.notices import mail
from relweb.core.notices.services import notify
from tests.core.notices.smtp import Server
from tests.helpers import work


@pytest.fixture
def server(settings):
    server = Server()
    settings.EMAIL_URL = f"smtp://127.0.0.1:{server.port}"
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    settings.PUBLIC_URL = "https://relweb.example.org"
    yield server
    if server.controller:
        server.controller.stop()


@pytest.fixture
def person(account):
    def make(name):
        user = account(name)
        user.email = f"{name}@example.org"
        user.save()
        return user

    return make


@pytest.fixture
def after(monkeypatch):
    """Moves the clock on by some minutes, and does what the scheduler and a worker would."""

    def run(minutes):
        now = timezone.now() + timedelta(minutes=minutes)
        monkeypatch.setattr(timezone, "now", lambda: now)
        for _ in range(3):
            mail.queue_mail()
            work(review=False)

    return run


def test_mail_waits_for_a_dead_server_and_is_then_sent_once(server, person, admin, after):
    notify([person("ann"), person("bob")], "Decide", "/proposals/1/")
    after(0)
    assert list(Job.objects.values_list("state", flat=True)) == ["done"]
    page = admin.client.get("/jobs/mail/").text
    assert "stuck for 2 notices" in page and "ConnectionRefusedError" in page
    assert "Mail is stuck" in admin.client.get("/").text
    server.start()
    after(0.5)
    assert not server.received
    after(1)
    after(120)
    assert sorted(server.received) == ["ann@example.org", "bob@example.org"]
    assert "https://relweb.example.org/proposals/1/" in server.messages[0].get_content()
    assert not mail.unsent().exists()


def test_the_wait_doubles_up_to_an_hour_and_mail_is_never_given_up(server, person, after):
    notify([person("ann")], "Decide", "/")
    waits = [0]
    for _ in range(8):
        after(waits[-1])
        waits.append((Notice.objects.get().mail_due - timezone.now()) / timedelta(minutes=1))
    assert waits[1:] == [1, 2, 4, 8, 16, 32, 60, 60]


def test_a_refused_address_holds_up_no_other_and_can_be_mended(server, person, after):
    server.start()
    bad = person("bad")
    notify([bad, person("ann")], "Decide", "/")
    after(0)
    assert server.received == ["ann@example.org"]
    assert "No such mailbox" in mail.stuck().get().mail_error
    bad.client.post("/profile/email/", {"email": "good@example.org"})
    after(1)
    assert server.received == ["ann@example.org", "good@example.org"]


def test_a_server_that_stalls_on_one_address_still_gets_the_rest(server, person, after, settings):
    server.start()
    settings.EMAIL_TIMEOUT = 1
    notify([person("slow"), person("ann")], "Decide", "/")
    after(0)
    after(1)
    assert server.received == ["ann@example.org"]
    assert mail.stuck().get().user.username == "slow"


def test_setting_up_mail_sends_no_old_notices(server, person, after, settings):
    server.start()
    ann, address = person("ann"), settings.EMAIL_URL
    settings.EMAIL_URL = ""
    notify([ann], "Old", "/")
    settings.EMAIL_URL = address
    notify([ann], "New", "/")
    after(0)
    assert [message.get_content()[:3] for message in server.messages] == ["New"]


def test_typed_text_stays_in_the_body(server, person, after):
    server.start()
    notify([person("ann")], "Pümp\r\nBcc: eve@example.org\r\n.\r\n<b>end</b>", "/")
    after(0)
    (message,) = server.messages
    assert server.received == ["ann@example.org"] and "eve" not in str(message.items())
    assert message.get_content_type() == "text/plain"
    assert "Pümp" in message.get_content() and "<b>end</b>" in message.get_content()
