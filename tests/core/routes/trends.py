from fleet.models import Aircraft

ROUTES = {"planner reviewer admin reader": "part-trend aircraft-trend"}
LISTS = "part-trend aircraft-trend"


def arguments(people, part, text):
    return {"part-trend": part.pk, "aircraft-trend": Aircraft.objects.get(tail=text).pk}
