from fleet.models import Aircraft

OF_PART, OF_AIRCRAFT = "part-trend part-trend-summary", "aircraft-trend aircraft-trend-summary"
ROUTES = {"planner reviewer admin reader": f"{OF_PART} {OF_AIRCRAFT}"}
LISTS = "part-trend aircraft-trend"


def arguments(people, part, text):
    aircraft = Aircraft.objects.get(tail=text)
    return dict.fromkeys(OF_PART.split(), part.pk) | dict.fromkeys(OF_AIRCRAFT.split(), aircraft.pk)
