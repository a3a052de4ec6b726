"""The upload form, and the mapping as a planner corrects it on the import page."""

from __future__ import annotations

from collections.abc import Iterable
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
from .layouts.columns import OTHER_CODES
from .mapping.sheet_map import SheetMap

SHEET_ANSWERS = {
    "decimal": ("Decimal mark", {".": "Point", ",": "Comma"}),
    "date_order": ("Order of dates", ORDERS),
    "part": ("Part number of every row", {}),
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
        questions = [dict(question) for question in report["questions"]]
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
        settled = mapping.answers | report.get("conventions", {})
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
                "questions": questions,
                "codes": codes,
                "answered": answered,
            }
        )
    return editors


def posted_mappings(upload: Upload, data: QueryDict) -> list[SheetMap]:
    mappings = []
    for editor in sheet_editors(upload):
        old, prefix = editor["mapping"], f"s{editor['index']}-"
        name, row = data.get(f"{prefix}layout", old.layout), data.get(f"{prefix}header", "")
        if name and name not in LAYOUTS:
            raise Refused("Choose a layout from the list.")
        if row and not (row.isdecimal() and len(row) < 4 and int(row) <= HEAD_ROWS):
            raise Refused(f"The header row is a number up to {HEAD_ROWS}, or 0 for none.")
        mapping = SheetMap(name, int(row or old.header_row), [], dict(old.answers), old.profile)
        # Under another layout or header, the columns are guessed afresh.
        if (name, mapping.header_row) == (old.layout, old.header_row):
            mapping.columns = _columns(editor, data, prefix) if name else old.columns
        # What the page showed and the planner left alone is no answer of theirs.
        meant = {code["key"]: code["meaning"] for code in editor["codes"]}
        meant |= {"as_of": editor["report"].get("as_of"), **editor["report"].get("conventions", {})}
        for key in data:
            if key.startswith(f"{prefix}answer-"):
                question, answer = key.removeprefix(f"{prefix}answer-"), str(data[key]).strip()
                if answer and answer != meant.get(question):
                    mapping.answers[question] = answer.replace("\0", "")[:200]
        mappings.append(mapping)
    return mappings


def _columns(editor: dict[str, Any], data: QueryDict, prefix: str) -> list[str]:
    fields = {field.key: field for field in editor["layout"].fields}
    columns = [data.get(f"{prefix}column-{i}", key) for i, (_, key) in enumerate(editor["columns"])]
    slots = set()
    for key, (header, _) in zip(columns, editor["columns"], strict=True):
        if key and key not in fields:
            raise Refused("Choose what each column holds from its list.")
        if key and fields[key].slot(header) in slots:
            raise Refused(f"Two columns are set to hold the {fields[key].label.lower()}.")
        if key:
            slots.add(fields[key].slot(header))
    return columns
