import pytest

from relweb.core.web.navigation import navigation


def marked(links):
    return [link.label for link in links if link.current]


@pytest.mark.parametrize(
    ("path", "section", "tab"),
    [
        ("/", ["Review"], ["Fleet review"]),
        ("/spares/", ["Plan"], ["Spares"]),
        ("/parts/to-set-up/", ["Review"], ["Parts to set up"]),
        ("/parts/7/", ["Records"], []),
        ("/ladders/new/", ["Settings"], []),
        ("/profile/", [], []),
    ],
)
def test_a_page_marks_its_section_and_a_list_its_tab(path, section, tab):
    links = navigation(path, [])
    assert (marked(links.sections), marked(links.tabs)) == (section, tab)


def test_only_an_admin_is_offered_the_accounts():
    def offered(role):
        return [link.label for link in navigation("/audit/", [role]).tabs]

    assert "Accounts" in offered("admin") and "Accounts" not in offered("planner")
