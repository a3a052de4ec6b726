"""A simulated grade-2 part at 300 h, whose records prove 600 h until twelve failures arrive.

With no failure in n lives, the 95% lower bound is 0.05 ** (1 / n): 0.9851 for 200, and 0.9513 for
60, against a target of 0.9773.
"""

from tests.helpers import log, set_up, store


def lives(prefix, ages, reason):
    rows = []
    for number, age in enumerate(ages):
        unit = f"{prefix}{number},1,PUMP,{prefix}{number}"
        rows += [f"2020-01-01,install,{unit},0,,0,,", f"2022-01-01,remove,{unit},,,{age},{reason},"]
    return log(*rows)


TWELVE_FAILURES = lives("F", range(40, 481, 40), "failure")


def extendable_part(survivors=200, age=650, **more):
    store(lives("S", [age] * survivors, "scheduled"))
    return set_up("PUMP", interval=300, **more)
