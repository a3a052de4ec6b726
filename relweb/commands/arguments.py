"""Every command's arguments, and the function that each is handed to.

Nothing heavy is imported here, so that `--help` and a mistyped flag answer at once.
"""

import argparse
import math
from datetime import date

from .. import __version__
from ..core.jobs.queues import SCHEDULER, Queue

QUEUES = [queue.value for queue in Queue]


def number(text: str) -> float:
    value = float(text)
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def numbers(text: str) -> dict[str, float]:
    """Each number by its own spelling, which is its key in the JSON."""
    return {word.strip(): number(word) for word in text.split(",")}


def day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError("write it as YYYY-MM-DD") from None


def month(text: str) -> date:
    """Return the month's first day."""
    try:
        return date.fromisoformat(f"{text}-01")
    except ValueError:
        raise argparse.ArgumentTypeError("write it as YYYY-MM") from None


def pair(text: str) -> tuple[str, str]:
    key, equals, value = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError("write it as NAME=VALUE")
    return key, value


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="relweb", description="Interval reviews for aircraft parts.")
    top.add_argument("--version", action="version", version=__version__)
    commands = top.add_subparsers(metavar="COMMAND", required=True)

    def command(
        name: str, handler: str, summary: str, prints: bool = True
    ) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(handler=handler)
        if prints:
            sub.add_argument("--json", action="store_true", help="print one JSON object")
        return sub

    for name, summary in (
        ("serve", "Start the web server and workers on this machine (the default)."),
        ("demo", "The same, on a separate data folder with the examples loaded."),
    ):
        sub = command(name, f"services.serve.{name}", summary, prints=False)
        sub.add_argument(
            "--port", type=int, default=8000, help="0 picks a free one (default: 8000)"
        )
        sub.add_argument(
            "--workers", type=int, default=2, help="processes for long jobs (default: 2)"
        )

    sub = command("analyze", "analyze.analyze", "Fit a life table, or a stored part.")
    sub.add_argument("file", nargs="?", help="a life table")
    sub.add_argument("--part", metavar="PN", help="a stored part, with its own grade and interval")
    sub.add_argument("--by", default="", metavar="COLUMN,COLUMN", help="factors to fit together")
    _analysis_options(sub)
    _reading_options(sub)

    sub = command("import", "import_log.import_log", "Import a log.")
    sub.add_argument("file")
    sub.add_argument("--profile", metavar="NAME", help="read it with a saved mapping")
    sub.add_argument("--save-profile", metavar="NAME", default="", help="save its mapping")
    sub.add_argument(
        "--layout",
        help="events, changes, periods, removals, installs, present_ages, findings, "
        "readings, months or parts",
    )
    sub.add_argument("--replace", action="store_true", help="let changed rows replace stored ones")
    sub.add_argument("--dry-run", action="store_true", help="read it back, and store nothing")
    _reading_options(sub)

    command("lives", "lives.lives", "List a part's lives.").add_argument("part", metavar="PN")
    sub = command("forecast", "forecast.forecast", "Forecast a TOML scenario, or a stored part.")
    sub.add_argument("file", nargs="?", help="a scenario")
    sub.add_argument("--runs", type=int, help="for a scenario")
    sub.add_argument("--seed", type=int, help="for a scenario")
    sub.add_argument("--part", metavar="PN", help="a stored part, from its own records")
    sub.add_argument(
        "--from", dest="start", type=day, metavar="DATE", help="the last day of records to use"
    )
    sub.add_argument("--months", type=int, metavar="N", help="calendar months (default: 6)")
    sub.add_argument("--monthly-use", type=number, metavar="U", help="one unit's use a month")
    sub = command("backtest", "part_forecast.backtest", "Test a part's forecast at past dates.")
    sub.add_argument("--part", metavar="PN", required=True)
    sub.add_argument("--months", type=int, default=6, metavar="N", help="(default: 6)")
    sub = command("report", "report.report", "Give a month's reliability report.")
    sub.add_argument("--month", type=month, metavar="YYYY-MM", required=True)
    sub.add_argument("--excel", metavar="FILE", help="also write it as a workbook")
    sub = command("trend", "trend.trend", "Say whether repaired systems are getting worse.")
    sub.add_argument("file", nargs="?", help="rows with a system, an age and an event")
    sub.add_argument("--part", metavar="PN", help="a stored part")
    sub.add_argument("--aircraft", metavar="TAIL", help="a stored aircraft")
    sub.add_argument("--per", choices=["aircraft", "position", "unit"], help="what one system is")
    sub.add_argument("--at", type=numbers, default={}, metavar="T,T", help="ages to count up to")
    _reading_options(sub)
    command("backup", "backup.backup", "Write everything to one file.").add_argument("file")
    command("restore", "backup.restore", "Read a backup into an empty installation.").add_argument(
        "file", help="the backup, or - for standard input"
    )

    sub = command(
        "web", "services.team.web", "Team: migrate, then run the web server alone.", prints=False
    )
    sub.add_argument("--bind", default="127.0.0.1:8000", metavar="HOST:PORT")
    sub.add_argument("--processes", type=int, default=2)
    sub = command("worker", "services.team.worker", "Team: run a Celery worker.", prints=False)
    sub.add_argument("--queue", choices=QUEUES, required=True)
    sub.add_argument("--processes", type=int, default=2)
    command("scheduler", "services.team.scheduler", "Team: run the scheduler.", prints=False)
    sub = command(
        "health",
        "services.team.health",
        "Team: exit 0 if a service on this host is alive.",
        prints=False,
    )
    sub.add_argument("service", choices=["web", *QUEUES, SCHEDULER])
    sub.add_argument("--port", type=int, default=8000)
    sub = command("manage", "manage.manage", "Run one of Django's own commands.", prints=False)
    sub.add_argument("arguments", nargs=argparse.REMAINDER)
    return top


