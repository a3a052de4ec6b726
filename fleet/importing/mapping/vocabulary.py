"""Codes and what they mean. A code whose meaning is not beyond doubt is asked about."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

YES = {"1", "y", "yes", "true", "예", "si", "sí", "sim", "oui", "ja", "да", "是"}
NO = {"0", "n", "no", "false", "아니오", "não", "nao", "non", "nein", "nee", "нет", "否"}
NEW_WORDS = {"new", "신품", "nuevo", "nueva", "novo", "neuf", "nuovo", "neu", "nieuw", "新品"}
# Words that can stand beside a code without changing it, as in "Removed due to failure".
PADDING_WORDS = """a the to for due of at on removal removed replacement replaced change unit part
    maintenance confirmed reached yet remocion depose ausbau"""
PADDING = set(PADDING_WORDS.split())


@lru_cache(maxsize=20_000)
def squeezed(code: str) -> str:
    """Return a code without its case, spaces and punctuation."""
    plain = unicodedata.normalize("NFKC", code).casefold().strip()
    plain = re.sub(r"^(\d+)[.,]0+$", r"\1", plain)
    return plain if re.fullmatch(r"[-\d.,]*", plain) else re.sub(r"[\W_]", "", plain) or plain


@lru_cache(maxsize=20_000)
def folded(text: str) -> str:
    """Return text without its case and accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i").replace("ł", "l"))
    return unicodedata.normalize("NFC", "".join(c for c in letters if not unicodedata.combining(c)))


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """`words` lists each meaning's codes with spaces between them.

    `flags` says what yes/no and 1/0 mean under a header: its pattern, then the two meanings.
    """

    labels: Mapping[str, str]
    words: Mapping[str, str]
    flags: tuple[tuple[str, str, str], ...] = ()

    @cached_property
    def known(self) -> dict[str, str]:
        own = {squeezed(t): key for key, label in self.labels.items() for t in (key, label)}
        return own | {folded(w): key for key, words in self.words.items() for w in words.split()}

    def meaning(self, code: str, header: str) -> str | None:
        """Return what the code means under that header, or None if that is not known."""
        word = squeezed(code)
        if word in YES or word in NO:
            for pattern, yes, no in self.flags:
                if re.fullmatch(pattern, squeezed(header)):
                    return yes if word in YES else no
        if meaning := self.known.get(folded(word)):
            return meaning
        words = re.findall(r"[^\W_]+", folded(code[:100]))
        core = "".join(part for part in words if part not in PADDING)
        return self.known.get(core) if len(core) > 2 else None
