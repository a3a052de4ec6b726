"""The headers and event words that need no question. Any other is asked about."""

from __future__ import annotations

import re
from enum import StrEnum


class Field(StrEnum):
    SYSTEM = "system"
    AGE = "age"
    EVENT = "event"
    COUNT = "count"
    START = "start"
    END = "end"
    IGNORE = "ignore"


class Kind(StrEnum):
    """What a row records."""

    EVENT = "event"
    END = "end"
    START = "start"
    OTHER = "other"


UNITS = {
    "h": r"hours?|hrs?|h|fh",
    "thousand h": r"kilohours?|khrs?",
    "days": r"days?",
    "months": r"months?",
    "years": r"years?",
    "cycles": r"cycles?|fc",
    "sorties": r"sorties?",
    "landings": r"landings?",
    "miles": r"miles?|mileage",
    "km": r"km|kilomet(re|er)s?",
}
BETWEEN = r"between|tbf|tbr|gaps?|inter ?arrival|inter|since (last|prev\w*|repair|install\w*)|tsi"
# Ages under these headers rise in some files and start again in others.
DOUBTFUL = r"ttf|to (failure|repair|removal)|life|duration|interval|tso|since overhaul|run\w*"
RUNNING = r"cum\w*|total|running|so far|to date"
DATE = r"dates?"
# The first pattern that a header matches gives its field.
HEADERS: list[tuple[Field | None, str]] = [
    (Field.IGNORE, r"costs?|price|usd|eur|remarks?|notes?|comments?|description|labou?r"),
    (None, r"down ?time|man ?hours?|ttr|mttr|repair (time|hours)|to repair"),
    (Field.START, r"start\w*|entry|begin\w*|from|in service (date|since)"),
    (Field.END, r"^(end|stop)|until|(censor\w*|current|present) (age|time|hours)"),
    (Field.COUNT, r"counts?|qty|quantity|(number|no|n) (of )?(events|failures|repairs|removals)"),
    (Field.COUNT, r"^(failures|repairs|replacements|removals)$"),
    (Field.AGE, "|".join([r"ages?|times?|tsn|^t$|meter|odometer", BETWEEN, *UNITS.values()])),
    (Field.AGE, DATE),
    (Field.EVENT, r"events?|status|state|censor\w*|outcome|action|^(type|failure|failed)$"),
    (Field.SYSTEM, r"systems?|sys|units?|engine|aircraft|a c|tail|reg\w*|serial|s ?n|machine"),
    (Field.SYSTEM, r"vehicle|asset|equipment|^id$"),
]
KINDS = {
    Kind.EVENT: r"event|fail(ure|ed)?|repair(ed)?|replace(ment|d)?|report|fault|defect|breakdown"
    r"|remov(al|ed)|unscheduled( removal)?|recurrence|f",
    Kind.END: r"end(ed)?( of (observation|test|study|data|history|records?))?|censor(ed|ing)?"
    r"|suspen(ded|sion)|retired",
    Kind.START: r"(start|begin)( of observation)?|entry",
}


def plain(text: str) -> str:
    """Return text as lower-case words, with "FlightHours" and "flight_hours" alike."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def says(header: str, pattern: str) -> bool:
    return re.search(rf"\b(?:{pattern})\b", plain(header)) is not None


def field_of(header: str) -> Field | None:
    return next((field for field, pattern in HEADERS if says(header, pattern)), None)


def unit_of(header: str) -> str:
    """Return the unit that a header names, or "" if it names none, several or a multiple."""
    named = [unit for unit, pattern in UNITS.items() if says(header, pattern)]
    scaled = says(header, r"x?\d+s?|k|thousands?|hundreds?")
    return named[0] if len(named) == 1 and not scaled else ""


def kind_of(word: str) -> Kind | None:
    return next((kind for kind, known in KINDS.items() if re.fullmatch(known, plain(word))), None)
