"""Rounds, formats and compares outputs and steps. They are treated like prices, unless they are small."""

import math

from rdpa.common.wording import cents

DECIMALS = 4
SIGNIFICANT = 4  # the significant figures that a small value keeps
_SAME_SHARE = 1.5 * 10 ** (1 - SIGNIFICANT)  # just over the largest relative gap that this rounding makes
_FLOAT_ERROR = 1e-12  # the error of a sum, as a share of its largest part


def small_below(unit: str) -> float:
    """Returns the size below which a value is small: a cent for a price, and 1 for anything else."""
    return 0.01 if unit == "$/MWh" else 1.0


def is_small(value: float | None, unit: str = "") -> bool:
    return bool(value and abs(value) < small_below(unit))


def kept(value: float, unit: str = "", largest_part: float = 0.0) -> float:
    """Rounds to four decimals, or a small value to four significant figures. A sum that cancels is 0."""
    if abs(value) <= _FLOAT_ERROR * largest_part < math.inf:
        return 0.0
    return float(f"{value:.{SIGNIFICANT}g}") if is_small(value, unit) else round(float(value), DECIMALS) + 0.0


def change_of(before: float, after: float, unit: str) -> float:
    return kept(after - before, unit, abs(before))


def has_moved(before: float, after: float, unit: str, least: float) -> bool:
    """Tells whether two values are `least` apart, or are both small and differ in a significant figure."""
    size, larger = abs(change_of(before, after, unit)), max(abs(before), abs(after))
    return size >= least or (is_small(larger, unit) and size > _SAME_SHARE * larger)


def amount_text(value: float | None, unit: str, signed: bool = False) -> str:
    """Formats to the cent, or a small value to its significant figures: 0.00003167, or 9.866e-10."""
    if not (value and is_small(value, unit)):
        return cents(value, signed)
    text = f"{value:{'+' if signed else ''}.{SIGNIFICANT}g}"
    if "e-05" in text or "e-06" in text:
        return f"{float(text):{'+' if signed else ''}.9f}".rstrip("0")
    return text if "e" in text or len(text.partition(".")[2]) >= 2 else cents(value, signed)


def change_text(before: float, after: float, unit: str) -> str:
    """Formats the change between two values, with no more precision than the larger of them gets."""
    if is_small(max(abs(before), abs(after)), unit):
        return amount_text(change_of(before, after, unit), unit, signed=True)
    return cents(after - before, signed=True)
