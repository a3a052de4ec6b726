"""The stored words for units, events and reasons, with their labels. Needs no Django."""

UNITS = {"hours": "Hours", "sorties": "Sorties", "cycles": "Cycles", "days": "Days"}
METERS = ("hours", "sorties", "cycles")

KINDS = {
    "install": "Install",
    "remove": "Removal",
    "inspect": "Inspection",
    "overhaul": "Overhaul",
    "scrap": "Scrap",
    "reading": "Aircraft reading",
    "status": "Present age",
}
REMOVAL_REASONS = {
    "failure": "Failure",
    "defect": "Defect found at inspection",
    "no_fault_found": "No fault found",
    "scheduled": "Scheduled",
    "cannibalised": "Cannibalised",
    "modification": "Modification",
    "other": "Other, not a failure",
}
FINDINGS = {"clear": "Clear", "defect": REMOVAL_REASONS["defect"]}
PLACES = {"installed": "Installed", "stored": "On the shelf", "scrapped": "Scrapped"}
REASONS = REMOVAL_REASONS | FINDINGS | PLACES

FAILURES = ("failure", "defect")
UNSCHEDULED = (*FAILURES, "no_fault_found")

TASKS = {
    "replacement": "Replacement or overhaul",
    "restoring_inspection": "Inspection that restores the part",
    "inspection": "Inspection that does not restore it",
}


def symbol(unit: str) -> str:
    """A unit as it follows a number."""
    return "h" if unit == "hours" else unit
