"""What a column's header suggests."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from ..vocabulary import folded
from .words import SHORT_FORMS, UNIT_WORDS, WORDS, Tag

TAG_OF = {folded(word): tag for tag, words in WORDS.items() for word in words.split()}
UNIT_OF = {folded(word): unit for unit, words in UNIT_WORDS.items() for word in words.split()}
KNOWN = {*TAG_OF, *UNIT_OF, *SHORT_FORMS}
# Other short words would turn up by chance inside longer ones.
SHORT_PIECES = {"on", "sn", "pn", "ac", "no", "nr", "dt", "id", "fh", "fc"}
SINCE = {Tag.NEW: Tag.TSN, Tag.OVERHAUL: Tag.TSO, Tag.ON: Tag.TSI}
LONGEST_WORD = 30


@dataclass(frozen=True)
class Header:
    """`words` are all its words, and `unknown` those that mean nothing to the reader."""

    text: str
    words: tuple[str, ...]
    tags: frozenset[Tag]
    unit: str
    unknown: tuple[str, ...]

    def has(self, *tags: Tag) -> bool:
        """Return whether it has any of the tags."""
        return not self.tags.isdisjoint(tags)

    def only(self, *tags: Tag) -> bool:
        """Return whether it says nothing beyond these tags."""
        return not self.unknown and self.tags <= {*tags, Tag.FILLER, Tag.NUMBER}

    @property
    def understood(self) -> bool:
        return bool(self.words) and not self.unknown


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    """Return the header's words, tags and unit."""
    words = _words(text)
    tags: list[Tag] = []
    for word in words:
        tag = TAG_OF.get(word)
        if tag is None or tag == Tag.FILLER:
            continue
        if tags and tags[-1] == Tag.SINCE and tag in SINCE:
            tags[-1] = SINCE[tag]
        else:
            tags.append(tag)
    units = [UNIT_OF[word] for word in words if word in UNIT_OF]
    # In "시간 (소티)" the first word only means time.
    unit = units[-1] if units and text.rstrip().endswith((")", "]")) else next(iter(units), "")
    unknown = tuple(word for word in words if word not in KNOWN and not word.isdigit())
    return Header(text, tuple(words), frozenset(tags), unit, unknown)


def _words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKC", text[:200])
    plain = re.sub(r"#|\b[Nn][°º]", " number ", plain)
    plain = re.sub(r"(?<![^\W_])([A-Za-z])[/.]([A-Za-z])(?![^\W_])\.?", r"\1\2", plain)
    plain = folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain))
    pieces = re.findall(r"[^\W\d_]+|\d+", plain)
    words: list[str] = []
    while pieces:
        size = next((n for n in (3, 2) if _is_phrase(pieces[:n])), 1)
        word, pieces = "".join(pieces[:size]), pieces[size:]
        for part in _split(word) or (word,):
            words += SHORT_FORMS.get(part, part).split()
    return words


def _is_phrase(pieces: list[str]) -> bool:
    # In French, "date de pose" is the opposite of "date dépose".
    if pieces[0] == "de":
        return False
    return len(pieces) > 1 and len("".join(pieces).encode()) > 3 and "".join(pieces) in KNOWN


@lru_cache(maxsize=4096)
def _split(word: str) -> tuple[str, ...]:
    """Return the known words that a compound is made of, or () if it is not made of them."""
    if word in KNOWN:
        return (word,)
    if len(word) > LONGEST_WORD:
        return ()
    for size in range(len(word) - 1, 0, -1):
        start, rest = word[:size], word[size:]
        if start in KNOWN and _may_be_piece(start):
            # German joins words with an "s".
            for tail in (rest, rest.removeprefix("s")):
                if (split := _split(tail)) and _may_be_piece(split[0]):
                    return (start, *split)
    return ()


def _may_be_piece(word: str) -> bool:
    spaceless_script = word >= "\u3000"
    return len(word) > 2 or word in SHORT_PIECES or spaceless_script
