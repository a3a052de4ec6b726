"""A study as `relweb analyze` prints it without `--json`."""

from typing import Any

from analysis.engine.wording.numbers import figure
from analysis.studies.presenting import present

from .output import table

Json = dict[str, Any]


def as_text(result: Json) -> str:
    page = present({**result, "cost_ratio": None}, {})
    explanation = result["review"]["explanation"] if result["review"] else ()
    if result["advice"]:
        explanation = [result["advice"]["explanation"]]
    blocks = [
        *_regression(result),
        "\n".join([result["headline"], *explanation]),
        _summary(result),
        _fits(page["fits"], result["selected"]),
        "\n".join(f"{fit['name']}: {fit['reason']}" for fit in page["fits"] if fit["reason"]),
        _estimates(page, result["settings"]["confidence"]),
        page["compound_bounds"],
        _thresholds(page["best"]),
        _costs(page["costs"]),
        _subsets("Mode", page["modes"]),
        _subsets("Group", page["groups"]),
        *(f"Warning ({w['code']}): {w['message']} {w['next_step']}" for w in result["warnings"]),
        "\n".join(f"Skipped row {p['row']}: {p['message']}" for p in result["problems"]),
        "\n".join(result["notes"]),
    ]
    return "\n\n".join(filter(None, blocks))


def _regression(result: Json) -> list[str]:
    if "regression" not in result:
        return []
    fit, level = result["regression"], f"{100 * result['settings']['confidence']:g}%"
    rows = []
    for name, entry in result["factors"].items():
        numeric = not all(isinstance(value, dict) for value in entry.values())
        for value, term in ({"per 1": entry} if numeric else entry).items():
            figures = [term[key] for key in ("failures", "coefficient", "se", "p")]
            status = "" if term["status"] == "estimated" else term["status"].replace("_", " ")
            rows.append([name, value, *figures, *term["ratio"].values(), status])
    blocks = ["\n".join(fit["sentences"])]
    if rows:
        header = ["Factor", "Level", "Failures", "Coefficient", "SE", "p", "Ratio of lives"]
        blocks += [
            f"Weibull regression on the log of the scale, with shape {figure(fit['shape'])}:",
            table([*header, f"{level} lower", f"{level} upper", ""], rows),
        ]
    return [*blocks, "\n".join(fit["notes"]), "All the lives together, without the factors:"]


def _summary(result: Json) -> str:
    data = result["data"]
    text = (
        f"{data['units']:,} units: {data['failures']:,} failures, "
        f"{data['suspensions']:,} survivors."
    )
    if data["mtbf"]:
        mtbf = f"{figure(data['mtbf'])} {result['unit']}".rstrip()
        text += f" Observed MTBF {mtbf}."
    if result["hazard"]:
        text += f"\n{result['hazard']}"
    if actions := result["yearly"]["unscheduled"]:
        text += f"\nUnscheduled actions a year: {actions:,.3g}."
    return text


def _fits(fits: list[Json], selected: str | None) -> str:
    header = ["Family", "Parameters", "Mean", "AICc", "r", "K-S D", "K-S p", ""]
    rows = [_fit_row(fit, selected) for fit in fits if fit["status"] == "ok"]
    return table(header, rows) if rows else ""


def _fit_row(fit: Json, selected: str | None) -> list[Any]:
    marks = []
    if fit["name"] == selected:
        marks.append("selected")
    if fit["rejected"]:
        marks.append("rejected")
    figures = [fit["mean"], fit["aicc"], fit["r"], fit["ks"]["d"], fit["ks"]["p"]]
    return [fit["name"], fit["parameters"], *figures, ", ".join(marks)]


def _estimates(page: Json, confidence: float) -> str:
    best = page["best"]
    if not best:
        return ""
    level = f"{100 * confidence:g}%"
    bands = [(f"B{percent} life", band) for percent, band in page["b_lives"]]
    bands += [(f"R({age})", band) for age, band in best["reliability"].items()]
    rows = [[name, band["value"], band["lower"], band["upper"]] for name, band in bands]
    return table([best["label"], "Estimate", f"{level} lower", f"{level} upper"], rows)


def _thresholds(best: Json | None) -> str:
    if not best or not best.get("thresholds"):
        return ""
    thresholds = best["thresholds"]
    return table(list(thresholds[0]), [list(row.values()) for row in thresholds])


def _costs(costs: list[Json]) -> str:
    if not costs:
        return ""
    rows = [[cost["ratio"], cost["age"] or "run to failure", cost["cost_rate"]] for cost in costs]
    return table(["Cost ratio", "Cheapest age", "Cost rate"], rows)


def _subsets(heading: str, fits: list[Json]) -> str:
    if not fits:
        return ""
    rows = [
        [fit["name"], fit["failures"], fit["parameters"] or "no estimate", fit["b10"]]
        for fit in fits
    ]
    return table([heading, "Failures", "Parameters", "B10"], rows)
