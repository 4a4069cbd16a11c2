"""A user's portfolio: what each of their QSEs made, used, bought and sold."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import polars as pl

QSE, POINT = "qse", "settlement_point"  # the columns that say whose a row is, and where
UNNAMED = "(portfolio)"  # the QSE of a table that names none, and any other text of a portfolio's rows


@dataclass(frozen=True, eq=False)
class Portfolio:
    """`rows` has `start` and `end` in POSIX seconds, `qse`, `settlement_point`, and the quantities.

    A point is '' if the row has none. A quantity is as written, and null where it is blank.
    """

    rows: "pl.DataFrame"
