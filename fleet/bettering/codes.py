"""Codes that say a unit failed, and that an import read as something else."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from ..importing.mapping.codes import REASONS, Word
from ..models import Part, Upload
from ..terms import FAILURES, Reason
from . import acts
from .types import Act


def says_failure(code: str, headers: Iterable[str] = ()) -> bool:
    """Return whether the code means a failure, or is unknown and has such a word in it."""
    meanings = {REASONS.meaning(code, header) for header in ("", *headers)} - {None}
    if not meanings:
        meanings = {meaning for _, meaning in REASONS.mentioned(code)}
        if Reason.NO_FAULT_FOUND in meanings:
            return False
    return any(meaning in FAILURES for meaning in meanings)


def codes_of(upload: int) -> list[dict[str, Any]]:
    """Return the reasons and findings in an import's report, each with its header and meaning."""
    sheets = Upload.objects.values_list("report__sheets", flat=True).get(pk=upload) or ()
    codes = (code for sheet in sheets for code in sheet.get("codes", ()))
    return [code for code in codes if code["key"].startswith(("reason:", "finding:"))]


def is_remapped(code: str, upload: int) -> bool:
    """Return whether a code that was not stored as a failure says that it is one."""
    if REASONS.meaning(code, ""):
        return says_failure(code)
    # A yes or a no takes its meaning from its header.
    return says_failure(code, [own["header"] for own in codes_of(upload) if own["text"] == code])


def cancelled_failures(part: Part) -> Iterator[tuple[Act, int]]:
    """Yield each import that dropped rows with a failure's code as cancelled, and how many."""
    stored = Upload.objects.filter(state=Upload.State.STORED, mapping__icontains=f'"{Word.VOID}"')
    for pk, parts in stored.values_list("pk", "report__parts"):
        # The dropped rows' part is not known, so a file that stored nothing counts for every part.
        if parts and part.pk not in parts and not part.events.filter(upload=pk).exists():
            continue
        for code in codes_of(pk):
            if code["meaning"] == Word.VOID and says_failure(code["text"], [code["header"]]):
                why = f"The code “{code['text']}” was read as a cancelled row."
                yield acts.imported("Dropped", pk, why), code["rows"]
