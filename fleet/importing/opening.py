"""Opening an upload: its sheets, and the mapping that each is read by."""

from __future__ import annotations

from typing import Any

from relweb.core import files

from ..models import Profile, Upload
from .files.sheets import Sheet, read_sheets
from .layouts import LAYOUTS
from .mapping.sheet_map import SheetMap, from_profile, guess
from .one_table import choose_columns, normal_answers
from .problems import BadFile


def open_sheets(upload: Upload) -> list[Sheet]:
    return read_sheets(
        files.path_of(upload.digest).read_bytes(), upload.options.get("encoding", "")
    )


def mappings_for(upload: Upload, sheets: list[Sheet]) -> list[SheetMap]:
    """Return the upload's mappings, completed by a profile or a guess where they lack columns."""
    if not upload.mapping:
        return _first_mappings(upload.options, sheets)
    mappings = [SheetMap(**entry) for entry in upload.mapping]
    for sheet, mapping in zip(sheets, mappings, strict=True):
        if mapping.layout and not mapping.columns:
            again = guess(sheet, [LAYOUTS[mapping.layout]], mapping.header_row)
            mapping.columns = again.columns
    return mappings


def _first_mappings(options: dict[str, Any], sheets: list[Sheet]) -> list[SheetMap]:
    wanted = options.get("profile")
    profiles = Profile.objects.filter(name=wanted) if wanted else Profile.objects.order_by("-saved")
    layouts = [LAYOUTS[options["layout"]]] if options.get("layout") else list(LAYOUTS.values())
    allowed = {"", *(layout.name for layout in layouts)}
    if options.get("sheet") and options["sheet"] not in [sheet.name for sheet in sheets]:
        raise BadFile(f"It has no sheet {options['sheet']!r}.")
    mappings = []
    for sheet in sheets:
        saved = (from_profile(sheet, p.name, p.sheets, bool(wanted)) for p in profiles)
        mapping = next((m for m in saved if m and m.layout in allowed), None)
        mapping = mapping or (SheetMap() if wanted else guess(sheet, layouts))
        if options.get("sheet", "") not in ("", sheet.name):
            mapping.layout = ""
        mapping.answers |= normal_answers(options.get("answers", {}))
        if mapping.layout:
            choose_columns(mapping, sheet, LAYOUTS[mapping.layout], options.get("columns", {}))
        mappings.append(mapping)
    if wanted and not any(mapping.profile for mapping in mappings):
        raise BadFile(f"No sheet has the headers that the profile {wanted!r} expects.")
    # A life table is studied, not stored, so it stands alone: the likeliest one, or none in a log.
    tables = [mapping for mapping in mappings if mapping.layout == "lives"]
    tables.sort(key=lambda mapping: -sum(map(bool, mapping.columns)))
    has_log = any(mapping.layout not in ("", "lives") for mapping in mappings)
    left_out = tables if has_log else tables[1:]
    for mapping in left_out:
        mapping.layout = ""
    return mappings
