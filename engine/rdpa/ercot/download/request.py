"""What a fetch is asked for: which days, which reports, and for what replay."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from rdpa.ercot.download.products import Product


@dataclass(frozen=True)
class FetchRequest:
    days: Sequence[date]  # in order; they may be scattered, or none
    first: date
    last: date
    out: Path
    products: Sequence[Product]
    basis: str  # of the replay that follows
    fetch_command: str
    replay_command: str
    needed_by: Path | None = None
    left_out: Sequence[date] = ()  # the days that need offers, but are outside the dates given
    notes: Sequence[str] = ()
