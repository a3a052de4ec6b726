"""The upload form, and the mapping as a planner corrects it on the import page."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django import forms
from django.http import QueryDict

from relweb.core.errors import Refused
from relweb.core.models import User

from ..models import Upload
from . import services
from .files.dates import ORDERS
from .files.sheets import HEAD_ROWS
from .layouts import LAYOUTS
from .layouts.coded_cells import OTHER_CODES
from .mapping import kept
from .mapping.headers.parsing import parse_header
from .mapping.headers.rows import column_keys
from .mapping.layout import LayoutName, Target
from .mapping.logs.by_month.month_cells import START_OR_END
from .mapping.logs.mapper import ZERO_TSO
from .mapping.sheet_map import IGNORE, LEAVE_OUT, SheetMap
from .preview.questions import in_order

ABOUT_COLUMNS = ("column:", "factor:")
SHEET_ANSWERS = {
    "decimal": ("Decimal mark", {".": "Point", ",": "Comma"}),
    "date_order": ("Order of dates", ORDERS),
    "part": ("Part number of every row", {}),
    "aircraft": ("Aircraft of every row", {}),
    START_OR_END.key: ("When a month's totals hold", START_OR_END.options),
    "zero:tso": ("A time since overhaul of 0", ZERO_TSO),
}


class UploadForm(forms.Form):
    file = forms.FileField(
        required=False,
        allow_empty_file=True,
        help_text="CSV, TSV, text, xlsx, xls or ods, as it is.",
    )
    text = forms.CharField(
        label="Or paste cells",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6, "class": "cells", "spellcheck": "false"}),
        help_text="Copy them from Excel, with their header row.",
    )

    def clean(self) -> None:
        pasted = self.cleaned_data.get("text", "").strip()
        if not self.errors and bool(self.cleaned_data.get("file")) == bool(pasted):
            raise forms.ValidationError("Choose a file or paste cells, one or the other.")

    def receive(self, user: User, **options: Any) -> Upload:
        chunks: Iterable[bytes]
        if file := self.cleaned_data["file"]:
            name, size, chunks = file.name, file.size, file.chunks()
        else:
            data = self.cleaned_data["text"].encode()
            name, size, chunks = "Pasted cells.txt", len(data), [data]
        return services.receive(name, size, chunks, user, **options)


def sheet_editors(upload: Upload) -> list[dict[str, Any]]:
    """Return what the page shows for each sheet."""
    editors = []
    for index, (entry, report) in enumerate(
        zip(upload.mapping, upload.report.get("sheets", ()), strict=False)
    ):
        mapping = SheetMap(**entry)
        layout = LAYOUTS.get(mapping.layout)
        keys = [*mapping.columns, *[""] * len(report["headers"])]
        coded = {f.key: f for f in layout.fields if f.codes} if layout else {}
        questions = [in_order(question) for question in report["questions"]]
        asked = [q["key"].partition(":")[0] for q in questions]
        # Free-text reasons can run to hundreds, so one answer may cover all that remain.
        questions += [
            {
                "key": f"{key}:{OTHER_CODES}",
                "text": f"Any {field.label.lower()} that is not answered above means:",
                "options": field.codes.labels,
            }
            for key, field in coded.items()
            if field.codes and asked.count(key) > 5
        ]
        codes = [
            code | {"options": field.codes.labels}
            for code in report["codes"]
            if (field := coded.get(code["key"].partition(":")[0])) and field.codes
        ]
        settled = mapping.settled | report.get("conventions", {})
        answered = [
            {"key": key, "text": text, "options": options, "picked": settled[key]}
            for key, (text, options) in SHEET_ANSWERS.items()
            if key in settled and key not in asked
        ]
        for number, control in enumerate([*questions, *codes, *answered]):
            control["id"] = f"answer-{index}-{number}"
        editors.append(
            {
                "index": index,
                "report": report,
                "mapping": mapping,
                "layout": layout,
                "columns": list(zip(report["headers"], keys, strict=False)),
                "factors": _factor_controls(report["headers"], mapping),
                "questions": questions,
                "codes": codes,
                "answered": answered,
            }
        )
    return editors


def _factor_controls(headers: list[str], mapping: SheetMap) -> list[dict[str, Any]]:
    """Return how each column of a log is kept, and how else it could be."""
    if mapping.layout not in LAYOUTS or LAYOUTS[mapping.layout].target != Target.EVENTS:
        return []
    words = [*mapping.factors, *[""] * len(headers)]
    return [
        {"header": header, "picked": word, "options": kept.choices(mapping.layout, header, word)}
        for header, word in zip(headers, words, strict=False)
    ]


def posted_mappings(upload: Upload, data: QueryDict) -> list[SheetMap]:
    """Return each sheet's mapping, with whatever the planner changed on the page as answers."""
    mappings = []
    for editor in sheet_editors(upload):
        old, prefix = editor["mapping"], f"s{editor['index']}-"
        name, row = data.get(f"{prefix}layout", old.layout), data.get(f"{prefix}header", "")
        if name and name not in LAYOUTS:
            raise Refused("Choose a layout from the list.")
        if row and not (row.isdecimal() and len(row) < 4 and int(row) <= HEAD_ROWS):
            raise Refused(f"The header row is a number up to {HEAD_ROWS}, or 0 for none.")
        answers = _answers(editor, data, prefix)
        if (name, int(row or old.header_row)) != (old.layout, old.header_row):
            # Under another layout or header, the columns are worked out afresh.
            staying = {k: v for k, v in old.answers.items() if not k.startswith(ABOUT_COLUMNS)}
            answers = {k: v for k, v in answers.items() if not k.startswith("column:")}
            old = replace(old, answers=staying, columns=[])
            answers |= {"layout": name or LEAVE_OUT, "header_row": row or str(old.header_row)}
        elif name:
            answers |= _factor_choices(editor, data, prefix)
            answers = _column_choices(editor, data, prefix, bool(answers)) | answers
        mappings.append(old.answered(answers))
    return mappings


