"""The words for how a life in a table ended."""

from ..codes import BROKEN, FITTED, FLAG, FOUND, NO_FAULT, PLANNED, ROBBED, SOUND, UNPLANNED, WORN
from ..vocabulary import Vocabulary

STATES = Vocabulary(
    {
        "failure": "Failed at this age",
        "survivor": "Survivor: still sound at this age",
        "found": "Found failed by this age",
    },
    {
        "failure": f"{BROKEN} {UNPLANNED} {WORN} exact interval intervalcensored event dead died "
        "uncensored",
        "survivor": f"{SOUND} {PLANNED} overhaul {NO_FAULT} {ROBBED} {FITTED} + "
        "c cens censored right "
        "rightcensored susp suspended suspension suspensions survived surviving running working "
        "operating alive ok good serviceable unfailed notfailed nofailure 정상 중단 "
        "관측중단 절단 생존 censurado suspendido suspenso censure suspendu zensiert intakt",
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
    opposites={"failure": "survivor"},
)
