"""The words for how a life in a table ended."""

import re

from ..codes import BROKEN, FITTED, FLAG, FOUND, NO_FAULT, PLANNED, ROBBED, SOUND, UNPLANNED, WORN
from ..vocabulary import NO, YES, Vocabulary, squeezed

OPPOSITE = {"failure": "survivor", "found": "survivor", "survivor": "failure"}
LEGEND = re.compile(r"(\w+) ?[=:] ?([^\W\d][^=:,;/)\]]*?)(?=\s+\w+ ?[=:]|[,;/)\]]|$)")
BACKWARDS = re.compile(r"(?<=[(\[,;]) ?([^\W\d]+) ?= ?(\d)\b")
HAS_LEGEND = re.compile(r"=|\d ?:|: ?\d|\b[01] (if|for|when|means)\b")


class States(Vocabulary):
    """A vocabulary in which some codes take their meaning from the header."""

    def meaning(self, code: str, header: str) -> str | None:
        word, title = squeezed(code), squeezed(header)
        if word in YES | NO and HAS_LEGEND.search(header):
            return self._by_legend(word, header[:200])
        if word == "none" and re.fullmatch("(typeof)?cens(or|oring|ored)?(type)?", title):
            return "failure"
        if word == "p" and title in ("passfail", "failpass", "passorfail", "pf"):
            return "survivor"
        return super().meaning(code, header)

    def _by_legend(self, word: str, header: str) -> str | None:
        """Return what 1 or 0 means by the header's legend, which may explain only the other."""
        name = re.split(r"[(\[,]|\w+ ?[=:]", header)[0]
        explained = {
            squeezed(code): Vocabulary.meaning(self, text, name)
            for code, text in LEGEND.findall(re.sub(BACKWARDS, r"\2=\1", header))
        }
        if word in explained:
            return explained[word]
        other = NO if word in YES else YES
        if len(explained) == 1 and explained.keys() <= other:
            return OPPOSITE.get(explained.popitem()[1] or "")
        return None


STATES = States(
    {
        "failure": "Failed at this age",
        "survivor": "Survivor: still sound at this age",
        "found": "Found failed by this age",
    },
    {
        "failure": f"{BROKEN} {UNPLANNED} {WORN} exact interval intervalcensored event dead died "
        "uncensored death fracture fractured rupture ruptured broke burst ausgefallen bruch "
        "gebrochen fallado fallido roto falhou defaillant enpanne rotto отказал 破損 破断",
        "survivor": f"{SOUND} {PLANNED} overhaul {NO_FAULT} {ROBBED} {FITTED} + "
        "c cens censored right "
        "rightcensored susp suspended suspension suspensions survived surviving running working "
        "operating alive ok good serviceable unfailed notfailed nofailure 정상 중단 "
        "관측중단 절단 생존 censurado suspendido suspenso censure suspendu zensiert intakt "
        "runout didnotfail unbroken intact withdrawn stillworking stilloperating censurada "
        "suspendida suspensao funcionando sospeso censurato funzionante durchlaufer "
        "исправен исправный работает цензурировано приостановка 删失 截尾 未失效 正常 "
        "打ち切り 打切り 未故障",
        "found": f"{FOUND} left leftcensored",
    },
    (
        (
            FLAG.format(
                "status|state|event|failed|failure|fail|dead|death|died|observed|delta|δ|e|fustat"
                "|hasfailed|uncensored|notcensored|noncensored|고장"
            ),
            "failure",
            "survivor",
        ),
        (FLAG.format("cracked|crack|defect|균열"), "found", "survivor"),
        (
            FLAG.format(
                "(right)?censored|censor|suspended|suspension|survived|survivor|중단|관측중단"
                "|alive|runout|unfailed|notfailed|nofailure|failurefree|zensiert|censurad[oa]"
                "|didnotfail|neverfailed|withoutfailure|eventfree|unbroken|nichtausgefallen"
                "|censurée?|censurato|suspendido|打ち?切り|删失|截尾"
                "|(still)?(running|working|operating|inservice)"
            ),
            "survivor",
            "failure",
        ),
    ),
    opposites={"failure": "survivor"},
)
