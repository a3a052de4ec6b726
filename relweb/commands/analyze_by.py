"""`relweb analyze --by`: the Weibull regression of life on some columns."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from analysis.engine import Settings
from analysis.engine.common import MIN_FAILURES, Array, Obstacle, Unfittable
from analysis.engine.diagnosis.factors.factor import Factor, level_key
from analysis.engine.diagnosis.factors.regression import Regression, Term, regress
from analysis.engine.diagnosis.factors.screen import follows_outcome
from analysis.engine.wording.factors import ratio_of, regression_sentences
from analysis.engine.wording.numbers import counted
from analysis.studies.narrowing import narrowed_rows
from analysis.studies.report import finite
from analysis.studies.rows import Row, to_lives
from fleet.importing.table_factors import FactorColumn

from ..core.errors import Refused
from .installation import find_part

Json = dict[str, Any]
AS_NAMES = ":names"


class Wanted(NamedTuple):
    name: str
    as_names: bool


@dataclass
class Table:
    rows: list[Row]
    factors: list[Factor]
    notes: list[str] = field(default_factory=list)


def wanted_columns(options: Namespace) -> list[Wanted]:
    """Return the columns that `--by` names, having checked that the other flags allow it."""
    if not options.by:
        return []
    typed = [text.strip() for text in options.by.split(",")]
    wanted = [Wanted(text.removesuffix(AS_NAMES), text.endswith(AS_NAMES)) for text in typed]
    keys = {level_key(column.name) for column in wanted}
    if "" in keys or len(keys) < len(wanted):
        raise Refused("--by takes each column's name once, with commas between them.")
    if options.dist not in (None, "all", "weibull"):
        raise Refused(f"--by fits a Weibull, and not {options.dist}. Use --dist weibull.")
    fixed = (options.shape, options.threshold, options.given)
    if options.method != "mle" or any(value is not None for value in fixed):
        raise Refused(
            "--by fits the shape by maximum likelihood, so it cannot go with --method, --shape, "
            "--threshold or --given."
        )
    return wanted


def of_file(rows: list[Row], columns: dict[str, FactorColumn], settings: Settings) -> Table:
    """Return a life table's rows that have a value in every column."""
    numbered = [(int(row.key.split()[1]), row) for row in narrowed_rows(rows, settings)]
    known = [all(n in column.values for column in columns.values()) for n, _ in numbered]
    _refuse_if_biased([row for _, row in numbered], np.array(known, bool))
    kept = list(compress(numbered, known))
    table = Table([row for _, row in kept], [])
    for name, column in columns.items():
        values = [column.values[number] for number, _ in kept]
        if column.numeric:
            table.factors.append(Factor(name, np.array(values, float)))
        else:
            table.factors.append(Factor.of_names(name, list(map(str, values))))
    if left := len(numbered) - len(kept):
        table.notes.append(f"The regression leaves out {counted(left, 'row')} with a bad value.")
    return table


def of_part(options: Namespace, wanted: Sequence[Wanted], settings: Settings) -> Table:
    """Return a part's lives, cut where a unit moved, with the factors that can be trusted."""
    from analysis.programme.causes import samples
    from analysis.programme.causes.choosing import USUAL

    choices = {name: getattr(settings, name) for name in ("mode", "group", "inspection_ages")}
    sample = samples.of_part(find_part(options.part), choices)
    on_record = {level_key(factor.name): factor for factor in sample.factors}
    refused = {level_key(name): why for name, why in sample.refused.items()}
    known = np.ones(len(sample.rows), bool)
    for name, _ in wanted:
        if level_key(name) not in on_record:
            names = ", ".join(factor.name for factor in sample.factors) or "none"
            unknown = f"Its records have no factor “{name}”. They have: {names}."
            raise ValueError(refused.get(level_key(name), unknown))
        has_value = on_record[level_key(name)].known
        if not (has_value.all() or options.skip_bad_rows):
            lacking = list(dict.fromkeys(sample.rows[i].key for i in np.flatnonzero(~has_value)))
            raise ValueError(
                f"Lives with no value for “{name}”: {len(lacking):,}, such as {lacking[0]}. "
                "Add --skip-bad-rows to leave them out."
            )
        known &= has_value
    _refuse_if_biased(sample.rows, known)
    table = Table(
        [sample.rows[i] for i in np.flatnonzero(known)], [], sample.cautions + sample.notes
    )
    for name, as_names in wanted:
        factor = on_record[level_key(name)].where(known)
        numbers = None if as_names or factor.name in USUAL else _as_numbers(factor)
        if numbers is None:
            table.factors.append(Factor(name, factor.values, factor.levels))
        else:
            table.factors.append(Factor(name, numbers))
    if left := len({sample.rows[i].key for i in np.flatnonzero(~known)}):
        table.notes.append(f"Lives left out in whole or in part, for want of a value: {left:,}.")
    return table


def _refuse_if_biased(rows: Sequence[Row], known: Array) -> None:
    """Leaving out one group's survivors would make that group seem to fail sooner."""
    if known.any() and not known.all() and follows_outcome(to_lives(rows), known):
        raise ValueError(
            "The lives with no value fail at another rate than the rest, as when a column is "
            "filled in only after a failure. Leaving them out could show an effect that is not "
            "there. Give them their values."
        )


def _as_numbers(factor: Factor) -> Any:
    try:
        numbers = np.array(factor.levels, float)
    except ValueError:
        return None
    return numbers[factor.values] if np.isfinite(numbers).all() else None


def fitted(table: Table, confidence: float) -> Json:
    """Return the `factors` and the `regression` of the command's JSON."""
    lives = to_lives(table.rows)
    about: Json = {"family": "weibull", "units": lives.units, "failures": lives.failures}
    notes = table.notes + [
        f"{factor.name} is fitted as a number. If it holds codes, use {factor.name}{AS_NAMES}."
        for factor in table.factors
        if factor.levels is None
    ]
    try:
        fit = regress(lives, table.factors, confidence)
    except Unfittable as error:
        why = "its likelihood has no maximum. It needs more failures, or fewer columns"
        if error.obstacle == Obstacle.NO_FAILURES:
            why = "there are no failures"
        sentences = [f"The regression has no estimate, because {why}."]
        about |= {"status": error.obstacle, "sentences": sentences, "notes": notes}
        return {"factors": {}, "regression": about}
    if lives.failures < max(MIN_FAILURES, 5 * len(fit.terms)):
        notes.append(
            "There are few failures for these terms, so the p-values and bounds are rough."
        )
    if len(fit.terms) > 2:
        notes.append("The p-values do not allow for how many terms were tried.")
    about |= {
        "status": "ok",
        "shape": fit.shape,
        "intercept": fit.intercept,
        "loglik": fit.loglik,
        "bounds": "lr" if fit.profiled else "fisher",
        "sentences": regression_sentences(fit),
        "notes": notes,
    }
    result: Json = finite({"factors": _factors(fit), "regression": about})
    return result


def _factors(fit: Regression) -> Json:
    factors: Json = {}
    for term in fit.terms:
        if term.level is None:
            factors[term.factor] = _term(term)
        else:
            factors.setdefault(term.factor, {})[term.level] = _term(term)
    return factors


def _term(term: Term) -> Json:
    logs = {"value": term.coefficient, "lower": term.lower, "upper": term.upper}
    return {
        "coefficient": term.coefficient,
        "se": term.se,
        "p": term.p,
        "ratio": {name: ratio_of(value) for name, value in logs.items()},
        "status": term.standing,
        "failures": term.failures,
    }
