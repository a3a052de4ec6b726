from django.urls import reverse

from fleet.models import Aircraft, Part
from tests.fleet.records import keep, off, on, read
from tests.helpers import work


def test_the_part_and_the_aircraft_show_their_trends(client, planner):
    keep(on(0, hours=0, position="1"), off(9, hours=90, position="1"), read(20, hours=200))
    work()
    part = Part.objects.get()
    client.force_login(planner)
    for name, owner in (("part-trend", part), ("aircraft-trend", Aircraft.objects.first())):
        address = reverse(name, args=[owner.pk])
        summary = reverse(f"{name}-summary", args=[owner.pk])
        assert f'hx-get="{summary}"' in client.get(owner.get_absolute_url()).text
        shown, whole = (client.get(page).context for page in (summary, address))
        assert (shown["result"], shown["chart"]) == (whole["result"], whole["chart"])
        for per in ("", "position", "unit", "nonsense"):
            page = client.get(address, {"per": per, "counted": "yes", "export": "csv"})
            result = client.get(address, {"per": per}).context["result"]
            assert len(page.getvalue().splitlines()) - 1 == result["events"] == 1
