"""The planner's choices of the form FIELD=HEADER, as `--column` gives them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ...factors import Factor
from ..files.sheets import Sheet
from ..problems import BadFile, quoted
from .guess import guess
from .headers.rows import column_keys, find_header_row, headers_of
from .kept import CHAPTER, Kept
from .layout import Layout, Target
from .sheet_map import IGNORE, SheetMap
from .vocabulary import squeezed


def guess_with_columns(
    sheet: Sheet,
    layouts: Mapping[str, Layout],
    answers: Mapping[str, str],
    wanted: Mapping[str, str],
) -> SheetMap:
    """Return the mapping with each field in the column wanted, or in none if that is "".

    A column is named by its header, or by its number from 1. One that the sheet lacks is skipped.
    """
    words = {field: word for field in wanted if (word := _kept_as(field, layouts))}
    if not words:
        return _with_fields(sheet, layouts, answers, wanted)
    keys = _keys(sheet, answers)
    fields = {field: header for field, header in wanted.items() if field not in words}
    mapping = _with_fields(sheet, layouts, answers, fields)
    if not mapping.factors:
        return mapping
    more = {}
    for word in words.values():
        for key, had in zip(keys, mapping.factors, strict=False):
            if had and Kept.of(had).clashes_with(Kept.of(word)):
                more[f"factor:{key}"] = IGNORE
    for field, word in words.items():
        if key := key_of(wanted[field], keys):
            more[f"factor:{key}"] = word
            # Saying what a column holds answers the question about it. A field stays as it is.
            if any(question["key"] == f"column:{key}" for question in mapping.questions):
                more[f"column:{key}"] = IGNORE
    return guess(sheet, layouts, mapping.answers | more)


def _kept_as(field: str, layouts: Mapping[str, Layout]) -> str:
    """Return how a choice such as "shop" or "factor:Shift" keeps its column, or "" for a field."""
    if field == Factor.CONDITION or all(one.target != Target.EVENTS for one in layouts.values()):
        return ""
    if field.startswith("factor:"):
        return field.removeprefix("factor:").strip()
    return field if Kept.of(field).name in (*Factor, CHAPTER) else ""


def _with_fields(
    sheet: Sheet,
    layouts: Mapping[str, Layout],
    answers: Mapping[str, str],
    wanted: Mapping[str, str],
) -> SheetMap:
    keys = _keys(sheet, answers) if wanted else []
    pins = {}
    for field, header in wanted.items():
        if key := key_of(header, keys):
            pins[f"column:{key}"] = field
    # What an earlier answer or a profile chose for these fields gives way.
    kept = {k: IGNORE if k.startswith("column:") and v in wanted else v for k, v in answers.items()}
    mapping = guess(sheet, layouts, kept | pins)
    unwanted = [field for field, header in wanted.items() if not header]
    dropped = [key for key, field in zip(keys, mapping.columns, strict=False) if field in unwanted]
    if dropped:
        return guess(sheet, layouts, mapping.answers | {f"column:{key}": IGNORE for key in dropped})
    return mapping


def check_columns(
    sheets: Sequence[Sheet],
    layouts: Mapping[str, Layout],
    answers: Mapping[str, str],
    wanted: Mapping[str, str],
) -> None:
    """Raise BadFile if a choice names no field, or a column that none of the sheets has."""
    fields = dict.fromkeys(field.key for layout in layouts.values() for field in layout.fields)
    for field, header in wanted.items():
        if field not in fields and not _kept_as(field, layouts):
            raise BadFile(f"There is no field {quoted(field)}. The fields are {', '.join(fields)}.")
        if header and not any(key_of(header, _keys(sheet, answers)) for sheet in sheets):
            raise BadFile(f"It has no column {quoted(header)}.")


def check_reserved(
    sheets: Sequence[Sheet], answers: Mapping[str, str], headers: Sequence[str]
) -> None:
    """Raise BadFile if none of the sheets has one of the columns."""
    for header in headers:
        if not any(key_of(header, _keys(sheet, answers)) for sheet in sheets):
            found = [quoted(key) for sheet in sheets for key in _keys(sheet, answers)]
            raise BadFile(f"It has no column {quoted(header)}. It has {', '.join(found[:20])}.")


def ignoring(sheet: Sheet, answers: Mapping[str, str], headers: Sequence[str]) -> dict[str, str]:
    """Return the answers, with those columns left out unless an answer gives them a field."""
    keys = (key_of(header, _keys(sheet, answers)) for header in headers)
    return {f"column:{key}": IGNORE for key in keys if key} | dict(answers)


def _keys(sheet: Sheet, answers: Mapping[str, str]) -> list[str]:
    row = answers.get("header_row", "")
    return column_keys(
        headers_of(sheet, int(row[:3]) if row.isdecimal() else find_header_row(sheet))
    )


def key_of(header: str, keys: Sequence[str]) -> str:
    """Return the key of the column with that header or number, or "" if there is none."""
    if squeezed(header) in keys:
        return squeezed(header)
    numbered = {str(number): key for number, key in enumerate(keys, 1)}
    return numbered.get(header, "")
