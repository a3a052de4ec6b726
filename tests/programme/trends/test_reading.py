import pytest

from tests.helpers import workbook

PLAIN = "System,Hours,Event\nA,10,repair\nA,30,repair\nA,30,repair\nA,40,end\nB,50,repair\nB,60,end"
GAPS = "Unit,Hours,Event\nA,10,repair\nA,20,repair\nA,0,repair\nA,10,end\nB,50,repair\nB,10,end"
CODED = PLAIN.replace("repair", "1").replace("end", "0")
DATED = (
    "Tail,Date,Event\nA,2020-01-11,repair\nA,2020-01-31,repair\nA,2020-01-31,repair\n"
    "A,2020-02-10,end\nB,2020-02-20,repair\nB,2020-03-01,end"
)


@pytest.fixture
def trend(command, tmp_path):
    def run(content, *flags, refused=False):
        path = tmp_path / "events"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return command("trend", str(path), "--at", "30,60,61", *flags, refused=refused)

    return run


def values(result):
    return [count["value"] for count in result["mcf"].values()]


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        "Repairs of 2020\n\n" + PLAIN,
        "Tail,FH,Qty,Cost\nA,10,1,5\nA,30,2,9\nA,40,0,\nB,50,1,7\nB,60,0,",
        "id,start,stop,count\nA,0,10,1\nA,10,30,2\nA,30,40,0\nB,0,50,1\nB,50,60,0",
        "Unit,Age,Observed until\nA,10,40\nA,30,40\nA,30,40\nB,50,60",
        workbook(Log=[row.split(",") for row in PLAIN.splitlines()]),
    ],
    ids=["plain", "title", "counts", "start-stop", "end-column", "workbook"],
)
def test_layouts_that_need_no_question(trend, content):
    assert values(trend(content)) == [1.5, 2.5, None]


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        (GAPS, ["--answer", "ages=between"]),
        (PLAIN.replace("Hours", "Hours between failures"), ["--answer", "ages=cumulative"]),
        (PLAIN.replace("end", "fin"), ["--answer", "event:fin=end"]),
        (CODED, ["--answer", "event:0=end", "--answer", "event:1=event"]),
        (PLAIN.replace("System", "Maschine"), ["--column", "system=Maschine"]),
        (PLAIN.replace("Hours", "Stunden"), ["--column", "age=Stunden"]),
        (PLAIN.replace("A,30", ",30"), ["--answer", "blank_system=above"]),
        (PLAIN.replace("10,repair", "10,failure"), ["--answer", "event:*=event"]),
        (
            PLAIN.replace("Event", "Cost").replace("repair", "250").replace("end", "0"),
            ["--column", "event=Cost", "--answer", "event:0=end", "--answer", "event:*=event"],
        ),
        (DATED, ["--answer", "start=2020-01-01"]),
    ],
)
def test_a_question_gives_the_flag_that_settles_it(trend, content, flags):
    question = trend(content, refused=True)
    assert " ".join(flags[:2]).replace("2020-01-01", "YYYY-MM-DD") in question.replace("'", "")
    assert values(trend(content, *flags)) == [1.5, 2.5, None]


def test_unsorted_rows_are_totals_if_every_end_is_its_systems_oldest_row(trend):
    rows = [f"{s},{age}" for age in ("60,end", "20,failure", "5,failure") for s in "ABCDEFG"]
    assert values(trend("\n".join(["Unit,Age,Event", *rows]))) == pytest.approx([2, 2, None])


def test_one_system_needs_only_ages_and_its_last_row_ends_it(trend):
    result = trend("Hours\n10\n20\n60")
    assert values(result) == [2, 3, None]
    assert "end with the last event" in " ".join(result["notes"])


def test_a_running_count_is_not_taken_for_events_per_row(trend):
    assert "--column ignore=Count" in trend("Hours,Count\n10,1\n20,2\n60,3", refused=True)


def test_events_that_begin_late_are_asked_about(trend):
    content = "\n".join(["Hours", *map(str, range(20_000, 21_000, 50))])
    assert "--answer start=first" in trend(content, refused=True)
    result = trend(content, "--answer", "start=first")
    assert (result["watched"]["start"], result["events"]) == (20_000, 19)
    assert values(result) == [None] * 3


def test_an_end_and_a_later_start_leave_a_gap(trend):
    content = PLAIN.replace("B,50", "B,20,end\nB,35,start\nB,50")
    assert values(trend(content)) == [2.5, 3.5, None]


@pytest.mark.parametrize("row", ["B,70,repair", "B,-1,repair", "B,soon,repair", "Total,9,repair"])
def test_a_bad_row_is_named_and_left_out_only_if_asked(trend, row):
    assert "Row 8" in trend(f"{PLAIN}\n{row}", refused=True)
    result = trend(f"{PLAIN}\n{row}", "--skip-bad-rows")
    assert values(result) == [1.5, 2.5, None]
    assert "Row 8" in " ".join(result["notes"])


@pytest.mark.parametrize("counts", [[3, 3, 3, 3], [1, 1, 1, 1], [50, 0, 0, 50]])
def test_counts_by_period_are_asked_about_and_a_flat_rate_has_no_trend(trend, counts):
    rows = [f"T{n},{30 * i},{count}" for n in range(20) for i, count in enumerate(counts, 1)]
    content = "\n".join(["Tail,Hours,Failures", *rows])
    assert "--answer counts=period" in trend(content, "--answer", "ages=cumulative", refused=True)
    result = trend(content, "--answer", "ages=cumulative", "--answer", "counts=period")
    # The events lie evenly about the middle age, where Laplace's statistic is 0.
    assert result["laplace"]["statistic"] == pytest.approx(0, abs=1e-6)
    assert values(result)[:2] == pytest.approx([counts[0], sum(counts[:2])])


def test_running_totals_count_each_event_once(trend):
    content = "Tail,Hours,Cumulative failures\nA,30,5\nA,60,8\nB,30,1\nB,60,4"
    flags = ["--column", "count=Cumulative failures", "--answer", "ages=cumulative"]
    assert "--answer counts=running" in trend(content, *flags, refused=True)
    flags += ["--answer", "counts=running"]
    assert values(trend(content, *flags)) == [3, 6, None]
    assert "Row 3" in trend(content.replace("60,8", "60,2"), *flags, refused=True)


def test_an_empty_column_of_counts_does_not_make_each_row_an_event(trend):
    content = "Hours,Failures\n10,\n20,\n60,"
    assert "--column ignore=Failures" in trend(content, refused=True)
    assert values(trend(content, "--column", "ignore=Failures")) == [2, 3, None]
