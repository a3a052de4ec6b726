"""What the sheets of one file show about each other."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ..files.sheets import Sheet
from ..problems import Question, quoted
from .guess import guess
from .headers.rows import column_keys, headers_of
from .layout import Layout, LayoutName
from .logs.mapper import NO_AGES
from .logs.titles import SET_APART
from .sheet_map import IGNORE, SheetMap


def settle_together(
    sheets: list[Sheet], layouts: Mapping[str, Layout], mappings: list[SheetMap]
) -> list[SheetMap]:
    """Return the mappings as each sheet's neighbours leave them."""
    if len(sheets) > 1:
        mappings = _borrowed(sheets, layouts, mappings)
    used = {mapping.layout for mapping in mappings}
    if used & {LayoutName.INSTALLS, LayoutName.EVENTS}:
        mappings = [
            replace(m, questions=[q for q in m.questions if q["text"] != NO_AGES.text])
            for m in mappings
        ]
    # A life table is studied, not stored, so it stands alone: the likeliest one, or none in a log.
    tables = [i for i, mapping in enumerate(mappings) if mapping.layout == LayoutName.LIVES]
    tables.sort(key=lambda i: -sum(map(bool, mappings[i].columns)))
    left_out = tables if used - {"", LayoutName.LIVES} else tables[1:]
    note = "It looks like a life table, which is studied by itself."
    return [
        replace(mapping, layout="", questions=[], notes=[note]) if i in left_out else mapping
        for i, mapping in enumerate(mappings)
    ]


def _borrowed(
    sheets: list[Sheet], layouts: Mapping[str, Layout], mappings: list[SheetMap]
) -> list[SheetMap]:
    """Return the mappings, with a sheet that is too short to tell read as its longer twin is."""
    twins: dict[tuple[str, ...], list[int]] = {}
    for index, (sheet, mapping) in enumerate(zip(sheets, mappings, strict=True)):
        left_out = "layout" in mapping.answers and not mapping.layout
        if not (sheet.hidden or left_out):
            twins.setdefault(tuple(headers_of(sheet, mapping.header_row)), []).append(index)
    result = list(mappings)
    for headers, indices in twins.items():
        sure = [i for i in indices if mappings[i].layout and not mappings[i].questions]
        # Without headers, only sheets that read alike by themselves are known to be alike.
        if not (sure and any(headers)):
            continue
        longest = max(sure, key=lambda i: sheets[i].size)
        model, keys = mappings[longest], column_keys(headers)
        for index in indices:
            mapping = mappings[index]
            if mapping.layout not in ("", model.layout) or mapping.columns == model.columns:
                continue
            if any(question["text"].startswith(SET_APART) for question in mapping.questions):
                continue
            if index in sure:
                result[index] = _with_clashes(mapping, model, keys, sheets[longest].name, layouts)
            else:
                pins = _as_answers(model, keys)
                borrowed = guess(sheets[index], layouts, pins | mapping.answers)
                borrowed.notes.append(
                    f"It was read as the sheet {quoted(sheets[longest].name)} is."
                )
                result[index] = replace(borrowed, answers=mapping.answers, profile=mapping.profile)
    return result


def _as_answers(model: SheetMap, keys: list[str]) -> dict[str, str]:
    scales = {key: value for key, value in model.settled.items() if key.startswith("scale:")}
    answers = {"layout": model.layout} | scales
    for key, field, unit in zip(
        keys, model.columns, [*model.units, *[""] * len(keys)], strict=False
    ):
        if key not in model.idle:
            answers[f"column:{key}"] = field or IGNORE
        if unit:
            answers[f"unit:{key}"] = unit
    return answers


def _with_clashes(
    mapping: SheetMap, model: SheetMap, keys: list[str], name: str, layouts: Mapping[str, Layout]
) -> SheetMap:
    """Return the mapping, asking about each column that its twin sheet reads as something else."""
    layout, mapping = layouts[mapping.layout], replace(mapping, questions=[])
    for key, own, other in zip(keys, mapping.columns, model.columns, strict=True):
        clash = own and other and own != other
        if clash and f"column:{key}" not in mapping.answers:
            ask = (
                f"The column {quoted(key)} reads otherwise on the sheet {quoted(name)}. "
                "What does it hold here?"
            )
            options = {field: layout.field(field).label for field in (own, other)}
            mapping.ask(Question(f"column:{key}", ask, options))
    return mapping
