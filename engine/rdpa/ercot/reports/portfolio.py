"""A user's portfolio table, whose quantities the rules declare: how it is recognised and read."""

import difflib
import hashlib
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from rdpa.case.entry import Entry
from rdpa.case.portfolio import POINT, QSE, UNNAMED
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.fields import INPUTS_PREFIX
from rdpa.common.limits import MAGNITUDE
from rdpa.common.numbers import share_of
from rdpa.ercot.case_parts.services import SERVICE_SPELLINGS
from rdpa.ercot.reading import input_columns
from rdpa.ercot.reading.input_columns import InputColumn, InputColumns, with_input_columns
from rdpa.ercot.reading.spans import SPAN_COLUMNS, SPAN_REQUIRED, TextRows, read_spans
from rdpa.ercot.reading.user_tables import (
    LEAST_LIKENESS,
    PERIOD_FIELDS,
    UserTable,
    is_headed_as_input,
    unused_columns,
)
from rdpa.tables.kind import header_key
from rdpa.tables.layout import Layout
from rdpa.tables.series import SPREADSHEET_ERROR, as_text, is_filled, spreadsheet_error
from rdpa.tables.sources import SmallTable
from rdpa.tables.typed.cells import extra_texts

SYNTHETIC = "synthetic"
_POWER_OR_ENERGY = re.compile(r"(.+?)([kmg]wh?)")
_OF_OTHER_TABLES = re.compile(r".*timestamp.*|name|.*resource(name)?|dme(name)?|.*(bid|offer)id")
_LIKENESS_OF_ONE_LETTER = 0.9
_MARKET_TOTAL = INPUTS_PREFIX + "system_"
_THOUSANDS = r"^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$"
_TO_CONVERT = {
    "MWh": "Give the energy over the row's span: MW times its hours, so a quarter of the MW for 15 minutes.",
    "MW": "Give the mean over the row's span: MWh divided by its hours, so 4 times the MWh for 15 minutes.",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class _PortfolioTable(UserTable):
    rival_keys: frozenset[str] = frozenset()  # the headers of declared inputs that are named like quantities

    def is_identified(self, columns: Collection[str], other_headers: Sequence[str]) -> bool:
        """Tells whether there is a quantity, or else a mistaken one that should be refused as such."""
        quantities = [key for name in self.numbers if name in columns for key in self.numbers[name].split()]
        keys = [header_key(header) for header in other_headers if not is_headed_as_input(header)]
        is_named, is_other = QSE in columns or POINT in columns, any(map(_OF_OTHER_TABLES.fullmatch, keys))
        if self.rival_keys.intersection(quantities + keys) and (is_other or not is_named):
            return False  # a table of those inputs
        is_timed = any(name in columns for name in SPAN_REQUIRED["start"].split())
        if quantities:
            return is_timed or is_named or (len(columns) > 1 and not is_other)
        inputs = (name for name in columns if name.startswith(INPUTS_PREFIX))
        has_inputs = any(not name.startswith(_MARKET_TOTAL) for name in inputs)
        if is_other or not is_timed or (has_inputs and not is_named):
            return False
        likeness = LEAST_LIKENESS if is_named else _LIKENESS_OF_ONE_LETTER
        ours = " ".join(self.numbers.values()).split()
        return any(
            _stem(key) in map(_stem, ours) or difflib.get_close_matches(key[:100], ours, 1, likeness)
            for key in keys
        )


PORTFOLIO = _PortfolioTable(
    id="portfolio",
    title="a portfolio table",
    texts={
        **SPAN_COLUMNS,
        QSE: "qse qsename",
        POINT: "settlementpoint settlementpointname",
        SYNTHETIC: SYNTHETIC,
    },
    required=SPAN_REQUIRED,
    identifying="",
    share_required=0,
    least_columns=1,  # a time, beside a mistaken quantity
    verbatim=(QSE,),
    fields={
        **dict.fromkeys(("start", "end", "interval_start"), PERIOD_FIELDS["start"]),
        "delivery_date": PERIOD_FIELDS["date"],
    },
)


def quantities_of(declared: InputColumns) -> InputColumns:
    return tuple(column for column in declared if column.of == input_columns.PORTFOLIO)


def portfolio_kind(declared: InputColumns) -> UserTable:
    """Returns `PORTFOLIO`, with columns for the declared quantities and for the inputs of a whole case."""
    numbers = {column.name: " ".join(_spellings(column.name)) for column in quantities_of(declared)}
    stems = set(map(_stem, " ".join(numbers.values()).split()))
    inputs = (column for column in declared if column.of != input_columns.PORTFOLIO)
    keys = (key for column in inputs for key in (header_key(column.name), column.header))
    rivals = frozenset(key for key in keys if _stem(key) in stems)
    # An input that is named like a quantity must be headed `inputs.NAME` here.
    extras = tuple(
        extra._replace(spellings=" ".join(key for key in extra.spellings.split() if key not in rivals))
        for extra in with_input_columns(PORTFOLIO, declared, "case").extras
    )
    return replace(PORTFOLIO, numbers=numbers, amounts=tuple(numbers), extras=extras, rival_keys=rivals)


def _spellings(name: str) -> Iterator[str]:
    yield header_key(name)
    if service := max((own for own in SERVICE_SPELLINGS if name.startswith(f"{own}_")), key=len, default=""):
        yield from (word + header_key(name.removeprefix(service)) for word in SERVICE_SPELLINGS[service])


def _stem(key: str) -> str:
    """Returns a header's key with a mark in place of its unit, if that is one of power or of energy."""
    return f"{found[1]}*" if (found := _POWER_OR_ENERGY.fullmatch(key)) else key


def unused_portfolio_columns(found: SmallTable) -> list[str]:
    """Lists the user's own columns. One that looks like a mistake for one of ours is refused."""
    _refuse_other_units(found)
    layout = found.table.layout
    absent = (extra.name for extra in layout.kind.extras if extra.name not in layout.columns)
    return unused_columns(
        found, [name.removeprefix(INPUTS_PREFIX) for name in absent if name.startswith(_MARKET_TOTAL)]
    )


def _refuse_other_units(found: SmallTable) -> None:
    """Refuses a header that has another unit than the column it stands for, as `load_mw` for `load_mwh`."""
    layout, header_row = found.table.layout, found.table.header
    place = SourceLocation(found.table.origin.label, header_row.line if header_row else None)
    spellings = {**{extra.name: extra.spellings for extra in layout.kind.extras}, **layout.kind.numbers}
    absent = {
        _stem(key): name
        for name, keys in spellings.items()
        if name not in layout.columns
        for key in keys.split()
    }
    for header in layout.unknown_headers:
        name = absent.get(_stem(header_key(header)), "").removeprefix(INPUTS_PREFIX)
        written, wanted = (_POWER_OR_ENERGY.fullmatch(header_key(text)) for text in (header, name))
        if written and wanted:
            unit, own_unit = _unit_name(written[2]), _unit_name(wanted[2])
            cause = f"'{header}' is in {unit}, but {layout.kind.title} has `{name}`, in {own_unit}."
            convert = _TO_CONVERT.get(own_unit, "") if unit in _TO_CONVERT else f"Convert it to {own_unit}."
            if_input = f"If it is an input of other rules, head it '{INPUTS_PREFIX}{header}'."
            raise RdpaError(cause, f"Head it `{name}`. {convert} {if_input}", place)


def _unit_name(text: str) -> str:
    return text.upper().replace("H", "h").replace("K", "k")


@dataclass(frozen=True)
class PortfolioTable:
    """One table, as read. `rows` are a `Portfolio`'s, with each one's `line` and its cells of any inputs."""

    label: str
    rows: pl.DataFrame
    is_synthetic: bool

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.rows.drop("line").write_csv().encode()).hexdigest()


