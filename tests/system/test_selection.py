"""In Chromium: ticking the rows of a list that has several pages."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from fleet.models import Part

from .test_accessibility import LAPTOP, showing

SENT = "() => new FormData(document.getElementById('selection')).getAll('selected').join(',')"


@pytest.mark.django_db
def test_ticks_stay_when_the_page_is_turned_and_not_when_it_is_opened_anew(admin):
    parts = Part.objects.bulk_create(Part(number=f"P{i:02}") for i in range(60))
    first = reverse("grading-queue")
    pages = {a: admin.client.get(a).text for a in (first, f"{first}?page=1", f"{first}?page=2")}
    with showing(pages, LAPTOP) as page:

        def turn(name):
            with page.expect_navigation():
                page.get_by_role("link", name=name, exact=True).click()

        def sent():
            return {int(pk) for pk in page.evaluate(SENT).split(",") if pk}

        count = page.locator("#selected-count")
        page.goto(first)
        page.get_by_label("Select P03").check()
        turn("Next")
        page.get_by_label("Select P55").check()
        expect(count).to_have_text("2 selected, 1 of them on other pages")
        assert sent() == {parts[3].pk, parts[55].pk}
        page.get_by_label("Select all 60").check()
        page.get_by_label("Select P55").uncheck()
        turn("Previous")
        expect(count).to_have_text("59 selected, 9 of them on other pages")
        assert sent() == {part.pk for part in parts} - {parts[55].pk}
        page.goto(first)
        expect(count).to_have_text("0 selected")
