import pytest

from fleet.chapters import chapter_name, chapter_of


@pytest.mark.parametrize(
    "system",
    [
        "29",
        "29-11-01",
        "ATA 29",
        "ata29",
        "2911",
        "291101",
        "29 Hydraulic power",
        "29 - Pumps",
        "29.0",
        "29.11",
        "2911.0",
    ],
)
def test_a_chapter_is_read_however_it_is_written(system):
    assert chapter_of(system) == "29"


@pytest.mark.parametrize("system", ["5", "5.0", "5.1", "05-10", "0510", "ATA chapter 5"])
def test_a_chapter_gets_back_the_zero_that_a_spreadsheet_took(system):
    assert chapter_of(system) == "05"


@pytest.mark.parametrize(
    "system",
    [
        "",
        "0",
        "Hydraulics",
        "521",
        "29110",
        "13A00",
        "29/32",
        "29 and 32",
        "28 V DC",
        "20 mm gun",
        "2 Main gear",
        "1553 bus",
        "2024-05-01",
        "Chassis",
    ],
)
def test_a_doubtful_cell_stays_as_it_was_given(system):
    assert chapter_of(system) == system


def test_only_a_standard_chapter_has_a_name():
    assert [chapter_name(one) for one in ("32", "13", "Gear")] == ["Landing gear", "", ""]
