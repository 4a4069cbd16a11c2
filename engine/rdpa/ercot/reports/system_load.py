"""NP6-345-CD: each hour's system load, for Load Ratio Shares, and for dollars where GTBD is not known."""

from rdpa.common.errors import RdpaError
from rdpa.common.notes import note_of
from rdpa.common.times import midnight, next_midnight, parse_date
from rdpa.ercot.case_parts.building import DayReports, RunParts
from rdpa.ercot.reading.input_columns import SYSTEM_LOAD_MW
from rdpa.ercot.reading.report import HOUR_COLUMNS, Report, from_ercot
from rdpa.ercot.reading.stamps import row_seconds
from rdpa.tables.kind import TimeCells

_HOUR = 3600


def _hour_start(cells: TimeCells) -> float:
    """Returns the start of a row's hour. The one that ends as the clocks go forward is 02:00 or 03:00."""
    if "stamp" not in cells and "date" in cells and "hour" in cells:
        header, ending = cells["hour"]
        if ending.lstrip("0").partition(":")[0] == "3":
            day = parse_date(cells["date"][1])
            if next_midnight(day) - midnight(day) < 24 * _HOUR:
                cells = {**cells, "hour": (header, "2")}
    return row_seconds(cells)


SYSTEM_LOAD = Report(
    id="system_load",
    title="NP6-345-CD (actual system load by weather zone)",
    where_to_get=from_ercot("NP6-345-CD"),
    # The forecasts have the same zones, but a DeliveryDate.
    texts={**HOUR_COLUMNS, "date": "operday operatingday", "first_zone": "coast"},
    numbers={"load": "total systemtotal"},
    required={"OperDay": "stamp date", "HourEnding": "stamp hour", "TOTAL": "load"},
    identifying="date first_zone",
    ignored=r"east|(far)?west|north(c|central)?|south(ern|c|central)|time",
    look_alike=r"houston|deliverydate|model|inuseflag|(publish|posted).*",
    rows_by="interval",
    read_time=_hour_start,
    warn_if_missing=False,
)


def add_to_case(day: DayReports, run: RunParts) -> None:
    """Gives the input `system_load_mw`, unless the user has. No price needs it, so a bad row fails no run."""
    if SYSTEM_LOAD_MW in run.inputs or not day.files.has(SYSTEM_LOAD):
        return
    try:
        if (row := day.rows_at(SYSTEM_LOAD, run.time // _HOUR * _HOUR)) and row["load"][0] >= 0:
            run.inputs = {**run.inputs, SYSTEM_LOAD_MW: (str(float(row["load"][0])), row.place(0))}
    except RdpaError as error:
        run.notes.append(note_of(error, "bad-rows", " So the system's load is taken from the disclosure."))
