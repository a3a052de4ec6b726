ROUTES = {"planner": "part-forecast"}


def arguments(people, part, text):
    return {}
