"""The form for entering or correcting an event by hand."""

from __future__ import annotations

from typing import Any

from django import forms
from django.utils.text import capfirst

from relweb.core.web.forms import DateInput, Prose

from .. import terms
from ..factors import Factor, packed
from ..importing.files import cells
from ..importing.layouts.base import Record
from ..importing.problems import Fault
from ..models import Event
from ..terms import EventKind, Reason

NO_SERIAL = "UNK"
FACTOR_HELP: dict[str, str] = {
    Factor.CONDITION: "New, overhauled or repaired. Here it does not set the unit's age."
}


class NameField(forms.CharField):
    def clean(self, value: Any) -> str:
        try:
            return str(super().clean(cells.name(value or "")))
        except Fault as fault:
            raise forms.ValidationError(f"{fault.cause}.") from None


class SerialField(NameField):
    """It may not be left empty by mistake, so a unit with no serial is entered as UNK."""

    def clean(self, value: Any) -> str:
        typed = (value or "").strip()
        return NO_SERIAL if typed and terms.is_unnamed(typed) else super().clean(value)


def _figure(label: str) -> forms.FloatField:
    return forms.FloatField(label=label, required=False, min_value=0, max_value=1e12)


class EventForm(forms.Form):
    """Its fields are those of one kind of event."""

    part = NameField(label="Part number")
    serial = SerialField(help_text="UNK if it has none. It is then followed by its position.")
    date = forms.DateField(widget=DateInput())
    aircraft = NameField(required=False)
    engine = NameField(required=False, help_text="The serial of the engine or other assembly.")
    position = NameField(required=False)
    reason = forms.ChoiceField()
    mode = forms.CharField(label="Failure mode", required=False, max_length=200)
    installed_on = forms.DateField(label="Install date", widget=DateInput(), required=False)
    tsn = _figure("Time since new")
    tso = _figure("Time since overhaul")
    tsi = _figure("Time since install")
    aircraft_hours = _figure("Aircraft hours")
    aircraft_sorties = _figure("Aircraft sorties")
    aircraft_cycles = _figure("Aircraft cycles")
    engine_hours = _figure("Engine hours")
    engine_cycles = _figure("Engine cycles")
    group = forms.CharField(
        required=False, max_length=200, help_text="A wing, base or modification state."
    )

    OMITTED: dict[str, tuple[str, ...]] = {
        EventKind.INSTALL: ("reason", "mode", "installed_on", "tsi"),
        EventKind.OVERHAUL: ("reason", "mode", "installed_on", "tsi", "position"),
        EventKind.INSPECT: ("installed_on",),
        EventKind.SCRAP: ("installed_on",),
        EventKind.STATUS: ("mode",),
        EventKind.READING: (
            "part",
            "serial",
            "position",
            "mode",
            "installed_on",
            "tsn",
            "tso",
            "tsi",
            "group",
        ),
    }
    REASON_LABELS: dict[str, str] = {
        EventKind.INSPECT: "Finding",
        EventKind.STATUS: "Where it is",
        EventKind.READING: "Meter",
    }
    REASONS: dict[str, dict[str, str]] = {
        EventKind.INSPECT: terms.FINDINGS,
        EventKind.STATUS: terms.PLACES,
        EventKind.READING: terms.METER_CHANGES,
    }

    def __init__(self, data: Any, kind: str, old: Event | None = None, **options: Any) -> None:
        super().__init__(data, **options)
        self.kind, self.old = kind, old
        reason: Any = self.fields["reason"]
        blank = "The same as before" if kind == EventKind.READING else "Choose…"
        reason.choices = [("", blank), *self.REASONS.get(kind, terms.REMOVAL_REASONS).items()]
        reason.label = self.REASON_LABELS.get(kind, "Reason")
        reason.required = kind not in (EventKind.SCRAP, EventKind.READING)
        if kind == EventKind.READING:
            reason.help_text = "A new meter goes on from the old one's last reading on record."
        for name in self.OMITTED.get(kind, ()):
            del self.fields[name]
        if old:
            self.initial = {name: getattr(old, name) for name in self.fields}
        self._add_factors()
        if old:
            self.initial["part"] = old.part.number if old.part else None
            if old.serial and not old.serial.number:
                self.initial["serial"] = NO_SERIAL
            self.fields["why"] = Prose(
                label="Why is it wrong?", help_text="The old values are kept."
            )
            if old.undated:
                self.initial["date"], self.fields["date"].required = None, False

    def _add_factors(self) -> None:
        """Add a field for each known factor, and for any other that the old event has."""
        had = (self.old.factors if self.old else None) or {}
        known = [Factor.BASE] if self.kind == EventKind.READING else list(Factor)
        if self.kind != EventKind.INSTALL and Factor.CONDITION in known:
            known.remove(Factor.CONDITION)
        self.factors: dict[str, str] = {}
        for name in map(str, dict.fromkeys([*known, *sorted(had)])):
            # Not by its place in the list: an import may add a factor while the form is open.
            key = f"factor_{name if name in list(Factor) else name.encode().hex()}"
            self.factors[key] = name
            self.fields[key] = forms.CharField(
                label=capfirst(name),
                required=False,
                max_length=max(200, len(had.get(name, ""))),
                initial=had.get(name),
                help_text=FACTOR_HELP.get(name, ""),
            )

    def clean(self) -> None:
        data = self.cleaned_data
        placed = self.kind == EventKind.READING or (self.kind == EventKind.INSTALL and not self.old)
        if placed and not (data.get("aircraft") or data.get("engine") or self.errors):
            self.add_error("aircraft", "An aircraft or an engine is required.")
        metered = (data.get("engine_hours"), data.get("engine_cycles")) != (None, None)
        if metered and not (data.get("engine") or self.errors):
            self.add_error("engine", "Name the engine whose meter this is.")
        ages = [self.cleaned_data.get(name) for name in ("tsn", "tso", "tsi")]
        needed = (
            self.kind in (EventKind.INSTALL, EventKind.REMOVE, EventKind.INSPECT) and not self.old
        )
        # A shop's finding is about the unit as it came off.
        in_shop = self.kind == EventKind.INSPECT and data.get("reason") == Reason.NO_FAULT_FOUND
        if needed and not in_shop and all(age is None for age in ages) and not self.errors:
            self.add_error("tsn", "Give the unit's age: time since new, overhaul or install.")

    def record(self) -> Record:
        values = {k: v for k, v in self.cleaned_data.items() if k != "why"}
        values = {k: cells.text(v) if isinstance(v, str) else v for k, v in values.items()}
        factors = {name: values.pop(key) for key, name in self.factors.items()}
        had = (self.old.factors if self.old else None) or {}
        # Only a field that was sent empty takes a factor off.
        factors |= {n: had.get(n, "") for key, n in self.factors.items() if key not in self.data}
        values["factors"] = packed({name: text for name, text in factors.items() if text})
        return Record(**{"kind": self.kind, "part": "", "serial": "", **values})
