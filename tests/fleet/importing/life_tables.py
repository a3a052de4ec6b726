"""Reading a life table with no database."""

from fleet.importing.layouts import LAYOUTS
from fleet.importing.one_table import read_table


def reading(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_table(data, LAYOUTS["lives"], **options)[0]


def lives(content, **options):
    found = reading(content, **options)
    assert not found.problems
    return [record[:4] for record in found.records]
