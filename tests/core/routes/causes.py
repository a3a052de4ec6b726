from analysis.studies.models import Study

PART, STUDY = "part-causes part-causes-summary part-causes-lives", "study-causes study-causes-lives"
ROUTES = {"planner reviewer admin reader": f"{PART} {STUDY}"}
LISTS = "part-causes-lives study-causes-lives"


def arguments(people, part, text):
    part.events.update(factors={"base": text, text: text})
    study = Study.objects.filter(part=part).latest("pk")
    return dict.fromkeys(PART.split(), part.pk) | dict.fromkeys(STUDY.split(), study.pk)
