ROUTES = {
    "planner reviewer admin reader": "parts-list",
    "admin": "parts-set-up parts-list-send",
}


def arguments(people, part, text):
    return {}
