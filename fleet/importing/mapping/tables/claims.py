"""What the header of a life table's column says, given the kind of its cells."""

from __future__ import annotations

import re
from enum import StrEnum, auto

from ..cell_kinds import Kind
from ..headers.parsing import Header
from ..headers.words import Tag
from ..layout import Layout
from ..sample import SampleColumn
from ..vocabulary import NEGATIONS, folded
from .states import HAS_LEGEND


class Says(StrEnum):
    FAILED = auto()
    SURVIVED = auto()
    COUNT = auto()
    ENTRY = auto()
    LOWER = auto()
    UPPER = auto()
    AT_RISK = auto()
    INSPECTED = auto()
    TRUNCATED = auto()
    RUNNING_TOTAL = auto()
    SHARE = auto()
    # The size of a lot, which may or may not be what a row stands for.
    SIZE = auto()
    # A name, or something that was measured beside the life.
    ASIDE = auto()


WORDS = {
    Says.FAILED: "failure failures failed fail fails event events death deaths dead died cracked "
    "defective uncensored 고장 고장수 고장건수 fallas fallos falhas pannes defaillances guasti "
    "ausfalle отказов",
    Says.SURVIVED: "censored censor cens censoring censorings rightcensored suspension "
    "suspensions suspended susp survivor survivors survived surviving unfailed withdrawn "
    "withdrawals still alive runout runouts uncracked passed 중단 중단수 관측중단 censurados "
    "censures suspensiones zensiert",
    Says.COUNT: "count counts n number no num nbr quantity qty freq frequency weight weights wt "
    "units items cases 수량 개수 빈도 도수 건수 고장수 고장건수 중단수 cantidad frecuencia "
    "quantita stuck stuckzahl 대수 quantidade quantite effectif nombre anzahl haufigkeit menge "
    "aantal количество 数量 個数 件数",
    Says.ENTRY: "entry entered enter initial 진입 진입시간 entrada entree eintritt",
    Says.LOWER: "lower left from start begin lo low min 하한 시작 inferior inferieure desde "
    "inicio debut von untere",
    Says.UPPER: "upper right to end stop hi high max 상한 끝 종료 superior superieure hasta fin "
    "bis obere",
    Says.AT_RISK: "risk atrisk",
    Says.INSPECTED: "inspected tested examined checked 검사수 검사수량 inspectes inspectees "
    "inspeccionados inspeccionadas inspecionados ispezionati gepruft",
    Says.TRUNCATED: "trunc truncation truncated",
    Says.RUNNING_TOTAL: "cumulative cumulated cum cumul accumulated kumuliert kumulierte "
    "kumulativ acumulado acumulados acumulada acumuladas cumule cumules cumulee cumulees cumulati "
    "cumulativo 누적 누계 累计 累積 累計",
    Says.SHARE: "percent percentage pct proportion fraction share rate ratio probability prob cdf "
    "reliability unreliability prozent anteil porcentaje pourcentage taux 비율 고장률",
    Says.SIZE: "size population cohort",
    Says.ASIDE: "degrees degc height kg lb lbs grams id unit specimen sample obs observation case "
    "rank rownames celsius kelvin temp temperature volts volt voltage kv stress load pressure "
    "humidity speed rpm sex gender year probability percent cdf surv survival",
}
# `Field.fit` is above this only for the header as written, with or without its brackets.
CLOSE_FIT = 8.5
SETS = {says: set(words.split()) for says, words in WORDS.items()}
# These are paperwork in a log, but not in a life table.
NOT_HARMLESS = {"entry", "entered", "left", "limit", "interval", "value", "remaining"}
NAME_TAGS = (Tag.SERIAL, Tag.PART, Tag.AIRCRAFT, Tag.ENGINE, Tag.POSITION, Tag.MSN, Tag.GROUP)
# What "Number of ..." may go on with and still count the units in a row.
COUNTED = """of in the at each this per state group row interval class unit item device devices part
    parts piece pieces component components specimen specimens sample samples observation
    observations obs subjects patients systems engines aircraft occurrences total case de unidades
    d unites der teile numero pcs ea"""
PHRASES = {
    Says.RUNNING_TOTAL: r"\b(so far|to date|running (total|sum|count))\b"
    r"|^cum|누적|累[计積計]|накопл",
    Says.SHARE: r"%|\bppm\b|\bper (\d|cent|hundred|thousand|million)",
    Says.ENTRY: r"\b(observ|monitor|watch|follow|track|record|study)\w* (up )?"
    r"(from|began|begins?|start)|\b(start|beginning) of (observ|monitor|follow|record|study)",
}
LIMIT_PHRASES = {
    "lower": r"last (seen |known |found )?(good|ok|sound|clear|working|pass(ed)?)\b",
    "upper": r"first (seen |known |found )?(failed|bad|cracked)\b",
}
# "No failure" denies, where "No failures" and "No. failed" may count.
DENIED = re.compile(r"\bno (failure|fault|defect|event)\b|(failure|event) free|^[미未]")
DENIALS = NEGATIONS - {"no"} | {"without", "never", "ohne"}
OUTCOMES = {Says.FAILED, Says.SURVIVED}
AGE_TAGS = (Tag.TIME, Tag.AGE, Tag.TSN, Tag.TSO, Tag.TSI)


