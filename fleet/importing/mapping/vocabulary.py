"""The codes whose meaning is beyond doubt, in English and Korean. Any other code is asked."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from ... import terms


def squeezed(code: str) -> str:
    """Return a code without its case, spaces and punctuation."""
    plain = unicodedata.normalize("NFKC", code).casefold().strip()
    plain = re.sub(r"^(\d+)[.,]0+$", r"\1", plain)
    return plain if re.fullmatch(r"[-\d.,]*", plain) else re.sub(r"[\W_]", "", plain) or plain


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
        return own | {w: key for key, words in self.words.items() for w in words.split()}

    def meaning(self, code: str, header: str) -> str | None:
        word, title = squeezed(code), squeezed(header)
        for pattern, yes, no in self.flags:
            if re.fullmatch(pattern, title) and (word in YES or word in NO):
                return yes if word in YES else no
        return self.known.get(word)


YES = {"1", "y", "yes", "true", "예"}
NO = {"0", "n", "no", "false", "아니오"}
FLAG = "(is)?({})(type|flag|bool|ind|indicator|code|yn|observed|여부)?"
BROKEN = (
    "f fail failed failure failures fault faulty broken defective unserviceable us "
    "confirmedfailure failureconfirmed 고장 결함 파손 불량 작동불량"
)
FOUND = "crack cracked cracks defect defects rejected 균열"
SOUND = (
    "clear pass passed nodefect nodefects nocrack nocracks uncracked notcracked 이상없음 양호 합격"
)
NO_FAULT = (
    "nff nofault nofaultfound nodefectfound cnd cannotduplicate rtok retestok "
    "고장미발견 결함미발견 미재현"
)
PLANNED = (
    "s sch sched schd scheduled planned scheduledremoval scheduledmaintenance timechange "
    "timeexpired timex tce tci hardtime lifelimit lifeexpired preventive pm overhaul "
    "계획 계획정비 계획교환 계획장탈 주기교환 시한성 시한성교환 시한교환 시한만료 정기 "
    "정기교환 예방정비"
)
UNPLANNED = (
    "u uns unsch unsched unscheduled unplanned unscheduledremoval 비계획 비계획정비 비계획장탈"
)
ROBBED = (
    "cann cannibalised cannibalized cannibalisation cannibalization rob robbed "
    "robbery 동류전용 전용"
)
FITTED = (
    "installed onaircraft onwing fitted inservice inuse active flying 장착 장착중 운용중 사용중"
)

EVENTS = Vocabulary(
    terms.KINDS,
    {
        "install": "i in inst installed installation fit fitted fitment on 장착 설치",
        "remove": "r rem rmv rmvl removed removal off out 장탈 탈거 제거",
        "inspect": "insp inspected inspection check ndi ndt 검사 점검",
        "overhaul": "oh ovh ovhl overhauled 창정비 오버홀",
        "scrap": "scrapped condemned discard discarded ber 폐기 폐처리",
        "reading": "meter meterreading utilisation utilization 계기 운영시간 비행시간",
    },
)
REASONS = Vocabulary(
    terms.REMOVAL_REASONS | {"clear": "Inspection found it clear"},
    {
        "failure": f"{BROKEN} {FOUND} {UNPLANNED} leak leaking worn 누유 누설 마모",
        "defect": "foundatinspection inspectionfinding 검사중발견",
        "clear": f"{SOUND} ok good serviceable 정상",
        "no_fault_found": NO_FAULT,
        "scheduled": PLANNED,
        "cannibalised": ROBBED,
        "modification": "mod modified upgrade retrofit sb servicebulletin tcto 개조",
        "other": "access convenience troubleshooting swap",
    },
    ((FLAG.format("failed|failure|unscheduled|고장"), "failure", "other"),),
)
PLACES = Vocabulary(
    terms.PLACES | {"removed": "Removed"},
    {
        "installed": FITTED,
        "stored": "instore instoreus instock stock store spare shelf warehouse inrepair "
        "inoutsiderepair inshop repair 재고 보관 보관중 수리중",
        "scrapped": "scrap condemned 폐기",
        "removed": "off 장탈 탈거",
    },
    (
        (FLAG.format("removed|removal|장탈"), "removed", "installed"),
        (
            FLAG.format("installed|stillinstalled|onwing|active|censored|장착"),
            "installed",
            "removed",
        ),
    ),
)
STATES = Vocabulary(
    {
        "failure": "Failed at this age",
        "survivor": "Survivor: still sound at this age",
        "found": "Found failed by this age",
    },
    {
        "failure": f"{BROKEN} {UNPLANNED} exact interval intervalcensored event dead died "
        "uncensored",
        "survivor": f"{SOUND} {PLANNED} {NO_FAULT} {ROBBED} {FITTED} + c cens censored right "
        "rightcensored susp suspended suspension suspensions survived surviving running working "
        "operating alive ok good serviceable unfailed notfailed nofailure 정상 중단 "
        "관측중단 절단 생존",
        "found": f"{FOUND} left leftcensored",
    },
    (
        (
            FLAG.format("status|state|event|failed|failure|fail|dead|observed|고장"),
            "failure",
            "survivor",
        ),
        (FLAG.format("cracked|crack|defect|균열"), "found", "survivor"),
        (
            FLAG.format(
                "(right)?censored|censor|suspended|suspension|survived|survivor|중단|관측중단"
            ),
            "survivor",
            "failure",
        ),
    ),
)
UNITS = Vocabulary(
    terms.UNITS,
    {
        "hours": "h hr hrs hour fh flighthours flyinghours operatinghours 시간 비행시간",
        "sorties": "sortie flights 소티",
        "cycles": "cycle cyc fc flightcycles landings 사이클",
        "days": "d day calendardays 일",
    },
)
TASKS = Vocabulary(
    terms.TASKS,
    {"replacement": "replace overhaul timechange hardtime 교환", "inspection": "inspect 검사"},
)
