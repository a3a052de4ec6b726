"""Codes and what they mean. A code whose meaning is not beyond doubt is asked about."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

YES = {"1", "y", "yes", "true", "예", "si", "sí", "sim", "oui", "ja", "да", "是"}
NO = {"0", "n", "no", "false", "아니오", "não", "nao", "non", "nein", "nee", "нет", "否"}
NEW_WORDS = {"new", "신품", "nuevo", "nueva", "novo", "neuf", "nuovo", "neu", "nieuw", "新品"}
# Words that can stand beside a code without changing it, as in "Removed due to failure".
PADDING_WORDS = """a the to for due of at on removal removed replacement replaced change unit part
    maintenance confirmed reached yet remocion depose ausbau"""
PADDING = set(PADDING_WORDS.split())
SPACELESS_PADDING = re.compile("拆换|拆卸|交換|교환$")
REFERENCE = re.compile(r"\S*\d\S*|\b[A-Z]{1,2}-[A-Z]{3,4}\b")
NEGATION_WORDS = "no not non nil without sans sin sem nao kein keine nicht tidak без"
NEGATIONS = set(NEGATION_WORDS.split())
# After the name of a piece, as in "seal worn", these say what was wrong with it.
DAMAGE = re.compile(r"fail(ed|ure)|fault|leak(ing|age)?|worn|crack(ed)?|broken|seized|damaged?")
HEDGE = re.compile(r"poss|potent|prob|susp|prev|avoid|other|adjac|second|precaut|never|zero|check")
MARKS = {"x", "✓", "✔", "√"}
LONGEST_PHRASE = 4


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
    # What "not" before a meaning leaves.
    opposites: Mapping[str, str] = field(default_factory=dict)
    # The meaning that errs on the safe side, and so may be taken from part of a phrase.
    cautious: str | None = None

    @cached_property
    def known(self) -> dict[str, str]:
        own = {squeezed(t): key for key, label in self.labels.items() for t in (key, label)}
        return own | {folded(w): key for key, words in self.words.items() for w in words.split()}

    def meaning(self, code: str, header: str) -> str | None:
        """Return what the code means under that header, or None if that is not known."""
        word = squeezed(code)
        if explained := _legend(header).get(word):
            return self._phrase(explained)
        marked = word in YES or word in MARKS
        if (marked or word in NO) and (meanings := self._as_flag(header)):
            return meanings[0] if marked else meanings[1]
        return self._phrase(code)

    def mentioned(self, text: str) -> list[tuple[str, str]]:
        """Return each known phrase in a longer text, with its meaning."""
        plain = folded(text[:500])
        found = [(w, self.known[w]) for w in self._spaceless if w in plain]
        words = re.findall(r"[^\W_]+", plain)
        for start in range(len(words)):
            for end in range(min(start + LONGEST_PHRASE, len(words)), start, -1):
                phrase = "".join(words[start:end])
                if len(phrase) > 2 and phrase in self.known:
                    found.append((" ".join(words[start:end]), self.known[phrase]))
                    break
        return found

    @cached_property
    def _spaceless(self) -> list[str]:
        return [word for word in self.known if word >= "\u3000" and len(word) > 1]

    def _as_flag(self, header: str) -> tuple[str, str] | None:
        """Return what yes and no mean under a header such as "Failed?" or "Geplant"."""
        title = squeezed(header)
        for pattern, yes, no in self.flags:
            if re.fullmatch(pattern, title):
                return yes, no
        named = self._phrase(re.sub(r"(?i)y/?n|flag|여부", " ", header)) if len(title) > 2 else None
        return (named, self.opposites[named]) if named and named in self.opposites else None

    def _phrase(self, code: str) -> str | None:
        if meaning := self.known.get(folded(squeezed(code))):
            return meaning
        # A reference such as "SB 29-1142" or "for EI-DKC" does not change the meaning.
        plain = folded(SPACELESS_PADDING.sub(" ", REFERENCE.sub(" ", code[:100])))
        words = re.findall(r"[^\W_]+", plain)
        words = [word for word in words if word not in PADDING]
        core = "".join(words)
        shortest = 3 if plain == folded(code) else 2
        if core in self.known and len(core) >= shortest:
            return self.known[core]
        if words and words[0] in NEGATIONS:
            return self._denied("".join(words[1:]))
        meanings = {self.known.get(word) for word in words}
        if len(words) < 2 or not NEGATIONS.isdisjoint(words):
            return None
        if len(meanings) == 1:
            return meanings.pop()
        damaged = len(words) <= 3 and DAMAGE.fullmatch(words[-1]) and not HEDGE.search(plain)
        return self.cautious if damaged and meanings == {self.cautious, None} else None

    def _denied(self, word: str) -> str | None:
        meaning = self.known.get(word, "") if len(word) > 2 else ""
        return self.opposites.get(meaning)


@lru_cache(maxsize=256)
def _legend(header: str) -> dict[str, str]:
    """Return the codes that a header explains, as "Status (1=suspended, 2=failed)" does."""
    pairs = re.findall(r"(\w+) ?= ?([^\W\d][^=,;/)]*?)(?=\s+\w+ ?=|[,;/)]|$)", header[:200])
    return {squeezed(code): text for code, text in pairs}
