"""A fleet has a thousand parts, so a part's review must not read every part's events."""

import re

from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.helpers import work, worn_part

WHOLE_TABLE = re.compile(r"SCAN fleet_event'|Seq Scan on fleet_event ")


def plan_of(sql):
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute(f"EXPLAIN QUERY PLAN {sql}")
        else:
            # On a small table PostgreSQL would pass over the indexes that it has.
            cursor.execute("SET LOCAL enable_seqscan = off")
            cursor.execute(f"EXPLAIN {sql}")
        return str(cursor.fetchall())


def test_a_review_finds_its_events_by_an_index(db):
    worn_part()
    with CaptureQueriesContext(connection) as queries:
        work()
    reads = {q["sql"] for q in queries if re.match(r'SELECT .*FROM "fleet_event"', q["sql"])}
    assert reads
    assert WHOLE_TABLE.search(plan_of("SELECT mode FROM fleet_event"))
    assert not [sql for sql in reads if WHOLE_TABLE.search(plan_of(sql))]
