"""The reader works on a kind of table that has nothing to do with ERCOT."""

import pickle
from datetime import date, datetime

import numpy as np
import pytest

from rdpa.common.errors import RdpaError
from rdpa.tables.files.archives import Opener
from rdpa.tables.kind import TableKind
from rdpa.tables.pieces import read_pieces
from rdpa.tables.sources import TableFinder
from rdpa.tables.times import times_in_frame
from rdpa.tables.typed.cells import cells_in_block
from support.reports import saved, zipped


def taken_at(cells):
    return datetime.fromisoformat(cells["taken"][1]).timestamp()


RAIN = TableKind(
    id="rain",
    title="a table of rainfall",
    where_to_get="Ask the weather office.",
    texts={"taken": "takenat", "station": "station"},
    numbers={"mm": "rainmm mm"},
    required={"Taken at": "taken", "Station": "station", "Rain (mm)": "mm"},
    identifying="mm",
    look_alike="forecast.*",
    time_columns=("taken",),
    timed_by=("taken",),
    read_time=taken_at,
)
TEXT = """Rainfall, synthetic
Taken at;Station;Rain (mm)
2026-05-01T17:00:00Z;hill;1,5
2026-05-01T17:00:00Z;vale;0,25
2026-05-01T18:00:00Z;hill;wet
2026-05-02T17:00:00Z;hill;7
"""


def found_in(path):
    finder = TableFinder((RAIN,), is_page=lambda head: False, read_page=None)
    return [found for _, _, tables in finder.find(path) for found in tables]


def test_one_day_of_a_zipped_table_comes_as_typed_rows_with_its_faults(tmp_path):
    (table,) = found_in(saved(tmp_path, "rain.zip", zipped({"may.csv": TEXT})))
    assert list(table.pieces) == [date(2026, 5, 1), date(2026, 5, 2)]
    piece = pickle.loads(pickle.dumps(table.pieces[date(2026, 5, 1)]))
    assert piece.layout.kind == RAIN
    with Opener() as opener:
        ((_, frame),) = read_pieces([(0, piece)], opener)
    times = times_in_frame(frame, piece.layout, "may.csv").for_each_row(frame.height)
    cells = cells_in_block(frame, piece, times, [piece.origin], np.isfinite)
    cells.rows["station"], cells.rows["mm"] = cells.text("station"), cells.number("mm")
    first = cells.rows.at(times[0])
    assert (first["station"].tolist(), first["mm"].tolist()) == (["HILL", "VALE"], [1.5, 0.25])
    with pytest.raises(RdpaError, match=r"rain.zip!may.csv:5: `Rain \(mm\)`: 'wet' is not a finite number"):
        cells.rows.at(times[2])


def test_a_look_alike_is_skipped_and_a_damaged_table_is_refused(tmp_path):
    (skipped,) = found_in(saved(tmp_path, "a.csv", "Taken at,Station,mm,Forecast by\n"))
    assert "its column 'Forecast by'" in skipped.mismatch.cause
    with pytest.raises(RdpaError, match=r"has no column 'Station'\. Ask the weather office"):
        found_in(saved(tmp_path, "b.csv", "Taken at,mm\n"))
