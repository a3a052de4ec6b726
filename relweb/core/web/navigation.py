"""The site's sections, grouped by what people come to do, and the tabs of each."""

from __future__ import annotations

from collections.abc import Collection
from functools import cache
from typing import NamedTuple

from django.urls import reverse

from ..accounts.roles import Role


class Tab(NamedTuple):
    """A list page. The pages under its address belong to it, and so do those under `also`."""

    route: str
    label: str
    role: Role | None = None
    also: tuple[str, ...] = ()


class Link(NamedTuple):
    label: str
    address: str
    current: bool


class Navigation(NamedTuple):
    sections: list[Link]
    tabs: list[Link]


# A section opens on its first tab.
SECTIONS = {
    "Review": (
        Tab("home", "Fleet review"),
        Tab("overview", "What the records show"),
        Tab("grading-queue", "Parts to set up"),
        Tab("studies", "Studies"),
    ),
    "Decide": (
        Tab("proposals", "Proposals"),
        Tab("trials", "Trials"),
        Tab("changes", "Other changes"),
    ),
    "Plan": (
        Tab("due", "Due list"),
        Tab("control", "Control points"),
        Tab("forecasts", "Forecasts"),
        Tab("spares", "Spares"),
    ),
    "Monitor": (
        Tab("reports", "Monthly reports"),
        Tab("alerts", "Alerts"),
        Tab("levels", "Levels"),
        Tab("level-sets", "Level sets"),
    ),
    "Records": (
        Tab("parts", "Parts"),
        Tab("aircraft-list", "Aircraft"),
        Tab("engines", "Engines"),
        Tab("serials", "Serials"),
        Tab("events", "Events"),
        Tab("uploads", "Imports"),
        Tab("import-profiles", "Import profiles"),
        Tab("quality", "Data quality"),
    ),
    "Settings": (
        Tab("standards", "Grades and ladders", also=("/ladders/",)),
        Tab("audit", "Audit trail"),
        Tab("accounts", "Accounts", Role.ADMIN),
        Tab("jobs", "Jobs and workers", Role.ADMIN),
        Tab("terms", "Terms"),
    ),
}


def navigation(path: str, roles: Collection[str]) -> Navigation:
    """Return the links for the page at `path`. Only a tab's own page shows the section's tabs."""
    here = _tab_of(path)
    sections, tabs = [], []
    for name, members in SECTIONS.items():
        sections.append(Link(name, _address(members[0]), here in members))
        if here and here in members and path == _address(here):
            shown = [tab for tab in members if tab.role is None or tab.role in roles]
            tabs = [Link(tab.label, _address(tab), tab == here) for tab in shown]
    return Navigation(sections, tabs)


def _tab_of(path: str) -> Tab | None:
    """Return the tab with the longest address that the path lies under."""
    tabs = [tab for members in SECTIONS.values() for tab in members if _holds(tab, path)]
    return max(tabs, key=lambda tab: len(_address(tab)), default=None)


def _holds(tab: Tab, path: str) -> bool:
    address = _address(tab)
    if address == "/":
        return path == address
    return path.startswith((address, *tab.also))


@cache
def _address(tab: Tab) -> str:
    return reverse(tab.route)
