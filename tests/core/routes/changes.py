from fleet.administration import change_part

ROUTES = {"planner reviewer admin reader": "changes change change-act"}
LISTS = "changes"


def arguments(people, part, text):
    _, waiting = change_part(people["admin"], part.pk, {"task": "inspection"}, reason=text)
    return {"change": waiting.pk, "change-act": waiting.pk}
