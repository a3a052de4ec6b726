from analysis.reviews.trials import workflow
from tests.reviews.trials.fleet import valve

ROUTES = {
    "planner reviewer admin reader": "trials trial trial-evidence",
    "planner": "trial-new",
    "reviewer": "trial-decide",
    "planner reviewer admin": "trial-stop",
}
LISTS = "trials trial"


def arguments(people, part, text):
    trial = workflow.propose(valve(positions=1, name=text), people["planner"], text)
    workflow.decide(trial, people["reviewer"], True, text, trial.evidence.checksum)
    trial.serials.filter(pk=trial.serials.first().pk).update(group=text, aircraft=text)
    named = dict.fromkeys(("trial", "trial-evidence", "trial-decide", "trial-stop"), trial.pk)
    return named | {"trial-new": part.pk}
