from datetime import date, datetime, timedelta
from random import Random

import pytest

from fleet.importing.files import dates
from fleet.importing.files.conventions import Conventions
from fleet.importing.files.sheets import Sheet
from fleet.importing.problems import Fault


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "2020-01-31",
            "2020/1/31",
            "2020. 1. 31.",
            "2020년 1월 31일",
            "20200131",
            "31-Jan-20",
            "31JAN2020",
        ),
        *(
            "January 31st, 2020",
            "Fri, 31 Jan 2020",
            "2020-01-31T23:10:00Z",
            "2020-01-31 오후 2:10",
            "43861",
        ),
        *(43861.5, 20200131.0, datetime(2020, 1, 31, 8)),
    ],
)
def test_a_date_that_needs_no_order_is_read_without_asking(cell):
    assert dates.parse(cell, None) == date(2020, 1, 31)


@pytest.mark.parametrize(
    ("cells", "orders"),
    [
        (["01/02/2020"], {"dmy", "mdy"}),
        (["01/02/2020", "13.02.2020"], {"dmy"}),
        (["2/16/2019 02:31:00 PM"], {"mdy"}),
        (["01/02/03"], {"dmy", "mdy", "ymd"}),
        (["13/02/2020", "02/13/2020"], set()),
    ],
)
def test_the_order_is_only_what_the_dates_prove(cells, orders):
    assert dates.possible_orders(cells) == orders


@pytest.mark.parametrize("cell", ["2020-02-30", "soon", "2020-01", "0001-01-01", 12.0])
def test_an_impossible_date_is_a_fault(cell):
    with pytest.raises(Fault):
        dates.parse(cell, None)


@pytest.mark.parametrize(
    "cell",
    [
        *("2021045", 2021045.0, "21-045", "2021-045", "14FEB21", "14 févr. 2021", "14-ŞUB-21"),
        *("14. Februar 2021", "14 de febrero de 2021", "14 февраля 2021 г.", "14 lutego 2021"),
        *(
            "2021年2月14日",
            "２０２１年２月１４日 10:30",
            "令和3年2月14日",
            "2021년 2월 14일 일요일",
        ),
    ],
)
def test_other_calendars_and_languages_are_read(cell):
    assert dates.parse(cell, None) == date(2021, 2, 14)


def column(header, cells, answer=""):
    sheet = Sheet("", lambda: iter([[header], *([cell] for cell in cells)]), len(cells))
    conventions = Conventions(sheet, 1, {0: "date"}, [header], {"date_order": answer})
    return [dates.parse(cell, conventions.order) for cell in cells]


@pytest.mark.parametrize(
    ("header", "write"),
    [
        ("Date", lambda day: f"{day:%y%j}"),
        ("Date", lambda day: float(f"{day:%Y%j}")),
        ("Date (YYDDD)", lambda day: float(f"{day:%y%j}")),
        ("Date", lambda day: float((day - date(1899, 12, 30)).days)),
        ("Date", lambda day: f"{day:%d%m%Y}"),
        ("Date", lambda day: float(f"{day:%d%m%Y}")),
        ("Date DDMMYY", lambda day: float(f"{day:%d%m%y}")),
        ("Date YYMMDD", lambda day: float(f"{day:%y%m%d}")),
    ],
)
def test_dates_written_as_numbers_come_back(header, write):
    random = Random(1)
    days = [date(2001, 1, 1) + timedelta(random.randrange(8000)) for _ in range(500)]
    assert column(header, list(map(write, days))) == days


def test_a_few_numbers_that_are_julian_or_excels_are_asked_about():
    with pytest.raises(Fault) as raised:
        column("Date", ["21014", "21166"])
    assert set(raised.value.question.options) == {"julian", "excel"}
    assert raised.value.question.samples == ["21014", "21166"]
    assert column("Date", ["21014"], "julian") == column("Julian", ["21014"]) == [date(2021, 1, 14)]
    assert column("Date", ["21014"], "excel") == [date(1899, 12, 30) + timedelta(21014)]


@pytest.mark.parametrize(
    ("cells", "cause"), [(["1014", "1166"], "decade"), (["21014", "21400"], "differs")]
)
def test_a_julian_date_is_never_guessed(cells, cause):
    with pytest.raises(Fault, match=cause):
        column("Julian date", cells)
