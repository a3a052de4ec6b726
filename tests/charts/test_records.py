from analysis.charts.records import records
from analysis.engine import Lives, Policy, Settings, analyze


def test_ages_never_watched_are_shaded_and_have_no_line():
    lives = Lives.from_ages([700, 800, 900], [True, False, False], entry=[250, 300, 300])
    policy = Policy(0.9, 600, (300, 600, 900))
    chart = records(analyze(lives, Settings("weibull", policy=policy)))
    shaded = [(s["x0"], s["x1"]) for s in chart.figure["layout"]["shapes"] if s["type"] == "rect"]
    assert shaded[0] == (0, 250)
    line = chart.figure["data"][0]
    drawn = [x for x, y in zip(line["x"], line["y"], strict=True) if y is not None and y > 0]
    assert 250 <= min(drawn) <= 300
    assert "the lower bound is 0" in chart.caption
