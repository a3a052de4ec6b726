"""A trend in repeated events, in sentences."""

from ..common import SIGNIFICANCE
from ..recurrence.trend import FEWEST_EVENTS, Direction, Trend
from .numbers import amount, counted, figure, listed

CANNOT_TELL = "We cannot tell whether it is getting worse"
# The dispersion above which clusters are worth a warning.
BURSTS = 2.5
# A shape whose bounds are this many times apart is not worth showing.
VAGUE = 100


def headline(trend: Trend, noun: str, unit: str) -> str:
    """Return the conclusion. `noun` is what one event is called."""
    events = counted(trend.tested, noun)
    ages = f"{figure(trend.start)} to {amount(trend.end, unit)}"
    watch = "the time watched" if trend.histories.size == 1 else "their system's time watched"
    halves = f"{trend.late:,} of {events} came in the later half of {watch}"
    if trend.direction == Direction.WORSE:
        return f"It is getting worse: {noun}s come more often with age, from {ages}. {halves}."
    if trend.direction == Direction.BETTER:
        return f"It is getting better: {noun}s come less often with age, from {ages}. {halves}."
    if trend.change:
        low, high = trend.change
        return (
            f"The rate of {noun}s is about steady from {ages}: at the end it is {low:.2f} to "
            f"{high:.2f} times what it was at the start (90% bounds)."
        )
    if trend.direction == Direction.UNEVEN:
        return f"{CANNOT_TELL}: the rate of {noun}s changes with age, but not in one direction."
    if trend.direction == Direction.TOO_FEW and trend.tested < trend.events:
        return (
            f"{CANNOT_TELL}: a test needs {FEWEST_EVENTS} {noun}s after which the system's "
            f"records go on, and it has {trend.tested} of {trend.events:,}."
        )
    if trend.direction == Direction.TOO_FEW:
        return f"{CANNOT_TELL}: a test needs {FEWEST_EVENTS} {noun}s, and it has {trend.tested}."
    return f"{CANNOT_TELL}: {events} from {ages} neither show a trend nor rule one out."


def cautions(trend: Trend, noun: str, unit: str) -> list[str]:
    """Return what a reader must know to use the figures."""
    found = []
    if trend.start > 0:
        found.append(
            f"Nothing was watched before {amount(trend.start, unit)}, so the mean count starts "
            "there, and not from new."
        )
    if trend.unwatched:
        spans = [f"from {figure(start)} to {amount(end, unit)}" for start, end in trend.unwatched]
        found.append(f"Nothing was watched {listed(spans)}, so the mean count lacks those ages.")
    if stopped := trend.events - trend.tested:
        found.append(
            f"The records of {counted(stopped, 'system')} end with the last {noun}, which the "
            "trend tests leave out. If they ran on after it, the mean count is too high."
        )
    shown = trend.direction in (Direction.WORSE, Direction.BETTER)
    if trend.laplace and trend.laplace.p < SIGNIFICANCE and not shown:
        found.append(
            f"The Laplace test alone would call this a trend. It takes {noun}s to be many and "
            "independent, so the conclusion rests on a test that allows for clusters."
        )
    if trend.dispersion > BURSTS and not shown:
        found.append(
            f"The {noun}s come in bursts. A sharp recent rise on one system looks like a burst, "
            "so look at the latest ones."
        )
    law = trend.power_law
    if law and law.shape_bounds:
        low, high = law.shape_bounds
        rises, falls = trend.direction == Direction.WORSE, trend.direction == Direction.BETTER
        if (low > 1 and not rises) or (high < 1 and not falls):
            found.append(
                "The power law's shape differs from 1, but it is no proof of a trend: it takes "
                f"all systems to share one rate, and {noun}s to be independent."
            )
    return found


def figures(trend: Trend, unit: str) -> list[tuple[str, str, str]]:
    """Return the name, the value and the bounds or p-value of each figure that there is."""
    found = []
    law = trend.power_law
    if law and law.shape_bounds and law.shape_bounds[1] < VAGUE * law.shape_bounds[0]:
        found.append(("Power-law shape", figure(law.shape, 3), _range(law.shape_bounds)))
        found.append(("Power-law scale", amount(law.scale, unit), _range(law.scale_bounds)))
    else:
        found.append(("Power law", "Not determined", ""))
    for name, test in (("Laplace test", trend.laplace), ("Allowing for clusters", trend.robust)):
        if test:
            p = "p below 0.001" if test.p < 0.001 else f"p = {test.p:.3f}"
            found.append((name, f"{test.statistic:.2f}", p))
    return found


def _range(bounds: tuple[float, float] | None) -> str:
    return " to ".join(figure(bound, 3) for bound in bounds) if bounds else "no bounds"
