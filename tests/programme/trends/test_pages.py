from django.urls import reverse

from fleet.models import Aircraft, Part
from tests.fleet.records import keep, off, on, read


def test_the_part_and_the_aircraft_lead_to_their_trends(client, planner):
    keep(on(0, hours=0, position="1"), off(9, hours=90, position="1"), read(20, hours=200))
    part = Part.objects.get()
    client.force_login(planner)
    for name, owner in (("part-trend", part), ("aircraft-trend", Aircraft.objects.first())):
        address = reverse(name, args=[owner.pk])
        assert address in client.get(owner.get_absolute_url()).text
        for per in ("", "position", "unit", "nonsense"):
            page = client.get(address, {"per": per, "counted": "yes", "export": "csv"})
            result = client.get(address, {"per": per}).context["result"]
            assert len(page.getvalue().splitlines()) - 1 == result["events"] == 1
