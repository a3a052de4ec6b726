"""ATA chapters: the standard numbers of an aircraft's systems, and how people write them."""

from __future__ import annotations

import re

NAMES = {
    "00": "General",
    "04": "Airworthiness limitations",
    "05": "Time limits and maintenance checks",
    "06": "Dimensions and areas",
    "07": "Lifting and shoring",
    "08": "Levelling and weighing",
    "09": "Towing and taxiing",
    "10": "Parking and mooring",
    "11": "Placards and markings",
    "12": "Servicing",
    "18": "Vibration and noise analysis",
    "20": "Standard practices, airframe",
    "21": "Air conditioning",
    "22": "Auto flight",
    "23": "Communications",
    "24": "Electrical power",
    "25": "Equipment and furnishings",
    "26": "Fire protection",
    "27": "Flight controls",
    "28": "Fuel",
    "29": "Hydraulic power",
    "30": "Ice and rain protection",
    "31": "Indicating and recording systems",
    "32": "Landing gear",
    "33": "Lights",
    "34": "Navigation",
    "35": "Oxygen",
    "36": "Pneumatic",
    "37": "Vacuum",
    "38": "Water and waste",
    "39": "Electrical and electronic panels",
    "41": "Water ballast",
    "42": "Integrated modular avionics",
    "44": "Cabin systems",
    "45": "Central maintenance system",
    "46": "Information systems",
    "47": "Inert gas system",
    "49": "Airborne auxiliary power",
    "50": "Cargo and accessory compartments",
    "51": "Standard practices, structures",
    "52": "Doors",
    "53": "Fuselage",
    "54": "Nacelles and pylons",
    "55": "Stabilizers",
    "56": "Windows",
    "57": "Wings",
    "60": "Standard practices, propeller and rotor",
    "61": "Propellers",
    "62": "Main rotor",
    "63": "Main rotor drive",
    "64": "Tail rotor",
    "65": "Tail rotor drive",
    "66": "Folding blades and pylon",
    "67": "Rotor flight control",
    "70": "Standard practices, engine",
    "71": "Power plant",
    "72": "Engine",
    "73": "Engine fuel and control",
    "74": "Ignition",
    "75": "Engine air",
    "76": "Engine controls",
    "77": "Engine indicating",
    "78": "Exhaust",
    "79": "Oil",
    "80": "Starting",
    "81": "Turbines",
    "82": "Water injection",
    "83": "Accessory gearboxes",
    "84": "Propulsion augmentation",
    "91": "Charts",
}

PREFIX = re.compile(r"(?:ata|chapter|chap|ch)(?:[\s.:#-]*chapter)?[\s.:#-]*", re.IGNORECASE)
# Three or five digits are left out: 521 may be 52-1, or 05-21 after a spreadsheet took its zero.
CODE = re.compile(
    r"""
    (?: (?P<run>\d\d) (?:\d\d){1,2} (?:\.0)?
      | (?P<parted>\d\d?) (?:[-\N{EN DASH}.]\d{1,3}){0,3} )
    (?: [\s:(\N{EN DASH}-]+ (?P<title>[^\W\d_].*) )?
    """,
    re.VERBOSE,
)
SECOND_CHAPTER = re.compile(r"(?<!\d)\d\d(?!\d)")
# After one of these, the number is a size, as in "28 V DC" or "20 mm gun".
MEASURE = re.compile(
    r"(v|vdc|vac|volts?|a|amps?|kva|kw|hz|mm|cm|in|inch|psi|bar|kg|lbs?|gal|deg|degrees?"
    r"|h|hrs?|hours?|days?|months?|years?|cycles?)\b",
    re.IGNORECASE,
)


def chapter_of(system: str) -> str:
    """Return the two-digit ATA chapter that a system's text gives, or else the text itself."""
    text = system.strip()
    prefix = PREFIX.match(text)
    code = CODE.fullmatch(text[prefix.end() :] if prefix else text)
    if not code:
        return text
    digits, title = code["run"] or code["parted"], code["title"]
    chapter = f"{int(digits):02}"
    # A second number may be a second chapter, as in "29 and 32".
    if title and SECOND_CHAPTER.search(title):
        return text
    if prefix:
        return chapter
    # "2 Main gear" is an item of a numbered list, and "1553 bus" is a name.
    if title and (len(digits) == 1 or MEASURE.match(title)):
        return text
    # A bare 0 is what spreadsheets put in an empty cell.
    return chapter if chapter in NAMES and digits != "0" else text


def is_chapter(text: str) -> bool:
    """Return whether the text gives an ATA chapter beyond doubt."""
    chapter = chapter_of(text)
    return chapter in NAMES or chapter != text.strip()


def chapter_name(chapter: str) -> str:
    """Return the standard name of a two-digit chapter, or "" if it has none."""
    return NAMES.get(chapter, "")
