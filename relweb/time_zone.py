"""The time zone, which decides what "today" is."""

import math
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import tzlocal

from .core.errors import Refused


def time_zone(chosen: str, *, one_machine: bool) -> str:
    """Return the chosen zone's name, or else the machine's.

    A team's machines may differ, so a team has UTC unless it chooses.
    """
    if chosen:
        if not _exists(chosen):
            raise Refused(f"RELWEB_TIME_ZONE is {chosen!r}. Give a zone such as Asia/Seoul.")
        return chosen
    if not one_machine:
        return "UTC"
    try:
        name = tzlocal.get_localzone_name()
    except (KeyError, ValueError, OSError):
        name = None
    # A rule such as TZ=IST-5:30 sets the clock but has no name, and tzlocal passes over it.
    if name and _exists(name) and datetime.now(ZoneInfo(name)).utcoffset() == _offset():
        return name
    return _zone_of_clock()


def _exists(name: str) -> bool:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return False
    return True


def _offset() -> timedelta:
    return datetime.now().astimezone().utcoffset() or timedelta()


def _zone_of_clock() -> str:
    """Return a fixed zone for a machine that has an offset from UTC but no name for it."""
    # Rounding east means that today never counts as the future. These names have the sign reversed.
    hours = math.ceil(_offset() / timedelta(hours=1))
    return f"Etc/GMT{-hours:+d}" if hours else "UTC"