def _answers(editor: dict[str, Any], data: QueryDict, prefix: str) -> dict[str, str]:
    """Return the posted answers. What the page showed and the planner left alone is none."""
    shown = {code["key"]: code["meaning"] for code in editor["codes"]}
    shown |= {"as_of": editor["report"].get("as_of"), **editor["report"].get("conventions", {})}
    shown |= {control["key"]: control["picked"] for control in editor["answered"]}
    answers = {}
    for key in data:
        if key.startswith(f"{prefix}answer-"):
            question, answer = key.removeprefix(f"{prefix}answer-"), str(data[key]).strip()
            if answer and answer != shown.get(question):
                answers[question] = answer.replace("\0", "")[:200]
    return answers


def _factor_choices(editor: dict[str, Any], data: QueryDict, prefix: str) -> dict[str, str]:
    """Return an answer for each column that the planner chose to keep in another way."""
    controls, choices = editor["factors"], {}
    names = column_keys([control["header"] for control in controls])
    for i, (name, control) in enumerate(zip(names, controls, strict=True)):
        word = str(data.get(f"{prefix}factor-{i}", control["picked"]))
        if word and word not in control["options"]:
            raise Refused("Choose how each column is kept from its list.")
        if word != control["picked"]:
            choices[f"factor:{name}"] = word or IGNORE
    return choices


def _column_choices(
    editor: dict[str, Any], data: QueryDict, prefix: str, answered: bool
) -> dict[str, str]:
    """Return the answers that keep the columns as the page has them, if the planner changed any."""
    mapping, shown = editor["mapping"], editor["columns"]
    posted = [str(data.get(f"{prefix}column-{i}", key)) for i, (_, key) in enumerate(shown)]
    # In 1.0.0 a mapping did not tell the planner's choices from guesses, so all of them stand.
    from_first_release = mapping.layout != LayoutName.LIVES and not mapping.units
    if posted == [key for _, key in shown] and not (answered and from_first_release):
        return {}
    fields = {field.key: field for field in editor["layout"].fields}
    units = [*mapping.units, *[""] * len(shown)]
    choices, slots = {"layout": mapping.layout}, set()
    names = column_keys([header for header, _ in shown])
    for name, (header, was), key, unit in zip(names, shown, posted, units, strict=False):
        if key and key not in fields:
            raise Refused("Choose what each column holds from its list.")
        # An age has a column for each unit, and each part takes the one in its own.
        slot = key, (unit or parse_header(header).unit) if key and fields[key].kind == "age" else ""
        if key and slot in slots:
            raise Refused(f"Two columns are set to hold the {fields[key].label.lower()}.")
        slots.add(slot)
        if key or was:
            choices[f"column:{name}"] = key or IGNORE
        if unit and key == was:
            choices[f"unit:{name}"] = unit
    return choices
