"""Verdicts, proposals, control points and the due list."""

from .proposals import Evidence, NoticedMiss, Proposal, Step
from .schedule import ControlPoint, DueItem, PointInspection, SeverityPeriod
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
    "Verdict",
]
