from html.parser import HTMLParser

from django.utils.html import strip_tags

from fleet.models import Grade, Ladder, Part


class HiddenFields(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.found = {}
        self.feed(page.text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if given.get("type") == "hidden":
            self.found[given["name"]] = given.get("value", "")


def confirm(user, page, button="save", **typed):
    """Press a button of the preview, as a browser would."""
    data = HiddenFields(page).found | {button: "", **typed}
    return user.client.post(page.context["address"], data, follow=True)


def words(page):
    return " ".join(strip_tags(page.text).split())


def trainer():
    return Ladder.objects.get_or_create(name="Trainer", rungs=[150.0, 300.0, 600.0])[0]


def in_service(number, **more):
    values = {"grade": Grade.objects.get(number=2), "ladder": trainer(), "interval": 600}
    return Part.objects.create(number=number, **values | more)


def stored(*names):
    return list(Part.objects.order_by("pk").values_list(*names))
