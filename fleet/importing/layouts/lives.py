"""Life tables, grouped tables and inspection findings."""

import math
from typing import Any, NamedTuple

from ..files import cells
from ..mapping import fields as f
from ..mapping.fields import Field
from ..mapping.layout import Context, Layout, LayoutName, Target
from ..mapping.tables.numbers import span_in
from ..mapping.tables.states import STATES
from ..mapping.tables.table import TOTALS
from ..mapping.tables.timing import FAILED_WHEN, OPEN, When, names_a_finding
from ..mapping.tables.totals import key_of
from ..mapping.vocabulary import squeezed
from ..problems import Fault, Question, quoted
from .values import Marked

NOT_A_MODE = cells.BLANKS - {"none", "unknown", "unk"}
NO_MODE = Question(
    "state:",
    "No column gives the state. What is a row whose failure mode is empty or N/A?",
    STATES.labels,
    blocking=False,
)


class LifeRow(NamedTuple):
    entry: float
    lower: float
    upper: float
    units: int
    mode: str
    group: str
    serial: str


def convert(row: Any, context: Context) -> list[LifeRow]:
    """Return a row's lives. A new check here must also turn its rows away in `plain_lives`."""
    if row.mode and not mode_in(row.mode):
        row = row._replace(mode="")
    if context.mapped & {"failure_age", "survivor_age"}:
        return _from_two_lists(row, context)
    if "span" in context.mapped:
        row = _with_span(row)
    if row.upper is not None and context.settled.get(key_of("upper", row.upper)) == OPEN:
        row = row._replace(lower=Marked(row.lower or 0), upper=None)
    if context.mapped.intersection(TOTALS):
        row = _with_counts(row, context)
    for key in ("age", "lower", "upper", "entry", "count", "inspected", "failures", "survivors"):
        if (getattr(row, key) or 0) < 0:
            what = "age" if key in ("age", "lower", "upper", "entry") else "count"
            raise Fault(f"Negative {what}", f"{getattr(row, key):g}")
    entry = row.entry or 0.0
    lives = []
    for state, count in _states(row, context):
        lower, upper = _limits(row, state, entry)
        if state == "failure" and lower == upper:
            lower = _last_known_sound(upper, entry, context)
        if upper < lower:
            raise Fault("The upper limit is below the lower", f"{upper:g} < {lower:g}")
        if entry > lower:
            raise Fault("The entry age is above the age", f"{entry:g} > {lower:g}")
        if upper == entry and count:
            context.notices.append("Failure with no time in service: counted, but not fitted")
        mode = "" if state == "survivor" else row.mode
        lives.append(LifeRow(entry, float(lower), float(upper), count, mode, row.group, row.serial))
    return lives


def mode_in(text: str) -> str:
    """Return the failure mode that a cell names, which is "" for one such as N/A."""
    return "" if text.casefold() in NOT_A_MODE else text


def _with_span(row: Any) -> Any:
    """Return the row with the limits that a cell such as "100-200" or ">600" gives."""
    span = span_in(row.span)
    if not span:
        raise Fault("Not an age or a range of ages", quoted(row.span))
    if span[1] == math.inf:
        return row._replace(lower=Marked(span[0]), upper=None)
    return row._replace(lower=span[0], upper=span[1])


def _with_counts(row: Any, context: Context) -> Any:
    """Return the row with the counts that its step in a running total stands for."""
    age = next((age for age in (row.age, row.upper, row.lower) if age is not None), None)
    if age is None:
        raise Fault("No age")
    for total, key in (
        ("failed_so_far", "failures"),
        ("at_risk", "survivors"),
        ("remaining", "survivors"),
    ):
        if total in context.mapped:
            count = context.settled.get(key_of(key, age), "")
            if not count.isdecimal():
                raise Fault("A running total does not add up", "give the counts at each age")
            row = row._replace(**{key: int(count)})
    return row


def _last_known_sound(age: float, entry: float, context: Context) -> float:
    """Return the lower limit of a failure that is written at one age."""
    when = context.settled.get(FAILED_WHEN, When.AT_AGE)
    if when == When.AT_AGE:
        return age
    if when == When.ANY_TIME:
        return entry
    previous = context.settled.get(key_of("previous", age), "")
    if when != When.SINCE_PREVIOUS or not previous.replace(".", "", 1).isdecimal():
        raise Fault("The previous age is not known", "give a lower and an upper limit")
    return max(entry, float(previous))


def _from_two_lists(row: Any, context: Context) -> list[LifeRow]:
    """Return the failure and the survivor that stand side by side in a row."""
    lives = []
    for age, count, counted, failed in (
        (row.failure_age, row.failures, "failures", True),
        (row.survivor_age, row.survivors, "survivors", False),
    ):
        if age is None and count:
            raise Fault("No age")
        if age is None:
            continue
        if counted not in context.mapped:
            count = row.count if "count" in context.mapped else 1
        if count is None:
            raise Fault("No count")
        entry = row.entry or 0.0
        if min(age, count, entry) < 0:
            raise Fault("Negative age" if min(age, entry) < 0 else "Negative count")
        if entry > age:
            raise Fault("The entry age is above the age", f"{entry:g} > {age:g}")
        exact = failed and not isinstance(age, Marked)
        upper, mode = (float(age), row.mode) if exact else (math.inf, "")
        lives.append(LifeRow(entry, float(age), upper, count, mode, row.group, row.serial))
    if not lives:
        raise Fault("No age")
    return lives


