"""Numbers as they read in a sentence."""


def figure(value: float, digits: int = 4) -> str:
    """A number for a sentence: about `digits` significant digits, with thousands separated."""
    if abs(value) >= 10 ** (digits - 1) and abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value:,.{digits}g}"


def probability(value: float) -> str:
    """A reliability with enough decimals to show how far it is from 1."""
    if value >= 0.999999:
        return "above 0.999999"
    decimals = 3 if value < 0.97 else 4 if value < 0.9995 else 6
    return f"{value:.{decimals}f}"


def amount(value: float, unit: str) -> str:
    """A rounded number with its unit."""
    return f"{figure(value)} {unit}".strip()


def rung_name(value: float, unit: str) -> str:
    """An interval as it was typed, never rounded."""
    return f"{value:,.10g} {unit}".strip()


def apart(value: float, target: float) -> str:
    """A reliability with enough decimals that rounding cannot carry it across the target."""
    text = probability(value)
    if not text[0].isdigit():
        return text
    decimals = len(text) - 2
    while decimals < 10 and (round(value, decimals) >= target) != (value >= target):
        decimals += 1
    return f"{value:.{decimals}f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: list[str], most: int = 6) -> str:
    """Names as "a, b and c", or the first few and how many more."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
