"""Which report a header row belongs to, and where its columns are."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from rdpa.common.errors import Place, RdpaError
from rdpa.ercot.reports import DEPLOYMENTS, FUEL, REPORTS, Report, key_of

_NEAR_MATCH = 0.6
_MOST_NUMBERED = 99


@dataclass(frozen=True, eq=False)
class Layout:
    """A header row that has been recognised: `columns` gives the position of each column that we read."""

    report_id: str
    headers: tuple[str, ...]
    columns: Mapping[str, int]
    numbers: frozenset[str]
    lacks: tuple[str, ...]

    @property
    def report(self) -> Report:
        return REPORTS[self.report_id]

    def header(self, column: str) -> str:
        return self.headers[self.columns[column]].strip() if column in self.columns else column

    def refuse_flaws(self, place: Place) -> None:
        if self.lacks:
            lacks = ", ".join(f"'{name}'" for name in self.lacks)
            cause = f"This looks like {self.report.title}, but it has no column {lacks}."
            raise RdpaError(cause, self.report.found_at, place)
        keys = [key_of(header) for header in self.headers]
        for column, position in self.columns.items():
            if keys.count(keys[position]) > 1:
                raise RdpaError(f"Two columns are headed '{self.header(column)}'.", "Keep one.", place)


def _find(spellings: Mapping[str, str], positions: Mapping[str, int]) -> dict[str, int]:
    found = {}
    for column, choices in spellings.items():
        for number in range(1, _MOST_NUMBERED + 1) if "#" in column else (0,):
            keys = choices.replace("#", str(number)).split()
            if (key := next((key for key in keys if key in positions), None)) is not None:
                found[column.replace("#", str(number))] = positions[key]
    return found


def _fit(report: Report, headers: tuple[str, ...], positions: Mapping[str, int]) -> Layout:
    numbers = _find(report.numbers, positions)
    columns = _find(report.texts, positions) | numbers
    lacks = [name for name, choices in report.needs.items() if not columns.keys() & choices.split()]
    return Layout(report.id, headers, columns, frozenset(numbers), tuple(lacks))


@lru_cache(maxsize=256)
def _recognise(headers: tuple[str, ...]) -> Layout | None:
    positions = {key_of(header): position for position, header in enumerate(headers)}
    fits = [_fit(report, headers, positions) for report in REPORTS.values()]
    near = [
        fit
        for fit in fits
        if fit.columns.keys() & fit.report.marks.split()
        and len(fit.columns) > (fit.report not in (DEPLOYMENTS, FUEL) or len(headers) > 1)
        and (fit.report is DEPLOYMENTS or len(fit.lacks) <= (1 - _NEAR_MATCH) * len(fit.report.needs))
    ]
    return max(near, key=lambda fit: len(fit.columns) - 2 * len(fit.lacks), default=None)


def recognise(cells: Sequence[object]) -> Layout | None:
    """The report that a row heads, or None. A near match comes back too, and says what it `lacks`."""
    return _recognise(tuple("" if cell is None else str(cell) for cell in cells))
