"""Which report a header row belongs to, judged by all its columns, and where those that we read are."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from rdpa.common.errors import Place, RdpaError
from rdpa.ercot.reports import DEPLOYMENTS, FUEL, OWN_TABLES, REPORTS, SHIFT_FACTORS, Report, key_of

_NEAR_MATCH = 0.6
_MOST_NUMBERED = 99
# A report that lacks a column is a damaged copy only if no more of its columns than this are strange.
_SHARE_STRANGE = 0.1
_ROW_NUMBERS = r"|index|unnamed\d+|indexlevel\d+"
_INTERVAL = r"interval(start|end)(utc|local)?"
_AGAIN = "~"


@dataclass(frozen=True, eq=False)
class Layout:
    """A header row that has been recognised: `columns` gives the position of each column that we read.

    Files that were joined may spell a column in several ways. The others are in `respelled`, as `name~1`
    and so on. `strange` are the headers that the report is not known to have.
    """

    report_id: str
    headers: tuple[str, ...]
    columns: Mapping[str, int]
    respelled: Mapping[str, int]
    numbers: frozenset[str]
    lacks: tuple[str, ...]
    strange: tuple[str, ...]

    @property
    def report(self) -> Report:
        return REPORTS[self.report_id]

    @property
    def positions(self) -> dict[str, int]:
        return {**self.columns, **self.respelled}

    def header(self, column: str) -> str:
        position = self.columns.get(column, self.respelled.get(column))
        return column if position is None else self.headers[position].strip()

    def spellings(self, column: str) -> list[str]:
        """The names under which a column stands, the preferred first."""
        own = [column] * (column in self.columns)
        return own + [name for name in self.respelled if column_of(name) == column]

    def mismatch(self, place: Place) -> RdpaError | None:
        """Why this is some other report, if it is."""
        report = self.report
        if telling := [text for text in self.strange if re.fullmatch(report.never, key_of(text))]:
            cause = f"This looks like {report.title}, but its column '{telling[0]}' is another report's."
            return RdpaError(cause, report.found_at, place)
        # Users name the columns of their own tables as they like.
        is_ercots = report not in (*OWN_TABLES, SHIFT_FACTORS)
        is_other = is_ercots and self.lacks and len(self.strange) > _SHARE_STRANGE * len(self.headers)
        return self._lacking(place) if is_other else None

    def refuse_flaws(self, place: Place) -> None:
        if self.lacks:
            raise self._lacking(place)
        for position in self.columns.values():
            if self.headers.count(self.headers[position]) > 1:
                raise RdpaError(
                    f"Two columns are headed '{self.headers[position].strip()}'.", "Keep one.", place
                )

    def _lacking(self, place: Place) -> RdpaError:
        lacks = ", ".join(f"'{name}'" for name in self.lacks)
        cause = f"This looks like {self.report.title}, but it has no column {lacks}."
        return RdpaError(cause, self.report.found_at, place)


def column_of(spelling: str) -> str:
    return spelling.partition(_AGAIN)[0]


def _find(spellings: Mapping[str, str], positions: Mapping[str, list[int]]) -> dict[str, list[int]]:
    found = {}
    for column, choices in spellings.items():
        for number in range(1, _MOST_NUMBERED + 1) if "#" in column else (0,):
            keys = dict.fromkeys(choices.replace("#", str(number)).split())
            if own := [position for key in keys for position in positions.get(key, ())]:
                found[column.replace("#", str(number))] = own
    return found


def _fit(report: Report, headers: tuple[str, ...], positions: Mapping[str, list[int]]) -> Layout:
    numbers = _find(report.numbers, positions)
    found = _find(report.texts, positions) | numbers
    columns = {name: first for name, (first, *_) in found.items()}
    others = ((f"{name}{_AGAIN}{n}", at) for name, own in found.items() for n, at in enumerate(own[1:], 1))
    respelled = {name: at for name, at in others if at not in columns.values()}
    lacks = [name for name, choices in report.needs.items() if not columns.keys() & choices.split()]
    read = {*columns.values(), *respelled.values()}
    # gridstatus puts an interval beside a run's stamp. One in place of the stamp is another report's.
    known = re.compile("|".join([_ROW_NUMBERS, report.unread, *[_INTERVAL] * ("stamp" in columns)]))
    strange = sorted(at for key, own in positions.items() if not known.fullmatch(key) for at in own)
    strangers = tuple(headers[at].strip() for at in strange if at not in read)
    return Layout(report.id, headers, columns, respelled, frozenset(numbers), tuple(lacks), strangers)


@lru_cache(maxsize=256)
def _recognise(headers: tuple[str, ...]) -> Layout | None:
    positions = defaultdict(list)
    for position, header in enumerate(headers):
        positions[key_of(header)].append(position)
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
    """The report that a row comes nearest to heading, or None. See its `lacks` and its `mismatch`."""
    return _recognise(tuple("" if cell is None else str(cell) for cell in cells))
