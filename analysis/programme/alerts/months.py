"""Months, each held as its first day."""

from datetime import date

from django.utils import timezone


def this_month() -> date:
    return timezone.localdate().replace(day=1)


def key_of(month: date) -> str:
    return month.isoformat()[:7]


def month_of(key: str) -> date:
    return date.fromisoformat(f"{key}-01")


def name_of(month: date) -> str:
    return f"{month:%B %Y}"
