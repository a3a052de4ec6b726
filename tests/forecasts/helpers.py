from tests.helpers import EXAMPLES, work

YF26 = (EXAMPLES / "yf26.toml").read_text()


def finished(forecast):
    work(review=False)
    forecast.refresh_from_db()
    assert forecast.result, [job.error for job in forecast.jobs.all()]
    return forecast
