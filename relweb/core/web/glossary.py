"""The terms that pages explain where they use them, and the page that lists them all."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

GLOSSARY = {
    "life": "One unit's use from new or overhaul until it fails, or until it was last seen sound.",
    "survivor": "A unit that had not failed when last seen: still installed, on the shelf, or "
    "removed for another reason. Leaving survivors out makes lives look shorter than they are.",
    "entry": "The age at which a unit first came into the records. It counts only from there.",
    "set aside": "Kept out of studies because its records contradict each other.",
    "reliability": "The share of new units that reach an age without failing. Written R.",
    "bounds": "The range in which the true value probably lies. Each end of a 90% range is a "
    "one-sided 95% bound.",
    "B-life": "The age by which a given percentage of units has failed. B10 is the age for 10%.",
    "grade": "How much a part's failure matters. Each grade has a reliability target.",
    "ladder": "The scheduled checks of an aircraft or engine type. An interval is one of "
    "its rungs.",
    "family": "A kind of life distribution, such as the Weibull or the lognormal.",
    "shape": "The Weibull's measure of ageing: above 1 units wear out, at 1 age does not matter, "
    "below 1 young units fail most.",
    "hazard": "How fast units that have reached an age fail.",
    "AICc": "A score for comparing families. Lower is better, and under 4 apart is a close call.",
    "K-S": "Kolmogorov-Smirnov: the largest gap, D, between the records and a fit. A p below 0.05 "
    "rejects the fit.",
    "A-D": "Anderson-Darling: like K-S, but it weighs the earliest and latest failures more.",
    "r": "How straight the failures lie on a family's probability paper. 1 is a perfect line.",
    "MTBF": "Mean time between failures: all use on record, divided by the failures.",
    "MTBUR": "Mean time between unscheduled removals, whether or not a fault was found.",
    "Weibayes": "A Weibull fit whose shape is taken from experience. It needs few "
    "failures, or none.",
    "threshold": "An age before which no unit is thought able to fail.",
    "cost ratio": "What a failure costs, as a multiple of a planned replacement.",
    "fill rate": "The share of demands for a spare that are met straight from the shelf.",
    "Monte Carlo error": "How far a simulated mean may be off because the runs are finite: one "
    "standard error.",
}


def terms(request: HttpRequest) -> HttpResponse:
    return render(request, "core/terms.html", {"title": "Terms", "terms": GLOSSARY})
