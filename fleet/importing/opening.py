"""Opening an upload: its sheets, and the mapping that each is read by."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from relweb.core import files

from ..bulk.sheet_columns import is_filled_list
from ..models import Profile, Upload
from .disputes import with_disputes
from .files.sheets import Sheet, read_sheets
from .layouts import LAYOUTS
from .mapping.choices import check_columns, guess_with_columns
from .mapping.guess import guess
from .mapping.headers.rows import column_keys, headers_of
from .mapping.profiles import Entry, as_answers, is_from_first_release, matching_entry
from .mapping.sheet_map import IGNORE, LEAVE_OUT, SheetMap, normal_answers
from .mapping.workbook import settle_together
from .problems import BadFile, quoted
from .stored_totals import with_stored_totals

# 1.0.0 had none of these fields, so its profiles left their columns out without anyone choosing to.
NEWER_FIELDS = ("finding", "void", "condition", "msn", "engine", "engine_", "tso_on", "cycles_")


def open_sheets(upload: Upload) -> list[Sheet]:
    return read_sheets(
        files.path_of(upload.digest).read_bytes(), upload.options.get("encoding", "")
    )


def mappings_for(upload: Upload, sheets: list[Sheet]) -> list[SheetMap]:
    """Return the upload's mappings, working out those that it lacks or that an answer outdated."""
    # As an import, its old cells would bring back values that have been changed since.
    if is_filled_list(sheets):
        raise BadFile(
            "This parts list was downloaded from Relweb. An admin sends it back under "
            "Parts to set up, with the button “Send a list back”."
        )
    if not upload.mapping:
        return _first_mappings(upload.options, sheets)
    return _completed(sheets, [SheetMap(**entry) for entry in upload.mapping])


def with_answers(
    sheets: list[Sheet], mappings: list[SheetMap], answers: Mapping[str, str], index: int
) -> list[SheetMap]:
    """Return the mappings as they would be with more answers about one sheet."""
    answered = [m.answered(answers) if i == index else m for i, m in enumerate(mappings)]
    return _completed(sheets, answered)


def fresh_mappings(upload: Upload, sheets: list[Sheet]) -> list[SheetMap]:
    """Return how a stored upload would be read today, given the answers that it got.

    A column that would be asked about keeps the field that the planner accepted for it.
    """
    stored = [SheetMap(**entry) for entry in upload.mapping]
    mappings = []
    for sheet, old in zip(sheets, stored, strict=True):
        options = {**upload.options, "profile": "", "answers": old.answers}
        keys = column_keys(headers_of(sheet, old.header_row))
        accepted = {f"column:{k}": f for k, f in zip(keys, old.columns, strict=False) if f}
        new = _first_mapping(options, sheet, [])
        asked = {question["key"] for question in new.questions} & set(accepted)
        if old.layout and not (new.layout or sheet.hidden):
            chosen = {"layout": old.layout, "header_row": str(old.header_row)}
            new = guess(sheet, LAYOUTS, new.answers | chosen | accepted)
        elif asked and new.layout == old.layout:
            new = guess(sheet, LAYOUTS, new.answers | {key: accepted[key] for key in asked})
        mappings.append(new)
    return _settled(sheets, mappings)


def _settled(sheets: list[Sheet], mappings: list[SheetMap]) -> list[SheetMap]:
    together = settle_together(sheets, LAYOUTS, mappings)
    return list(map(with_stored_totals, sheets, together))


def _completed(sheets: list[Sheet], mappings: list[SheetMap]) -> list[SheetMap]:
    completed = []
    for sheet, mapping in zip(sheets, mappings, strict=True):
        if not mapping.columns:
            mapping = replace(guess(sheet, LAYOUTS, mapping.answers), profile=mapping.profile)
        completed.append(mapping)
    return _settled(sheets, completed)


def _first_mappings(options: dict[str, Any], sheets: list[Sheet]) -> list[SheetMap]:
    wanted = options.get("profile")
    profiles = Profile.objects.filter(name=wanted) if wanted else Profile.objects.order_by("-saved")
    if options.get("sheet") and options["sheet"] not in [sheet.name for sheet in sheets]:
        raise BadFile(f"It has no sheet {options['sheet']!r}.")
    check_columns(sheets, LAYOUTS, options.get("answers", {}), options.get("columns", {}))
    mappings = [_first_mapping(options, sheet, list(profiles)) for sheet in sheets]
    if wanted and not any(mapping.profile for mapping in mappings):
        raise BadFile(f"No sheet has the headers that the profile {wanted!r} expects.")
    return _settled(sheets, mappings)


def _first_mapping(options: dict[str, Any], sheet: Sheet, profiles: list[Profile]) -> SheetMap:
    answers = normal_answers(options.get("answers", {}))
    chosen_sheet, layout = options.get("sheet"), options.get("layout")
    another_chosen = chosen_sheet not in (None, "", sheet.name)
    hidden_unasked = sheet.hidden and not chosen_sheet
    if another_chosen or hidden_unasked:
        mapping = guess(sheet, LAYOUTS, answers | {"layout": LEAVE_OUT})
        if sheet.hidden:
            mapping.notes.append(f"The sheet {quoted(sheet.name)} is hidden, so it was left out.")
        return mapping
    if layout:
        answers["layout"] = layout
    fitting = {
        profile.name: _profile_answers(sheet, *match)
        for profile in profiles
        if (match := matching_entry(sheet, profile.sheets, bool(options.get("profile"))))
        and _suits(match[0], layout)
    }
    if fitting:
        name, (saved, notes) = next(iter(fitting.items()))
        mapping = guess_with_columns(sheet, LAYOUTS, saved | answers, options.get("columns", {}))
        # What the sender chose, by an answer or by naming a column, settles any dispute.
        given = {key: value for key, value in mapping.answers.items() if saved.get(key) != value}
        rivals = {rival: theirs for rival, (theirs, _) in fitting.items()}
        mapping = replace(mapping, profile=name, notes=notes + mapping.notes)
        return with_disputes(sheet, mapping, rivals, given | answers)
    if options.get("profile"):
        answers["layout"] = LEAVE_OUT
    elif "layout" in answers and not layout:
        # On the command line, this answer is for the sheets that ask it, and not for the others.
        unasked = {key: value for key, value in answers.items() if key != "layout"}
        mapping = guess_with_columns(sheet, LAYOUTS, unasked, options.get("columns", {}))
        if not any(question["key"] == "layout" for question in mapping.questions):
            return mapping
    return guess_with_columns(sheet, LAYOUTS, answers, options.get("columns", {}))


def _profile_answers(
    sheet: Sheet, entry: Entry, header_row: int
) -> tuple[dict[str, str], list[str]]:
    """Return a profile's answers, and notes on any columns that are read although it lacks them."""
    answers, notes = as_answers(sheet, entry, header_row), []
    if is_from_first_release(entry) and entry["layout"]:
        mapped = {key: value for key, value in answers.items() if value != IGNORE}
        headers = headers_of(sheet, header_row)
        today = guess(sheet, LAYOUTS, mapped).columns
        for header, key, field in zip(headers, column_keys(headers), today, strict=True):
            newer = field.startswith(NEWER_FIELDS) or field.endswith("_now")
            if newer and f"column:{key}" not in mapped:
                answers[f"column:{key}"] = field
                notes.append(f"{quoted(header)} is not in the profile, but it changes the lives.")
    return answers, notes


def _suits(entry: Entry, layout: str | None) -> bool:
    """Return whether a saved entry agrees with the layout that was asked for, if any was."""
    return not layout or entry["layout"] in ("", layout)
