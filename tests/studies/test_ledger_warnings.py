from tests.helpers import (
    SIX_PUMPS,
    log,
    set_up,
    store,
    study_of,
)


def test_the_study_says_what_the_records_leave_in_doubt(planner):
    store(SIX_PUMPS)
    rows = [
        "2020-02-01,remove,A3,1,P-100,old,700,,,failure,",
        "2020-01-01,install,A4,1,P-100,idle,0,,5,,",
    ]
    store(
        log(
            *rows,
            "2020-01-01,install,A5,1,P-100,bad,90,,,,",
            "2020-05-01,remove,A5,1,P-100,bad,20,,,failure,",
        )
    )
    warnings = {
        w["code"]: w["message"] for w in study_of(set_up("P-100"), planner).result["warnings"]
    }
    assert {"unknown_entry", "stale_readings", "few_failures"} < set(warnings)
    assert "records: 1, of which failures: 1" in warnings["failures_set_aside"]
