"""Formats numbers, times and lists in the same way for every view and note."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal

from rdpa.common.grouping import unbroken_spans
from rdpa.common.times import CENTRAL

ABSENT = "-"
_CENT = Decimal("0.01")
_MOST_NAMES = 5


def cents(value: float | None, signed: bool = False) -> str:
    """Formats to the cent, with a half rounded up as on a settlement statement."""
    if value is None or value != value:
        return ABSENT
    if abs(value) == float("inf"):
        return "unlimited" if value > 0 else "-unlimited"
    amount = Decimal(f"{value:.6f}").quantize(_CENT, ROUND_HALF_UP) if abs(value) < 1e18 else Decimal(value)
    return f"{amount:{'+' if signed else ''},.2f}" if amount else "0.00"


def dollars(value: float, signed: bool = False) -> str:
    figure = cents(value, signed)
    return f"{figure[0]}${figure[1:]}" if figure[0] in "+-" else f"${figure}"


def whole_dollars(value: float, signed: bool = False) -> str:
    whole = round(value)
    return f"{'-' if whole < 0 else '+' if signed and whole else ''}${abs(whole):,}"


def rough_dollars(value: float, signed: bool = False) -> str:
    """Writes an amount to two significant figures, as in "about $3,700" or "about $1.0 million"."""
    rough = float(f"{value:.2g}")
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if abs(rough) >= size:
            sign, count = whole_dollars(rough, signed).partition("$")[0], abs(rough) / size
            return f"about {sign}${count:,.{1 if count < 10 else 0}f} {word}"
    return f"about {whole_dollars(rough, signed)}" if round(rough) else "$0"


def megawatts(value: float, signed: bool = False) -> str:
    return cents(value, signed).removesuffix(".00") + " MW"


def clock(time: datetime) -> str:
    return f"{time.astimezone(CENTRAL):%Y-%m-%d %H:%M:%S %Z}"


def to_the_minute(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M}"


def date_or_minute(time: datetime) -> str:
    """Formats a time to the minute, or as the date alone at midnight."""
    return f"{time:%Y-%m-%d %H:%M}".removesuffix(" 00:00")


def rules_name(label: str) -> str:
    """Writes an id or a SPEC's label with each NPRR as ERCOT writes it."""
    return re.sub(r"\bnprr(?=\d)", "NPRR", label)


def capitalised(text: str) -> str:
    """Leaves the other letters as they are, which `str.capitalize` does not."""
    return text[:1].upper() + text[1:]


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = _MOST_NAMES) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def joined(texts: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(texts[:-1]), *texts[-1:])))


def day_spans(days: Iterable[date]) -> str:
    """Lists days that are in order, writing each unbroken span as its first and last day."""
    spans = unbroken_spans(days)
    return listed([f"{span[0]} to {span[-1]}" if span[1:] else str(span[0]) for span in spans])
