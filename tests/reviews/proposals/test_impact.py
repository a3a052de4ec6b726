from tests.helpers import ledger


def test_a_proposal_lists_the_units_that_it_makes_overdue(submit):
    impact = submit().impact
    past = {
        life.serial
        for life in ledger("PUMP").lives
        if life.ending == "installed" and life.lower >= 300
    }
    assert {unit["serial"] for unit in impact["overdue"]} == past != set()
    now, proposed, never = impact["forecast"]["what_if"]
    assert proposed["overdue"] == len(past)
    assert proposed["failures"] < now["failures"] < never["failures"]
