from enum import StrEnum

from relweb.core.jobs.registry import HANDLERS


class JobKind(StrEnum):
    STUDY = "study"


HANDLERS[JobKind.STUDY] = "analysis.studies.running.run"
