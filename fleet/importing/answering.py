"""Mappings under a planner's answers."""

from collections.abc import Mapping

from ..models import Upload
from .files.sheets import Sheet
from .mapping.sheet_map import SheetMap
from .opening import mappings_for


def with_answers(
    sheets: list[Sheet], mappings: list[SheetMap], answers: Mapping[str, str], index: int
) -> list[SheetMap]:
    mappings[index].answers |= answers
    return mappings


def fresh_mappings(upload: Upload, sheets: list[Sheet]) -> list[SheetMap]:
    mappings = mappings_for(Upload(options=upload.options), sheets)
    for mapping, old in zip(mappings, upload.mapping, strict=False):
        mapping.answers |= old["answers"]
    return mappings
