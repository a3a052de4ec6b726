"""The things that a column can hold, and the headers that name them."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from . import vocabulary
from .vocabulary import Vocabulary

UNIT_WORDS = {
    "hours": "h hr hrs hour hours fh 시간",
    "sorties": "sortie sorties flights 소티",
    "cycles": "cyc cycle cycles fc landings csn cso csi 사이클",
    "days": "day days 일수",
    # No part counts in these, but they must not pass for hours.
    "minutes": "min mins minutes 분",
    "weeks": "weeks",
    "months": "months 개월",
    "years": "years yrs",
    "miles": "miles",
    "km": "km kilometres kilometers",
    "kilocycles": "kilocycles",
}
UNIT_OF = {word: unit for unit, words in UNIT_WORDS.items() for word in words.split()}
SPELLINGS = {"dt": "date", "no": "number", "nr": "number", "num": "number", "nbr": "number"}
SPELLINGS |= {"qty": "quantity", "desc": "description", "acft": "aircraft", "ac": "aircraft"}
FILLER = {"cd", "code", "id", "at", "of", "the", "in", "flight", "flying", "current", "description"}


@dataclass(frozen=True)
class Field:
    """`headers` lists its names, the surest first, each squeezed to one word.

    `kind` is text, name, date, number, count, age (in the part's life unit) or code.
    """

    key: str
    label: str
    kind: str
    headers: str
    codes: Vocabulary | None = None
    unit: str = ""

    @cached_property
    def ranks(self) -> dict[str, int]:
        names = [self.key.replace("_", ""), *self.headers.split()]
        return {name: rank for rank, name in reversed(list(enumerate(names)))}

    def also(self, headers: str) -> Field:
        return replace(self, headers=f"{self.headers} {headers}")

    def slot(self, header: str) -> tuple[str, str]:
        """Return the slot that a column would take.

        Two columns cannot share a slot. An age has one for each unit, and each part then takes the
        column in its own.
        """
        return self.key, read_header(header)[1] if self.kind == "age" else ""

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


DATE = Field(
    "date",
    "Date",
    "date",
    "eventdate transactiondate txndate transdate actiondate changedate workdate maintenancedate "
    "readingdate inspectiondate asof asofdate datetime timestamp 일자 날짜 일시 작업일자 작업일 "
    "정비일자 정비일 교환일 교환일자 발생일 발생일자 기준일 기준일자",
)
EVENT = Field(
    "event",
    "Event",
    "code",
    "eventtype transactiontype transaction txntype transtype action actiontype activity movement "
    "type 구분 작업구분 장탈착구분 장탈착 작업 이벤트 유형 작업유형",
    vocabulary.EVENTS,
)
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
POSITION = Field("position", "Position", "name", "pos location slot station fin 위치 장착위치")
TSN = Field(
    "tsn",
    "Time since new",
    "age",
    "timesincenew sincenew csn parttsn componenttsn 총사용시간 총작동시간 누적시간 누적사용시간",
)
TSO = Field(
    "tso", "Time since overhaul", "age", "timesinceoverhaul sinceoverhaul cso tsoh 창정비후사용시간"
)
TSI = Field(
    "tsi",
    "Time since install",
    "age",
    "timesinceinstall timesinceinstallation sinceinstall sinceinstallation sincefit csi timeonwing "
    "onwing tow 장착후사용시간 장착후시간",
)
# A bare age names no starting point, so it is read as the age of the unit's present life.
PLAIN_AGE = "age hours operatinghours parthours cycles sorties life 작동시간 사용시간 수명"
HOURS = Field(
    "aircraft_hours",
    "Aircraft hours",
    "number",
    "airframehours aircrafthrs airframehrs aircraftfh aircraftflighthours aircrafttotalhours "
    "aircrafttime aircrafttsn aircrafttotaltime tah ttaf afh 항공기시간 기체시간 항공기비행시간 "
    "기체비행시간 비행시간 누적비행시간",
    unit="hours",
)
SORTIES = Field(
    "aircraft_sorties",
    "Aircraft sorties",
    "number",
    "aircraftflights 항공기소티 기체소티",
    unit="sorties",
)
CYCLES = Field(
    "aircraft_cycles",
    "Aircraft cycles",
    "number",
    "airframecycles aircraftfc aircraftlandings aircraftcsn aircrafttotalcycles tac "
    "항공기사이클 기체사이클",
    unit="cycles",
)
METERS = (HOURS, SORTIES, CYCLES)
REASON = Field(
    "reason",
    "Reason or finding",
    "code",
    "removalreason reasonforremoval reasonremoved removaltype maintenancetype finding result "
    "failed failure unscheduled 장탈사유 탈거사유 교환사유 사유 검사결과 고장여부",
    vocabulary.REASONS,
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
INSTALLED_ON = Field(
    "installed_on",
    "Install date",
    "date",
    "installdate installationdate dateinstalled installeddate dateon ondate fitdate datefitted "
    "fitted installed install 장착일 장착일자 장착",
)
REMOVED_ON = Field(
    "removed_on",
    "Removal date",
    "date",
    "removaldate dateremoved removeddate removedate dateremoval dateoff offdate removed removal "
    "장탈일 장탈일자 탈거일 탈거일자 장탈",
)
PLACE = Field(
    "place",
    "Installed or not",
    "code",
    "removedbool removedflag isremoved stillinstalled isinstalled snstatus serialstatus "
    "status state "
    "상태 현재상태 장탈여부",
    vocabulary.PLACES,
)
