"""Which of a life table's columns say which units failed, and how many."""

from __future__ import annotations

from statistics import mean, median

from ..cell_kinds import Kind
from ..headers.words import Tag
from ..sample import SampleColumn
from ..sheet_map import IGNORE
from .ages import unnamed_ages
from .claims import Says, is_aside, numeric_field, said_by
from .numbers import could_be_counts, mirror
from .states import STATES
from .table import AGES, COUNTS, Table

ONE_STATE_WORDS = {"cens", "censor", "censoring", "censored", "event", "status", "state", "failure"}


def is_headed_as_state(table: Table, column: SampleColumn) -> bool:
    header = column.header
    if column.kind == Kind.NUMBER and len(column.values) > 4:
        return False
    if table.layout.field("state").fit(header.text):
        return True
    outcome = said_by(header) & {Says.FAILED, Says.SURVIVED}
    tagged = header.has(Tag.REASON, Tag.STATUS, Tag.FINDING) or bool(outcome)
    return tagged and Says.TRUNCATED not in said_by(header) and not header.has(Tag.DATE)


def settle_outcome_numbers(table: Table) -> None:
    """Tell what numbers under "Failed" or "Censored" are: a state, counts, or ages."""
    failures, survivors = table.holder("failures"), table.holder("survivors")
    aged = bool(table.columns_of(*AGES))
    for column, ages in ((failures, "failure_age"), (survivors, "survivor_age")):
        if not column or column in table.pins:
            continue
        words = set(column.header.words)
        counted = Says.COUNT in said_by(column.header) or table.holder("inspected")
        plural = any(word.endswith("s") for word in words - ONE_STATE_WORDS)
        two_counts = failures and survivors and not mirror(failures, survivors)
        few = len(column.values) <= 3 and bool(words & ONE_STATE_WORDS or words >= {"code"})
        other_list = table.columns_of("failure_age", "survivor_age")
        if other_list and not counted and not (column.is_flag or could_be_counts(column)):
            table.keys[column] = ages
            continue
        like_counts = two_counts or plural
        counts_beside_ages = aged and like_counts
        if counted or counts_beside_ages:
            continue
        codes = few and len(column.figures) > len(column.values)
        if column.is_flag or codes:
            _become_state(table, column)
        elif not aged and not unnamed_ages(table):
            table.keys[column] = ages
    # "Failures" beside "Number of failures" is a list of ages with their counts.
    for column in list(table.doubts):
        key = numeric_field(column, table.layout)
        rival = table.holder(key) or next(iter(table.columns_of(key[:-1] + "_age")), None)
        if key in ("failures", "survivors") and rival and not aged:
            pair = sorted((column, rival), key=lambda c: Says.COUNT in said_by(c.header))
            if [Says.COUNT in said_by(c.header) for c in pair] == [False, True]:
                del table.doubts[column]
                table.keys[pair[0]], table.keys[pair[1]] = key[:-1] + "_age", key


def _become_state(table: Table, column: SampleColumn) -> None:
    """Make the column the state. Its 1 and 0 say more than a vaguer "Status" does."""
    rival = table.holder("state")
    if rival in table.pins:
        table.keys[column] = IGNORE
        return
    if rival:
        del table.keys[rival]
    table.keys[column] = "state"


def find_state(table: Table) -> None:
    """Take a column of states whatever its header, or all the units would be failures."""
    if table.columns_of("state", "failures", "survivors", "survivor_age"):
        return
    for column in table.free(Kind.TEXT, Kind.NUMBER):
        if is_aside(column) or Says.TRUNCATED in said_by(column.header):
            continue
        worded = column.share_known(STATES) > 0.5
        flags = column.is_flag and len(column.values) > 1
        if worded or flags:
            table.keys[column] = "state"
            return


def find_count(table: Table) -> None:
    """Take unnamed whole numbers as counts if failures come singly and survivors in groups."""
    state, inspected = table.holder("state"), table.holder("inspected")
    if inspected and not table.holder("failures"):
        for column in table.free(Kind.NUMBER):
            if not is_aside(column):
                table.doubt(column, "could be the number that failed")
    if not state or table.columns_of(*COUNTS):
        return
    meanings = state.meanings(STATES, "state")
    for column in table.free(Kind.NUMBER):
        if column.header.tags or said_by(column.header) or not could_be_counts(column):
            continue
        rows = list(zip(column.numbers, meanings, strict=True))
        failed = [n or 0 for n, meaning in rows if meaning == "failure"]
        sound = [n or 0 for n, meaning in rows if meaning == "survivor"]
        singly = len(failed) > 4 and min(failed) == 1 and median(failed) <= 2
        if singly and _are_groups(sound, failed):
            table.keys[column] = "count"
            table.notes.append(f"From its cells, {column.title} was taken as the count.")
            return


def _are_groups(sound: list[float], failed: list[float]) -> bool:
    """Return whether the survivors' numbers are over twice the failures', as groups' would be."""
    if len(sound) <= 2 or min(sound) <= 0:
        return False
    return mean(sound) > 2 * mean(failed) and max(sound) > 2 * max(failed)