def said_by(header: Header) -> set[Says]:
    """Return all that a header's words say."""
    said = {says for says, words in SETS.items() if words.intersection(header.words)}
    if header.has(Tag.FAILURE):
        said.add(Says.FAILED)
    plain = plain_text(header)
    said |= {says for says, phrase in PHRASES.items() if re.search(phrase, plain)}
    if said & OUTCOMES and (DENIED.search(plain) or DENIALS.intersection(plain.split())):
        said ^= OUTCOMES
        said -= {Says.COUNT} if "no" in header.words else set()
    arriving = said & {Says.ENTRY} or {"entering", "start", "beginning"} & set(header.words)
    if Says.COUNT in said and arriving and not speaks_of_age(header):
        said.add(Says.AT_RISK)
    if header.has(Tag.ON) and speaks_of_age(header):
        said.add(Says.ENTRY)
    if Says.SURVIVED in said or "to" in header.words[1:]:
        # Neither "right censored" nor "time to failure" is an upper limit.
        said.discard(Says.UPPER)
    return said


def plain_text(header: Header) -> str:
    """Return the header as written, without case, accents, hyphens and underscores."""
    return re.sub(r"[\s_-]+", " ", folded(header.text[:200]))


def speaks_of_age(header: Header) -> bool:
    return bool(header.unit) or header.has(*AGE_TAGS)


def is_aside(column: SampleColumn) -> bool:
    """Return whether a header says that its column is a name, a date or a covariate."""
    header, said = column.header, said_by(column.header)
    if plain_text(header) in SETS[Says.ASIDE]:
        # "Voltage" only seems to end in a word for days.
        return True
    if column.kind == Kind.NUMBER:
        entry_age = Says.ENTRY in said and header.has(Tag.AGE, Tag.TSN, Tag.TSO)
        counts = header.has(Tag.COUNT) or header.words in (("case", "weight"), ("case", "weights"))
        if entry_age or counts or said & {Says.RUNNING_TOTAL, Says.SIZE}:
            return False
    if column.kind == Kind.DATE or header.has(Tag.DATE, Tag.REMARK, Tag.NAME):
        return not (column.kind == Kind.NUMBER and Says.COUNT in said)
    if header.has(Tag.HARMLESS) and not NOT_HARMLESS.intersection(header.words):
        return not said & {Says.FAILED, Says.SURVIVED}
    if speaks_of_age(header) or said & {Says.FAILED, Says.SURVIVED, Says.INSPECTED}:
        return False
    if {"kg", "lb", "lbs", "grams"} & set(header.words):
        return True
    if Says.COUNT in said and header.words[0] in SETS[Says.COUNT] and len(header.words) > 1:
        # "Number in group" counts, and "Group number" names.
        return False
    return Says.ASIDE in said or header.has(*NAME_TAGS)


def numeric_field(column: SampleColumn, layout: Layout) -> str:
    """Return the field that a column of numbers claims, or "" if it claims none.

    "failures" and "survivors" may still turn out to be lists of ages, or a state.
    """
    header, said = column.header, said_by(column.header)
    outcome = said & {Says.FAILED, Says.SURVIVED}
    for key in ("entry", "lower", "upper", "inspected"):
        if layout.field(key).fit(header.text) > CLOSE_FIT:
            return key
    for key, phrase in LIMIT_PHRASES.items():
        if re.match(phrase, plain_text(header)):
            return key
    if header.words[1:] == ("left",) and Says.COUNT in said:
        return "survivors"
    if Says.TRUNCATED in said:
        sides = {"left", "right"} & set(header.words)
        return "entry" if sides == {"left"} and not column.is_flag else ""
    if said & {Says.AT_RISK, Says.SHARE, Says.SIZE} or _is_legend(column):
        return ""
    if Says.RUNNING_TOTAL in said and not speaks_of_age(header):
        return ""
    if Says.ENTRY in said and Says.LOWER in said and not outcome:
        return "entry"
    if Says.INSPECTED in said and not speaks_of_age(header):
        return "inspected"
    for says, key in ((Says.ENTRY, "entry"), (Says.LOWER, "lower"), (Says.UPPER, "upper")):
        plain = not header.unknown[1:] or re.search(PHRASES[Says.ENTRY], plain_text(header))
        if says in said and not outcome and plain:
            return key
    if speaks_of_age(header):
        if (
            header.has(Tag.AIRCRAFT)
            and not header.has(Tag.AGE)
            and layout.field("age").fit(header.text) == 0
        ):
            return ""
        if len(outcome) == 1:
            return "failure_age" if Says.FAILED in outcome else "survivor_age"
        return "age"
    if len(outcome) == 1:
        return "failures" if Says.FAILED in outcome else "survivors"
    if layout.field("age").fit(header.text):
        return "age"
    # "No" and "Pump no" number the rows.
    number_of_a_thing = header.words[-1:] == ("number",) and len(header.words) > 1
    numbering = header.words[-1:] in (("no",), ("num",), ("nbr",)) or number_of_a_thing
    return "count" if Says.COUNT in said and only_counts(header) and not numbering else ""


def only_counts(header: Header) -> bool:
    """Return whether a header has no word that could make its count one of something else."""
    return set(header.words) <= SETS[Says.COUNT] | SETS[Says.FAILED] | set(COUNTED.split())


def _is_legend(column: SampleColumn) -> bool:
    return len(column.values) <= 4 and bool(HAS_LEGEND.search(column.header.text))
