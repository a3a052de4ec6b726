from datetime import date

from analysis.programme.reports import services

ROUTES = {
    "planner reviewer admin reader": """
        reports report report-excel report-lines report-aircraft report-rows
    """,
    "planner reviewer admin": "report-new",
    "reviewer": "report-issue",
}
LISTS = "reports report-lines report-aircraft report-rows"


def arguments(people, part, text):
    report = services.build_now(date(2020, 1, 1))
    people["reviewer"].first_name = text
    services.issue(report, people["reviewer"], report.checksum, text)
    pages = "report report-issue report-excel report-lines report-aircraft report-rows"
    return dict.fromkeys(pages.split(), report.pk)
