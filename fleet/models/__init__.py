from .changes import WaitingChange
from .derived import Finding, Installation
from .parts import Grade, IntervalChange, Ladder, Part, PartAlias
from .records import (
    AddedFactors,
    Aircraft,
    Correction,
    Engine,
    Event,
    OverruledRow,
    Registration,
    Serial,
    SkippedRow,
)
from .undone import Undoing, UndoneEvent
from .uploads import Profile, Upload

__all__ = [
    "AddedFactors",
    "Aircraft",
    "Correction",
    "Engine",
    "Event",
    "Finding",
    "Grade",
    "Installation",
    "IntervalChange",
    "Ladder",
    "OverruledRow",
    "Part",
    "PartAlias",
    "Profile",
    "Registration",
    "Serial",
    "SkippedRow",
    "Undoing",
    "UndoneEvent",
    "Upload",
    "WaitingChange",
]
