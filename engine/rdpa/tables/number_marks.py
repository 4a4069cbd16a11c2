"""Decides whether a table writes 1,250.5 or 1.250,5, once, from every number in the table."""

import re
from dataclasses import dataclass
from typing import Literal

import polars as pl

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.tables.layout import Layout
from rdpa.tables.series import as_text


def _number_pattern(decimal: str, thousands: str) -> str:
    plain = rf"\d*([{decimal}]\d*)?([eE][-+]?\d+)?"
    grouped = rf"[1-9]\d{{0,2}}([{thousands}]\d{{3}})+([{decimal}]\d*)?"
    # A declared input may be written with its unit, as in $1,200/MWh.
    return rf"^[-+\u2010-\u2013\u2212$ ]*({plain}|{grouped})[\s%$/A-Za-z]*$"


_POINT_NUMBER, _COMMA_NUMBER = _number_pattern(".", ","), _number_pattern(",", r".\s")
_MARKED = r"[.,]\d"
_EITHER_WAY_IN_A_CURVE = re.compile(r"(?<![\d.])[1-9]\d{0,2}\.\d{3}(?![\deE])")

# 1.5 and 1,5 show their table's decimal mark. 1.200 and 1,200 do not.
_Spelling = Literal["point", "comma", "unclear point", "unclear comma", "unclear curve"]


@dataclass(frozen=True)
class _Example:
    text: str
    header: str
    line: int

    def __str__(self) -> str:
        return f"'{self.text[:40]}' under `{self.header}`"


class NumberMarks:
    """Gathers the first example of each way in which a table spells its numbers."""

    def __init__(self, layout: Layout, label: str) -> None:
        self._layout, self._label = layout, label
        self._examples: dict[_Spelling, _Example] = {}

    def add(self, frame: pl.DataFrame) -> None:
        """Takes some of the table's rows, as text and with their `line`."""
        cells = (
            frame.unpivot(self._layout.number_columns, index="line")
            .drop_nulls()
            .unique("value", keep="first", maintain_order=True)
        )
        cells = cells.with_columns(as_text(cells["value"])).filter(pl.col("value").str.contains(_MARKED))
        texts = cells["value"]
        fits_point, fits_comma = texts.str.contains(_POINT_NUMBER), texts.str.contains(_COMMA_NUMBER)
        has_comma = texts.str.contains(",")
        found: dict[_Spelling, pl.Series] = {
            "point": fits_point & ~fits_comma,
            "comma": fits_comma & ~fits_point,
            "unclear point": fits_point & fits_comma & ~has_comma,
            "unclear comma": fits_point & fits_comma & has_comma,
        }
        for spelling, is_such in found.items():
            for line, name, text in cells.filter(is_such).head(1).iter_rows():
                self._examples.setdefault(spelling, _Example(text, self._layout.header(name), line))
        # A curve in brackets has decimal points in any table, since commas part its numbers.
        for line, name, curve in cells.filter(texts.str.starts_with("[")).iter_rows():
            unclear = _EITHER_WAY_IN_A_CURVE.findall(curve)
            if unclear and len(unclear) == curve.count("."):
                example = _Example(unclear[0], self._layout.header(name), line)
                self._examples.setdefault("unclear curve", example)

    def has_decimal_commas(self, separator: str) -> bool:
        """Tells whether commas mark decimals. Refuses if neither the numbers nor the separator say."""
        point, comma = self._examples.get("point"), self._examples.get("comma")
        if point and comma:
            cause = f"{comma} has a decimal comma, but {point} on line {point.line} has a decimal point."
            raise RdpaError(cause, "Write every number one way.", SourceLocation(self._label, comma.line))
        if point or (separator == "," and not comma):
            return False
        unclear: list[_Spelling] = ["unclear curve"] if comma else ["unclear comma"]
        if separator == ";" and not comma:
            unclear += ["unclear point", "unclear curve"]
        self.refuse_any(*unclear)
        return bool(comma)

    def notes(self, separator: str) -> list[str]:
        """Notes an unclear point that was read as a decimal point, as in a table with tabs."""
        is_settled = separator in ",;" or self._examples.keys() & {"point", "comma"}
        if is_settled or not (example := self._examples.get("unclear point")):
            return []
        return [
            f"The point in {example} is read as a decimal point. If it marks thousands, write "
            f"{example.text.replace('.', '')}."
        ]

    def refuse_any(self, *spellings: _Spelling) -> None:
        for example in filter(None, map(self._examples.get, spellings)):
            mark, name = (",", "comma") if "," in example.text else (".", "point")
            decimal = re.sub(
                r"[.,](\d{3})",
                lambda part: f".{part[1].rstrip('0') if part[1].endswith('0') else part[1] + '0'}",
                example.text,
            )
            cause = f"It is unclear whether the {name} in {example} marks decimals or thousands."
            hint = f"Write {example.text.replace(mark, '')} or {decimal.rstrip('.')}."
            raise RdpaError(cause, hint, SourceLocation(self._label, example.line))


def with_decimal_points(frame: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    """Respells the numbers of a table that has decimal commas: 1.250,5 becomes 1250.5."""
    names = [name for name in layout.number_columns if name in frame.columns]
    texts = pl.col(names).str.strip_chars()
    respelled = texts.str.replace_all(r"[.\s](\d{3})", "${1}").str.replace(",", ".", literal=True)
    return frame.with_columns(pl.when(texts.str.contains(_COMMA_NUMBER)).then(respelled).otherwise(texts))


def refuse_unclear_text_numbers(frame: pl.DataFrame, layout: Layout, label: str) -> None:
    """Refuses text such as 1,200 or 1.200 in a workbook, which does not say what its decimal mark is.

    A cell that holds a number comes with no comma, and with no 0 at the end of its decimals.
    """
    if names := layout.number_columns:
        marks = NumberMarks(layout, label)
        cells = pl.col(names)
        marks.add(frame.select("line", pl.when(cells.str.contains(r",|\.\d\d0$")).then(cells)))
        marks.refuse_any("unclear comma", "unclear point")
