ROUTES = {"planner reviewer admin reader": "overview due-by-month"}
LISTS = "overview due-by-month"


def arguments(people, part, text):
    return {}
