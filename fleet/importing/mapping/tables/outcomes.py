"""Which of a life table's columns say which units failed, and how many."""

from __future__ import annotations

from ..cell_kinds import Kind
from ..headers.words import Tag
from ..sample import SampleColumn
from ..sheet_map import IGNORE
from ..vocabulary import MARKS, squeezed
from .ages import unnamed_ages
from .claims import Says, is_aside, numeric_field, said_by
from .numbers import could_be_counts, mirror, runs_on
from .states import OPPOSITE, STATES
from .table import AGES, Table

ONE_STATE_WORDS = {"cens", "censor", "censoring", "censored", "event", "status", "state", "failure"}


def is_headed_as_state(table: Table, column: SampleColumn) -> bool:
    header = column.header
    if column.kind == Kind.NUMBER and len(column.values) > 4:
        return False
    if table.layout.field("state").fit(header.text):
        return True
    outcome = said_by(header) & {Says.FAILED, Says.SURVIVED}
    tagged = header.has(Tag.REASON, Tag.STATUS, Tag.FINDING) or bool(outcome)
    other = said_by(header) & {Says.TRUNCATED, Says.RUNNING_TOTAL, Says.SHARE, Says.AT_RISK}
    return tagged and not other and not header.has(Tag.DATE)


def settle_outcome_numbers(table: Table) -> None:
    """Tell what numbers under "Failed" or "Censored" are: a state, counts, or ages."""
    failures, survivors = table.holder("failures"), table.holder("survivors")
    aged = bool(table.columns_of(*AGES))
    for column, ages in ((failures, "failure_age"), (survivors, "survivor_age")):
        if not column or column in table.pins:
            continue
        words = set(column.header.words)
        counted = Says.COUNT in said_by(column.header) or table.holder("inspected")
        plural = any(word.endswith("s") and len(word) > 3 for word in words - ONE_STATE_WORDS)
        two_counts = failures and survivors and not mirror(failures, survivors)
        few = len(column.values) <= 3 and bool(words & ONE_STATE_WORDS or words >= {"code"})
        other_list = table.columns_of("failure_age", "survivor_age")
        if column.header.words[-1:] in (("number",), ("no",), ("nr",)) and runs_on(column):
            _number_the_failures(table, column)
            continue
        if other_list and not counted and not (column.is_flag or could_be_counts(column)):
            table.keys[column] = ages
            continue
        like_counts = two_counts or plural
        counts_beside_ages = aged and like_counts
        alone = len(table.columns_of("failures", "survivors", "inspected", "state")) == 1
        if counted or counts_beside_ages:
            if alone and set(column.figures) == {0, 1}:
                # As counts, the rows with 0 would hold no unit at all.
                table.doubt(column, "could be each unit's state, or a number of units")
            continue
        codes = few and len(column.figures) > len(column.values)
        if column.is_flag or codes:
            _become_state(table, column)
        elif not aged and not unnamed_ages(table):
            table.keys[column] = ages
        elif not aged and not could_be_counts(column):
            for either in (column, *unnamed_ages(table)):
                table.doubt(either, "could be a list of ages, beside another or beside its counts")
        elif table.holder("state") and runs_on(column):
            table.keys[column] = IGNORE
        elif table.holder("state"):
            table.doubt(column, "could be a number of units, or a code")
    # "Failures" beside "Number of failures" is a list of ages with their counts.
    for column in list(table.doubts):
        key = numeric_field(column, table.layout)
        rival = table.holder(key) or next(iter(table.columns_of(key[:-1] + "_age")), None)
        if key in ("failures", "survivors") and rival and not aged:
            pair = sorted((column, rival), key=lambda c: Says.COUNT in said_by(c.header))
            if [Says.COUNT in said_by(c.header) for c in pair] == [False, True]:
                del table.doubts[column]
                table.keys[pair[0]], table.keys[pair[1]] = key[:-1] + "_age", key


def _number_the_failures(table: Table, column: SampleColumn) -> None:
    """Leave out "Failure no". Beside a cumulative time, it may list one system's failures."""
    table.keys[column] = IGNORE
    for age in table.columns_of("age", "failure_age"):
        if Says.RUNNING_TOTAL in said_by(age.header):
            table.doubt(age, "could be each unit's age, or one repaired system's running time")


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


def settle_blank_state(table: Table) -> None:
    """Where the states are only ticks, take a row with no tick for the opposite."""
    state = table.holder("state")
    if not state or "" not in state.texts or not set(map(squeezed, state.values)) <= MARKS:
        return
    meanings = set(state.meanings(STATES, "state")) - {""}
    if len(meanings) == 1 and not table.sample.later_values([state])[state.index]:
        table.inferred["state:"] = blank = OPPOSITE.get(meanings.pop(), "")
        if "state:" not in table.sample.answers:
            table.notes.append(f"A row with no mark under {state.title} was taken as a {blank}.")