def read_portfolio(found: SmallTable, quantities: InputColumns) -> PortfolioTable:
    layout, label = found.table.layout, found.table.origin.label
    rows = TextRows(_filled_rows(found.frame, layout), layout, label)
    for name in layout.columns:
        for row in rows[name].str.contains(SPREADSHEET_ERROR).arg_true()[:1]:
            raise RdpaError(*spreadsheet_error(f"`{layout.header(name)}`", rows[name][row]), rows.place(row))
    start, end = read_spans(rows)
    if QSE in layout.columns:
        rows.refuse_blank(QSE)
    columns = {
        "line": rows["line"].cast(pl.Int64),
        "start": start,
        "end": end,
        QSE: rows[QSE].replace("", UNNAMED),
        POINT: rows[POINT].str.normalize().str.to_uppercase(),
        **{column.name: _numbers(rows, column) for column in quantities if column.name in layout.columns},
        **{extra.name: extra_texts(rows.texts, extra) for extra in layout.extras},
    }
    return PortfolioTable(
        label, pl.DataFrame(columns), bool(rows[SYNTHETIC].str.contains("(?i)^[yt1]").any())
    )


def _filled_rows(frame: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    """Returns the cells as text, without blank rows and the header again, as in files that were joined."""
    texts = frame.select("line", **{name: as_text(frame[name]) for name in layout.columns})
    is_empty = (
        pl.col(name).str.strip_chars("\x1a\ufeff").is_in(["", layout.header(name)]) for name in layout.columns
    )
    return texts.filter(~pl.all_horizontal(is_empty))


def _numbers(rows: TextRows, column: InputColumn) -> pl.Series:
    """Reads plain numbers as a whole column, and each of the other distinct texts by itself."""
    written = rows[column.name]
    unit = r"^\$\s*" if column.unit == "$" else rf"(?i)\s*{re.escape(column.unit)}$"
    bare = written.str.replace(unit, "") if column.unit else written
    bare = bare.str.replace_all(",", "", literal=True).zip_with(bare.str.contains(_THOUSANDS), bare)
    numbers = bare.cast(pl.Float64, strict=False).to_numpy(writable=True)
    is_good = (numbers >= max(column.least, -MAGNITUDE)) & (numbers <= min(column.most, MAGNITUDE))
    read: dict[str, float] = {}
    odd = np.flatnonzero(~is_good & is_filled(written).to_numpy())
    for row, text in zip(odd.tolist(), bare.gather(odd).to_list(), strict=True):
        if text not in read:
            with rows.at(row):
                read[text] = _odd_number(Entry.loose(text, f"`{rows.layout.header(column.name)}`"), column)
        numbers[row] = read[text]
    return pl.Series(numbers, nan_to_null=True)


def _odd_number(cell: Entry, column: InputColumn) -> float:
    if column.unit in _TO_CONVERT and (unit := re.search(r"(?i)(?<=[\d\s])mwh?$", cell.value)):
        hint = _TO_CONVERT[column.unit]
        raise cell.fault(f"is in {column.unit}, but '{cell.value[:40]}' is in {_unit_name(unit[0])}", hint)
    if not column.unit and cell.value.endswith("%"):
        cell = cell._replace(value=share_of(cell._replace(value=cell.value.removesuffix("%")).number()))
    return cell.number(max(column.least, -MAGNITUDE), column.most if column.most < MAGNITUDE else None)
