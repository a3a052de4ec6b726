"""The layouts that an import can have. A new one is a module here and an entry in `LAYOUTS`."""

from ..mapping.layout import Layout
from . import lives, parts
from .logs import ages, changes, events, findings, months, periods, readings

__all__ = ["LAYOUTS", "Layout"]

LAYOUTS = {
    layout.name: layout
    for layout in (
        events.LAYOUT,
        changes.LAYOUT,
        periods.LAYOUT,
        ages.PRESENT_AGES,
        ages.REMOVALS,
        ages.INSTALLS,
        findings.LAYOUT,
        readings.LAYOUT,
        months.LAYOUT,
        parts.LAYOUT,
        lives.LAYOUT,
    )
}
