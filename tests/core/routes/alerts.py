from analysis.programme.alerts import casework
from analysis.programme.alerts.models import Alert
from tests.programme.alerts.fleet import approve, month, valve

ROUTES = {
    "planner reviewer admin reader": """
        alerts alert levels level level-removals level-sets level-set
    """,
    "planner reviewer admin": """
        alert-owner alert-finding alert-action alert-ready action-done action-drop
    """,
    "planner": "level-set-new level-change level-set-propose",
    "planner admin": "level-set-withdraw",
    "reviewer": "level-set-decide alert-close alert-return",
}
LISTS = "alerts alert levels level-removals level-set"


def arguments(people, part, text):
    planner = people["planner"]
    watched = valve({-5: 14}, part=f"{text}3", system=text)
    chosen = approve(planner, people["reviewer"], part=watched)
    alert = Alert.objects.get(part=watched)
    casework.record_finding(alert, planner, text)
    action = casework.add_action(alert, planner, text, planner, month(-4))
    casework.finish_action(action, planner, month(-4), text)
    rows = {"alert": alert, "action": action, "level-set": chosen, "level": alert.level}
    return {
        name: next(row.pk for prefix, row in rows.items() if name.startswith(prefix))
        for names in ROUTES.values()
        for name in names.split()
    }