def _states(row: Any, context: Context) -> list[tuple[str, int]]:
    mapped = context.mapped
    if "inspected" in mapped:
        if row.inspected is None or row.failures is None:
            raise Fault("No count", "an inspection needs the numbers inspected and failed")
        if row.failures > row.inspected:
            raise Fault("More failed than were inspected", f"{row.failures} of {row.inspected}")
        return [("found", row.failures), ("survivor", row.inspected - row.failures)]
    if mapped & {"failures", "survivors", "failed_so_far"}:
        failures = row.failures if mapped & {"failures", "failed_so_far"} else row.count
        if failures is None and row.survivors is None:
            raise Fault("No count")
        counts = [(state_of(row, context), failures or 0), ("survivor", row.survivors or 0)]
        return [pair for pair in counts if pair[1]]
    if "count" in mapped and row.count is None:
        raise Fault("No count")
    return [(state_of(row, context), 1 if row.count is None else row.count)]


def state_of(row: Any, context: Context) -> str:
    marked = isinstance(row.age, Marked) or isinstance(row.lower, Marked)
    mark_alone = marked and not row.state.text
    if "state" in context.mapped and not mark_alone:
        state = row.state.need("Unknown state" if row.state.text else "No state")
        if marked and state != "survivor":
            raise Fault(
                "A + or an open end marks a survivor, but the state says it failed",
                quoted(row.state.text),
            )
        inspected = names_a_finding(context.headers["state"])
        return "found" if state == "failure" and inspected else state
    if "mode" in context.mapped and not marked:
        if not row.mode:
            if row.state.question:
                raise Fault("No failure mode and no state", question=NO_MODE)
            return str(row.state.meaning)
        if STATES.meaning(row.mode, "") == "survivor" and len(row.mode) > 1:
            return "survivor"
        if squeezed(row.mode) in ("s", "+", "0", "none"):
            return "survivor"
    open_ended = "upper" in context.mapped and row.upper is None and row.lower is not None
    return "survivor" if marked or open_ended else "failure"


def _limits(row: Any, state: str, entry: float) -> tuple[float, float]:
    lower = row.age if row.lower is None else row.lower
    upper = row.upper
    if lower is None and upper is None:
        raise Fault("No age")
    if state == "survivor":
        # In a grouped table a survivor left some time in its class; only its start is sure.
        return upper if lower is None else lower, math.inf
    if lower is None:
        return entry, upper
    if state == "found" and upper in (None, lower):
        return entry, lower
    if upper is None:
        return lower, lower
    if lower == 0 and upper:
        return entry, upper
    return lower, upper


LAYOUT = Layout(
    LayoutName.LIVES,
    "Life table, grouped table or inspection findings",
    Target.LIVES,
    (
        Field(
            "age",
            "Age",
            "life",
            "life lifetime lifelength time t ttf timetofailure failuretime failureage duration "
            "hours hrs h fh cycles sorties days weeks months years miles km kilocycles minutes "
            "operatinghours operatingtime operating runtime running servicetime tofailure failureor"
            "suspension stateendtime endtime exit exitage usage tso tsn tsi timesinceoverhaul "
            "timesincenew timesinceinstall inspection inspectionage 작동시간 사용시간 "
            "운용시간 수명 "
            "고장시간 시간 비행시간 소티 사이클",
        ),
        Field(
            "lower",
            "Lower limit",
            "life",
            "lowerlimit lowerbound left from start intervalstart lastinspected lastinspection "
            "lastclear lo low 하한 시작",
        ),
        Field(
            "upper",
            "Upper limit",
            "life",
            "upperlimit upperbound right to end intervalend hi high 상한 끝 종료",
        ),
        Field(
            "state",
            "State",
            "code",
            "status event eventtype censored censoring censor rightcensored suspended failed "
            "failure fors statefors fs finding inspectionresult result outcome cracked observed "
            "condition isfailed iscensored failureflag 상태 고장여부 고장 구분 검사결과 "
            "결과 관측중단",
            STATES,
        ),
        Field(
            "count",
            "Count",
            "count",
            "quantity frequency freq units numberunits numberinstate n 수량 개수 빈도 도수",
        ),
        Field(
            "entry", "Entry age", "life", "entryage entrytime truncation lefttruncation 진입시간"
        ),
        f.MODE,
        f.GROUP,
        Field("inspected", "Number inspected", "count", "numberinspected tested 검사수 검사수량"),
        Field("failures", "Number failed", "count", "numberfailed numberfailures 고장수 고장건수"),
        Field(
            "survivors",
            "Number of survivors",
            "count",
            "suspensions numbersuspended numbersuspensions numbercensored 중단수",
        ),
        Field("failure_age", "Ages in a list of failures", "life"),
        Field("survivor_age", "Ages in a list of survivors", "life"),
        Field("span", "Range of ages", "text"),
        Field("failed_so_far", "Running total of failures", "count"),
        Field("at_risk", "Number at risk, before the row's failures", "count"),
        Field("remaining", "Number still running, after the row's failures", "count"),
        f.SERIAL,
    ),
    (("age", "upper", "failure_age", "survivor_age", "span"),),
    convert,
)
