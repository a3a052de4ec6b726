"""Verdicts, proposals, control points and the due list."""

from .proposals import Evidence, NoticedMiss, Proposal, Step
from .schedule import ControlPoint, DueItem, PointInspection, SeverityPeriod
from .trials import Trial, TrialSerial, TrialStep
from .verdicts import Verdict

__all__ = [
    "ControlPoint",
    "DueItem",
    "Evidence",
    "NoticedMiss",
    "PointInspection",
    "Proposal",
    "SeverityPeriod",
    "Step",
    "Trial",
    "TrialSerial",
    "TrialStep",
    "Verdict",
]
