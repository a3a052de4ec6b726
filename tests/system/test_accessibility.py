"""axe-core on every page at tablet width, and use by keyboard alone.

The pages are those of test_routes.py, which holds every route and a row for each. They are rendered
first and then handed to the browser, because Django refuses queries while Playwright runs.
"""

import re
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from django.contrib.staticfiles import finders
from django.db import transaction
from django.test import Client
from django.urls import reverse
from playwright.sync_api import expect

from analysis.reviews.models import Verdict
from fleet.models import Grade, Part
from relweb.core.accounts.views import setup_path
from relweb.core.lists import selection
from tests.core.test_routes import addresses, attempt, people  # noqa: F401
from tests.helpers import SIX_PUMPS, preview, store, work, worn_part
from tests.reviews.verdicts.test_overview import HEADER, periods

from .conftest import chromium
from .steps import says

SITE, TABLET, LAPTOP = "http://127.0.0.1", 768, 1366
# Routes that only lead on to another page. Any other that takes a GET must give a page or a file.
NO_PAGE = {"part-serial"}
# A fragment that htmx would load is checked in this.
FRAME = '<html lang="en"><title>A fragment</title><main>{}</main></html>'
# One document takes each page's content in turn, so that axe and Plotly load only once.
SHOW = """html => {
  document.querySelectorAll(".js-plotly-plot").forEach(plot => Plotly.purge(plot));
  const next = new DOMParser().parseFromString(html, "text/html");
  document.title = next.title;
  document.documentElement.lang = next.documentElement.lang;
  document.body.replaceWith(next.body);
  document.querySelectorAll("details").forEach(section => section.open = true);
  document.dispatchEvent(new Event("htmx:afterSettle"));
}"""
FAULTS = """async () => {
  // The rule on regions is slow, and never serious.
  const options = {resultTypes: ["violations"], rules: {region: {enabled: false}}};
  const found = await axe.run({exclude: [".main-svg"]}, options);
  const faults = found.violations
    .filter(violation => ["serious", "critical"].includes(violation.impact))
    .map(violation => `${violation.id}: ${violation.nodes[0].html.slice(0, 150)}`);
  if (document.documentElement.scrollWidth > innerWidth) faults.push("scrolls sideways");
  if (document.querySelector(".plot:not(.js-plotly-plot)")) faults.push("a chart is not drawn");
  return faults;
}"""


@contextmanager
def showing(pages, width):
    """A browser page that is answered from `pages`, by address, and from the static files."""

    def answer(route):
        address = route.request.url.removeprefix(SITE)
        if address.startswith("/static/"):
            route.fulfill(path=finders.find(urlsplit(address).path.removeprefix("/static/")))
        elif address in pages:
            route.fulfill(body=pages[address], content_type="text/html")
        else:
            route.abort()

    with chromium() as browser:
        page = browser.new_page(base_url=SITE, viewport={"width": width, "height": 800})
        page.route("**/*", answer)
        yield page


def controls(html):
    return set(re.findall(r"<(?:form|button|select|textarea)[^>]*>", html))


def pages_of(address, clients):
    """The page as each client sees it, if it has a control that the earlier ones had not.

    Returns None if the route is not for pages: it gives a file, or takes no GET.
    """
    pages, seen = [], set()
    for client in clients:
        response = attempt(client, "get", address)
        html = "html" in response["Content-Type"]
        if response.status_code == 405 or (response.status_code == 200 and not html):
            return None
        if response.status_code == 200 and not (pages and controls(response.text) <= seen):
            pages.append(response.text)
            seen |= controls(response.text)
    return pages


