ROUTES = {"planner reviewer admin reader": "spares part-spares"}
LISTS = "spares"


def arguments(people, part, text):
    return {"part-spares": part.pk}
