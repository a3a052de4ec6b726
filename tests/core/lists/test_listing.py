from fleet.models import Event
from tests.helpers import worn_part


def test_a_list_pages_through_every_row_once_in_order(account):
    worn_part()
    client, ages, page = account("reader").client, [], 1
    while page:
        query = {"sort": "-tsn", "kind": "remove", "page": page}
        shown = client.get("/events/", query).context["list"]
        ages += [(event.tsn or 0, event.pk) for event in shown["rows"]]
        page = shown["next"]
    removals = Event.objects.filter(kind="remove")
    assert ages == sorted(((event.tsn or 0, event.pk) for event in removals), reverse=True)
    assert len(ages) > 100
