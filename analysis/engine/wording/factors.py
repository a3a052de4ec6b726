"""What a screen of factors or a regression found, in sentences."""

from __future__ import annotations

import math

from ..common import Code
from ..diagnosis.factors.regression import Regression, Standing, Term
from ..diagnosis.factors.screen import Contrast, Finding, Screen
from .numbers import counted, figure, listed

NEW, REPAIRED, YEAR = "No repair on record", "Repaired or overhauled", "year of installation"
SUBJECTS = {
    "base": "Units from the {} base",
    "aircraft": "Units on aircraft {}",
    "engine": "Units on engine {}",
    "position": "Units in position {}",
    "supplier": "Units from supplier {}",
    "shop": "Units that came back from shop {}",
    "batch": "Units of batch {}",
    "group": "Units in group {}",
    "condition": "Units installed as “{}”",
}
CONDITIONS = {NEW: "Units with no repair on record", REPAIRED: "Repaired or overhauled units"}


class Doubt(Code):
    """Why some or all of a factor's values are not used."""

    ONLY_EARLIER = "only_earlier"
    FOLLOWS_OUTCOME = "follows_outcome"
    SENT_TO = "sent_to"
    IDENTIFIER = "identifier"


DOUBTS = {
    Doubt.ONLY_EARLIER: "Some values of “{}” were recorded only with the outcome, such as at a "
    "removal. They would bias the comparison, so only values known at installation are used.",
    Doubt.FOLLOWS_OUTCOME: "“{}” is not compared. Its values depend on the outcome, as when only "
    "failed units have one. Record it for every unit at installation.",
    Doubt.SENT_TO: "The {} on a removal is taken as where the unit was sent. It counts for the "
    "unit's next life, and never for the failure that sent it there.",
    Doubt.IDENTIFIER: "“{}” is not compared, because nearly every unit has a value of its own.",
}


def doubt(kind: Doubt, factor: str) -> str:
    return DOUBTS[kind].format(factor)


def ratio_of(log_ratio: float | None) -> float | None:
    return None if log_ratio is None else math.exp(min(log_ratio, 700))


def subject(factor: str, level: str) -> str:
    if factor == "condition" and level in CONDITIONS:
        return CONDITIONS[level]
    if factor == "base" and "base" in level.casefold().split():
        return f"Units from {level}"
    if factor in SUBJECTS:
        return SUBJECTS[factor].format(level)
    return f"Units whose {factor} is {level}"


def screen_sentences(screen: Screen) -> list[str]:
    """Return the conclusion, and then what qualifies it."""
    if screen.findings:
        return [text for finding in screen.findings for text in _finding(finding)]
    failures = counted(screen.failures, "failure")
    if screen.failures and not screen.contrasts:
        return [
            "There is nothing to compare: no factor on record has two values among units of the "
            "same age."
        ]
    if not screen.detectable:
        return [f"There are too few failures to tell what differs: {failures} on record."]
    names = list(dict.fromkeys(contrast.factor.name for contrast in screen.contrasts))
    best = max(screen.detectable, key=screen.detectable.__getitem__)
    ratio = screen.detectable[best]
    sentences = [
        f"Nothing stands out in {failures}, compared by {listed(names, 10)}.",
        f"Lives between {_ratio(ratio)} and {_ratio(1 / ratio)} times as long as the others could "
        f"have been missed, even in the best-covered comparison, by {best}. A small group could "
        "hide a larger difference.",
    ]
    if thin := [name for name in names if name not in screen.detectable]:
        sentences.append(f"There are too few failures to tell by {listed(thin, 10)}.")
    return sentences


def _finding(finding: Finding) -> list[str]:
    contrast = finding.contrast
    sentences = [_contrast(contrast)]
    if finding.rivals:
        sentences.append(
            f"These records cannot tell {contrast.factor.name} apart from "
            f"{listed(list(finding.rivals))}, because they go together. Any of them could be the "
            "cause."
        )
    return sentences


def _contrast(contrast: Contrast) -> str:
    who = subject(contrast.factor.name, contrast.level)
    if contrast.term and (length := _length(contrast.term, "the others")):
        return f"{who} last {length}."
    return f"{who} fail {'earlier' if contrast.shorter else 'later'} than the others."


def _length(term: Term, than: str) -> str:
    """Return "0.4 times as long as the others (0.3 to 0.6)", or "" if nothing can be said."""
    ratio, lower, upper = map(ratio_of, (term.coefficient, term.lower, term.upper))
    if ratio is not None:
        digits = 2
        while digits < 6 and "1" in (_ratio(x, digits) for x in (ratio, lower, upper) if x):
            digits += 1
        low = "0" if lower is None else _ratio(lower, digits)
        high = "no limit" if upper is None else _ratio(upper, digits)
        return f"{_ratio(ratio, digits)} times as long as {than} ({low} to {high})"
    if lower is not None:
        return f"at least {_ratio(lower)} times as long as {than}"
    if upper is not None:
        return f"at most {_ratio(upper)} times as long as {than}"
    return ""


def _ratio(value: float, digits: int = 2) -> str:
    return figure(value, digits)


def regression_sentences(fit: Regression) -> list[str]:
    """Return a sentence for each term but the reference levels."""
    references = {t.factor: t.level for t in fit.terms if t.standing == Standing.REFERENCE}
    sentences = [
        _term(term, references.get(term.factor))
        for term in fit.terms
        if term.standing not in (Standing.REFERENCE, Standing.COLLINEAR)
    ]
    if tied := [term.factor for term in fit.terms if term.standing == Standing.COLLINEAR]:
        sentences.insert(
            0,
            f"These lives cannot tell {listed(list(dict.fromkeys(tied)))} apart, because they go "
            "together. The coefficients that this affects have no estimate. Fit one at a time.",
        )
    return sentences


def _term(term: Term, reference: str | None) -> str:
    if term.standing == Standing.CONSTANT:
        return f"{term.factor} is the same for every life, so its effect cannot be estimated."
    if term.level is None:
        who, than = f"With {term.factor} higher by 1, units", "before"
    else:
        who, than = f"Units whose {term.factor} is {term.level}", f"those with {reference}"
    length = _length(term, than)
    if not length:
        name = term.factor if term.level is None else f"{term.factor} {term.level}"
        return f"These lives do not determine the effect of {name}."
    if term.standing == Standing.ESTIMATED:
        return f"{who} last {length}."
    why = "The likelihood has no maximum" if term.failures else "None of them has failed"
    return f"{who} last {length}. {why}, so there is a bound but no estimate."
