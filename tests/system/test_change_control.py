import pytest

from .steps import press, says

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def demo(no_records):
    no_records.python("from tests.helpers import worn_part; worn_part('PUMP-1')")
    return no_records


def test_a_loosening_goes_from_the_part_form_to_a_reviewers_approval(sign_in, tmp_path):
    admin = sign_in("admin")
    admin.goto("/parts/")
    press(admin, "PUMP-1")
    says(admin, "Edit the part")
    admin.goto(f"{admin.url}edit/")
    admin.locator("#id_task").select_option("inspection")
    admin.locator("#id_limit").fill("5000")
    admin.locator("#id_reason").fill("Service bulletin 7")
    press(admin, "Save")
    says(admin, "This change is not in force", "took effect at once")

    reviewer = sign_in("reviewer")
    reviewer.get_by_role("link", name="Decide on Change 1").click()
    says(reviewer, "Service bulletin 7", "would fall due later")
    reviewer.screenshot(path=tmp_path / "change.png", full_page=True)
    press(reviewer, "Approve")
    says(reviewer, "It is in force")
    press(reviewer, "All changes")
    says(reviewer, "Approved")
    reviewer.screenshot(path=tmp_path / "changes.png")
