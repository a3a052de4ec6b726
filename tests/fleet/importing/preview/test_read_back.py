from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.engine import Lives
from fleet.importing import services
from fleet.importing.preview import life_lines, read_back
from fleet.importing.preview.figures import Figures, stored_figures
from fleet.models import Event, Part, Profile, Upload
from relweb import cli
from relweb.core import files
from relweb.core.models import AuditEntry, Job
from relweb.examples.simulated import SimulatedFleet, SimulatedPart, as_csv
from tests.helpers import DATA, SIX_PUMPS, log, preview, store

pytestmark = pytest.mark.django_db
NAMES = ("failures", "survivors", "exposure", "oldest")
# From SIX_PUMP_LIVES: 400 + 850 + 550 + 600 + 880 + 450, and half-way between 300 and 600.
SIX_PUMP_FIGURES = [3, 4, 4180, 1200]


def test_a_dry_run_gives_what_the_import_gives_and_stores_nothing(command, tmp_path):
    path = tmp_path / "log.csv"
    path.write_text(f"{SIX_PUMPS}\n\n\n")
    kept = set(files.folder("uploads").iterdir())
    dry = command("import", path, "--dry-run", "--save-profile", "Depot")
    assert [dry["read_back"]["P-100"][name] for name in NAMES] == SIX_PUMP_FIGURES
    assert not any(m.objects.exists() for m in (Upload, Job, Profile, Event, Part, AuditEntry))
    assert set(files.folder("uploads").iterdir()) == kept
    assert command("import", path) == dry | {"dry_run": False}


def test_a_refusal_for_bad_rows_says_what_the_rest_reads_back_as(command, tmp_path):
    (tmp_path / "log.csv").write_text(f"{SIX_PUMPS}2020-02-30,install,A1,3,P-100,77,0,,1,,,")
    error = command("import", tmp_path / "log.csv", "--dry-run", refused=True)
    assert "reads back as 3 failures, 4 survivors, 4,180 h" in error


@pytest.mark.parametrize("seed", [1, 2])
def test_the_read_back_of_a_second_file_is_what_a_study_then_counts(command, tmp_path, seed):
    kinds = [SimulatedPart(number, {"wear": (2.0, 700)}, 600) for number in ("A", "B")]
    rows = sorted(SimulatedFleet(kinds, 3, 4, date(2024, 6, 30), seed=seed).rows(), key=str)
    store(as_csv(rows[: len(rows) // 2]))
    (tmp_path / "log.csv").write_text(as_csv(rows[len(rows) // 3 :]))
    read = command("import", tmp_path / "log.csv")["read_back"]
    for number in ("A", "B"):
        data = command("analyze", "--part", number, "--dist", "exponential")["data"]
        wanted = [data[name] for name in ("failures", "suspensions", "exposure", "oldest")]
        assert [read[number][name] for name in NAMES] == pytest.approx(wanted)


SPANS = st.tuples(st.integers(0, 9), st.integers(0, 9), st.none() | st.integers(0, 9))


@given(st.lists(SPANS, min_size=1, max_size=8))
def test_the_figures_are_the_engines(spans):
    rows = [(a, a + b, None if c is None else a + b + c) for a, b, c in spans]
    figures = Figures("P", "hours")
    for row in rows:
        figures.add(*row)
    entry, lower, upper = zip(*rows, strict=True)
    lives = Lives.of(lower, [float("inf") if age is None else age for age in upper], entry=entry)
    assert (figures.failures, figures.exposure) == (lives.failures, lives.exposure)
    assert figures.oldest == lives.informative().last_seen.max(initial=0)


@pytest.mark.parametrize(
    ("figures", "warning"),
    [
        ({"survivors": 5, "exposure": 9, "removals": 5}, "No failure in 5 removals"),
        ({"failures": 5, "exposure": 9}, "No survivor"),
        ({"failures": 1, "survivors": 1}, "No use at all"),
        ({"failures": 1, "survivors": 1, "exposure": 9, "set_aside": 1}, "set aside: 1 of 3"),
    ],
)
def test_what_looks_absurd_is_warned_of(figures, warning):
    (only,) = Figures("P", "hours", **figures).warnings
    assert warning in only


def test_the_page_leads_with_the_read_back_then_histories_then_columns(planner):
    text = planner.client.get(preview(SIX_PUMPS, planner).get_absolute_url()).text
    wanted = ("3 failures, 4 survivors, 4,180 h", "<svg", "serial 003</strong>", "Header row")
    places = [text.index(words) for words in wanted]
    assert places == sorted(places)
    assert "found failed between 300 and 600 h" in text


def test_a_life_table_is_read_back_with_its_counts(planner):
    upload = preview("hours,state,count\n100,F,2\n250,S,3", planner, layout="lives")
    (figures,) = stored_figures(upload.report)
    assert [getattr(figures, name) for name in NAMES] == [2, 3, 950, 250]
    assert "Age (h)" in planner.client.get(upload.get_absolute_url()).text


def test_past_the_stated_size_only_storing_leaves_parts_out_and_says_so(monkeypatch):
    monkeypatch.setattr(read_back, "MOST_EVENTS", 10)
    monkeypatch.setattr(read_back, "FEW_EVENTS", 5)
    text = f"{SIX_PUMPS}2020-01-01,install,B1,1,P-200,1,0,,0,,,"
    assert set(services.summary(preview(text))["read_back"]) == {"P-100", "P-200"}
    stored = services.summary(store(text))
    assert set(stored["read_back"]) == {"P-200"}
    assert "leaves out 1 part" in stored["notes"][-1]


def test_with_many_parts_those_with_a_warning_come_first(planner):
    rows = [f"2020-01-01,install,A1,{i},P-{i:02},1,0,,0,,," for i in range(30)]
    rows += ["2020-06-01,remove,A1,29,P-29,1,,,90,scheduled,,"]
    page = planner.client.get(preview(log(*rows), planner).get_absolute_url())
    shown = page.context["read_back"]
    assert (shown["first"][0]["figures"].part, len(shown["first"] + shown["rest"])) == ("P-29", 30)


def test_the_text_leads_with_the_read_back(capsys):
    assert cli.run(["import", str(DATA / "six-pumps.csv"), "--dry-run"]) == 0
    assert capsys.readouterr().out.startswith("Read back: 3 failures, 4 survivors, 4,180 h.")


@given(st.dates(date(1900, 1, 1), date(2100, 1, 1)), st.integers(0, 40_000), st.floats(0, 1e12))
def test_life_lines_and_ticks_stay_on_the_axis(start, days, age):
    ended = date.fromordinal(start.toordinal() + days).isoformat()
    life = {"words": "", "end": "failure", "entry": 0, "age": age, "ended": ended}
    histories = [
        {"name": "1", "unit": "hours", "lives": [life | {"started": started}]}
        for started in (start.isoformat(), None)
    ]
    for chart in life_lines.charts(histories):
        places = [chart.lines[0].start, chart.lines[0].stop, *(tick.at for tick in chart.ticks)]
        assert life_lines.LEFT <= min(places) <= max(places) <= life_lines.RIGHT
        assert 1 <= len(chart.ticks) <= life_lines.MOST_TICKS + 1
