"""What a column can hold, and the fields that several layouts share."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache

from .headers.parsing import UNIT_OF
from .vocabulary import Vocabulary

SPELLINGS = {"dt": "date", "no": "number", "nr": "number", "num": "number", "nbr": "number"}
SPELLINGS |= {"qty": "quantity", "desc": "description", "acft": "aircraft", "ac": "aircraft"}
FILLER = {"cd", "code", "id", "at", "of", "the", "in", "flight", "flying", "current", "description"}


@dataclass(frozen=True)
class Field:
    """Something that a column can hold.

    `kind` is text, name, serial, date, number, count, age (in the part's life unit), life or code.
    `headers` lists its names in a list or a life table, surest first, each squeezed to one word.
    """

    key: str
    label: str
    kind: str
    headers: str = ""
    codes: Vocabulary | None = None
    unit: str = ""

    @cached_property
    def ranks(self) -> dict[str, int]:
        names = [self.key.replace("_", ""), *self.headers.split()]
        return {name: rank for rank, name in reversed(list(enumerate(names)))}

    def fit(self, header: str) -> float:
        """Return 0 if the header does not name this field, and more for a surer match."""
        forms, unit = read_header(header)
        if self.unit and unit and unit != self.unit:
            return 0
        for looseness, form in enumerate(forms):
            if form in self.ranks:
                return 10 - looseness - self.ranks[form] / 100
        return 0


@lru_cache(maxsize=4096)
def read_header(header: str) -> tuple[tuple[str, ...], str]:
    """Return a header's forms, from the literal one to the loosest, and the unit it names."""
    plain = unicodedata.normalize("NFKC", header[:200]).replace("#", " number ")
    plain = re.sub(r"\b([A-Za-z])[/.]([A-Za-z])\b\.?", r"\1\2", plain)
    plain = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain).casefold()

    def words(text: str) -> list[str]:
        return [SPELLINGS.get(word, word) for word in re.findall(r"[^\W_]+", text)]

    brackets = " ".join(re.findall(r"[(\[](.*?)[)\]]", plain))
    outside = words(re.sub(r"[(\[].*?[)\]]", " ", plain))
    unit = next((UNIT_OF[word] for word in (*words(brackets), *outside) if word in UNIT_OF), "")
    unit = unit or next((UNIT_OF[w] for w in ("시간", "소티", "사이클") if w in plain), "")
    core = [word for word in outside if word not in FILLER]
    unitless = [word for word in core if word not in UNIT_OF]
    forms = (
        words(plain),
        outside,
        [*core, unit] if brackets else core,
        core,
        unitless,
        [word for word in unitless if word not in ("removal", "total", "time", "ageing", "aging")],
        words(brackets) if not unit else [],
    )
    return tuple("".join(form) or "?" for form in forms), unit


PART = Field(
    "part",
    "Part number",
    "name",
    "partnumber pn partn mpn componentpn itemnumber nsn component 부품번호 품번 부품 재고번호",
)
PART_NAME = Field(
    "name",
    "Part name",
    "text",
    "partname partdescription description nomenclature 부품명 품명 명칭",
)
SERIAL = Field(
    "serial",
    "Serial",
    "name",
    "serialnumber sn sernumber componentsn partserialnumber partserial 일련번호 시리얼 "
    "시리얼번호 제조번호",
)
AIRCRAFT = Field(
    "aircraft",
    "Aircraft",
    "name",
    "tail tailnumber aircraftnumber aircrafttail registration reg aircraftreg aircraftregistration "
    "msn airframe 항공기 호기 기번 항공기번호 기체번호 기체",
)
MODE = Field(
    "mode",
    "Failure mode",
    "text",
    "failuremode failurecause cause defect malfunction howmal 고장모드 고장유형 고장원인 "
    "결함유형 결함내용",
)
GROUP = Field(
    "group",
    "Group",
    "text",
    "wing base squadron operator customer company org organisation organization plant site "
    "modstate modificationstate lot batch fleet 그룹 비행단 기지 부대",
)
