ROUTES = {
    "planner reviewer admin": "proposal-cancel",
    "reviewer": "proposal-cancel-answer",
    "planner": "part-way-back",
}


def arguments(people, part, text):
    return {}