def _analysis_options(sub: argparse.ArgumentParser) -> None:
    add = sub.add_argument
    add("--dist", metavar="NAME", help="one family (default: all)")
    add("--method", choices=["mle", "rrx", "rry"], default="mle")
    add("--shape", type=number, metavar="B", help="a known Weibull shape (Weibayes)")
    add("--threshold", type=number, metavar="G", help="an age before which nothing fails")
    add("--given", metavar="K=V,K=V", help="the parameters of --dist, instead of fitting them")
    add("--mode", metavar="NAME", help="one failure mode, with the others as survivors")
    add("--group", metavar="NAME", help="one group")
    add(
        "--inspections",
        type=numbers,
        default={},
        metavar="T,T",
        help="refit failures just before these ages as intervals",
    )
    add("--confidence", type=number, default=0.9, help="two-sided (default: 0.9)")
    add("--bounds", choices=["lr", "corrected", "fisher", "bootstrap"], default="lr")
    add("--at", type=numbers, default={}, metavar="T,T", help="ages to give reliability at")
    add("--percentiles", type=numbers, default={}, metavar="P,P", help="more B-lives")
    add(
        "--cost-ratio",
        type=numbers,
        default={},
        metavar="K,K",
        help="a failure's cost over a planned one's",
    )
    add(
        "--yearly-use", type=number, metavar="U", help="the fleet's, for unscheduled actions a year"
    )
    add("--grade", type=int, metavar="G")
    add("--target", type=number, metavar="R", help="a reliability target, instead of --grade")
    add("--interval", type=number, metavar="T")
    add("--ladder", type=numbers, metavar="T,T")
    add("--task", choices=["replacement", "restoring_inspection", "inspection"])
    add("--first-interval", type=number, metavar="T", help="with --task inspection")
    add("--limit", type=number, metavar="T", help="a mandatory limit")
    add(
        "--set-aside", default="", metavar="SERIAL,SERIAL", help="failures that are not in the file"
    )
    add("--removals-missing", action="store_true", help="the latest ones may be: extend nothing")
    add("--seed", type=int, default=0)


def _reading_options(sub: argparse.ArgumentParser) -> None:
    add = sub.add_argument
    add("--skip-bad-rows", action="store_true", help="go on without them, and list them")
    add("--sheet", default="", help="one sheet of a workbook")
    add(
        "--encoding",
        default="",
        choices=["utf-8", "utf-16-le", "utf-16-be", "cp949", "cp1252", "cp1251", "cp932", "gbk"],
    )
    add(
        "--column",
        type=pair,
        action="append",
        default=[],
        metavar="FIELD=HEADER",
        help="say what a column holds",
    )
    add(
        "--answer",
        type=pair,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="answer a question about the file",
    )
