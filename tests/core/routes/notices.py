from relweb.core.notices.services import notify

ROUTES = {
    "planner reviewer admin reader": "notices notices-read email-address",
    "admin": "unsent-mail",
}
LISTS = "notices"


def arguments(people, part, text):
    notify(people.values(), text, part.get_absolute_url())
    return {}