@pytest.fixture
def first_pages(account):
    """The pages of a new installation, which `addresses` has left behind."""
    found = {"setup": [Client().get(setup_path()).text]}
    with transaction.atomic():
        user = account("newcomer", "planner", "admin")

        def keep(name, address, posted=None):
            response = user.client.post(address, posted) if posted else user.client.get(address)
            assert response.status_code == 200, name
            found[name] = [response.text]

        keep("home with no records", "/")
        keep("a checked log", preview(SIX_PUMPS, user).get_absolute_url())
        keep(
            "a question", preview("part,serial,date,tsn\nP,1,2020-01-13,5", user).get_absolute_url()
        )
        table = preview("age,status\n10,failed\n20,survived", user, layout="lives")
        keep("study-upload", reverse("study-upload", args=[table.pk]))
        store("\n".join([HEADER, *periods("WORN", 3, 400), *periods("YOUNG", 0.5, 200)]))
        work()
        keep("home with no part set up", "/")
        selected = {selection.FIELD: list(Part.objects.values_list("pk", flat=True))}
        keep("parts-set-up", reverse("parts-set-up"), selected)
        typed = {"typed": "1", "grade": Grade.objects.get(number=2).pk}
        keep("a preview of changes", reverse("parts-set-up"), selected | typed)
        assert "Preview of the changes" in found["a preview of changes"][0]
        transaction.set_rollback(True)
    return found


@pytest.mark.long
def test_no_page_has_a_serious_fault_or_scrolls_sideways(first_pages, people, addresses):  # noqa: F811
    clients = [people[role].client for role in ("planner", "reviewer", "admin")]
    # Some pages start a job when they are first opened.
    for address in addresses.values():
        clients[0].get(address)
    work()
    pages = {name: pages_of(address, [*clients, Client()]) for name, address in addresses.items()}
    pages |= first_pages | {"not found": [clients[0].get("/nowhere/").text]}
    assert {name for name, found in pages.items() if found == []} == NO_PAGE
    faults = []
    with showing({"/": pages["study"][0]}, TABLET) as page:
        page.goto("/")
        page.evaluate(AXE_SCRIPT)
        for name, found in pages.items():
            for html in found or ():
                page.evaluate(SHOW, html if "<title>" in html else FRAME.format(html))
                faults += [(name, fault) for fault in page.evaluate(FAULTS)]
        page.evaluate(SHOW, FRAME.format('<input><p style="width: 900px; color: #eee">Faint</p>'))
        planted = {fault.partition(":")[0] for fault in page.evaluate(FAULTS)}
    assert not faults
    assert planted == {"label", "color-contrast", "scrolls sideways"}


def tab_to(page, text):
    for _ in range(100):
        page.keyboard.press("Tab")
        if text in page.evaluate("document.activeElement.innerText")[:40]:
            assert page.evaluate("getComputedStyle(document.activeElement).outlineStyle") == "solid"
            return
    raise AssertionError(f"The keyboard does not reach {text!r}")


def test_the_keyboard_goes_from_a_chart_to_a_study_and_keeps_its_place(reviewer):
    part = worn_part()
    work()
    study = Verdict.objects.get(part=part).study.get_absolute_url()
    waiting = reviewer.client.get(study).text
    work()
    pages = {address: reviewer.client.get(address).text for address in ("/", "/?verdict=shorten")}
    finished, pages[study] = reviewer.client.get(study).text, waiting
    with showing(pages, LAPTOP) as page:
        page.goto("/")
        assert page.locator(".bar").bounding_box()["height"] < 60
        tab_to(page, "Skip to the content")
        page.keyboard.press("Enter")
        for text, address in (("Shorten", "/?verdict=shorten"), ("▼ Shorten", study)):
            tab_to(page, text)
            page.keyboard.press("Enter")
            page.wait_for_url(SITE + address)

        tab_to(page, "The part")
        pages[study] = finished
        page.evaluate("document.body.dispatchEvent(new Event('job-ended'))")
        expect(page.locator(".js-plotly-plot").first).to_be_visible()
        expect(page.get_by_role("link", name="The part", exact=True)).to_be_focused()
        says(page, "shorten to 300 h")
        tab_to(page, "B-lives")
        page.keyboard.press("Enter")
        expect(page.get_by_role("button", name="Work it out")).to_be_visible()
