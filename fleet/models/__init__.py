from .derived import Finding, Installation
from .parts import Grade, IntervalChange, Ladder, Part, PartAlias
from .records import Aircraft, Correction, Event, Serial, SkippedRow
from .uploads import Profile, Upload

__all__ = [
    "Aircraft",
    "Correction",
    "Event",
    "Finding",
    "Grade",
    "Installation",
    "IntervalChange",
    "Ladder",
    "Part",
    "PartAlias",
    "Profile",
    "Serial",
    "SkippedRow",
    "Upload",
]
