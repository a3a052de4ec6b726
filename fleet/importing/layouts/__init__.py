"""The layouts that an import can have. A new one is a module here and an entry in `LAYOUTS`."""

from ..mapping.layout import Layout
from . import ages, changes, events, lives, parts, periods, readings

__all__ = ["LAYOUTS", "Layout"]

# Where two layouts explain a header equally well, the earlier one wins.
LAYOUTS = {
    layout.name: layout
    for layout in (
        events.LAYOUT,
        changes.LAYOUT,
        periods.LAYOUT,
        ages.PRESENT_AGES,
        ages.REMOVALS,
        readings.LAYOUT,
        parts.LAYOUT,
        lives.LAYOUT,
    )
}
