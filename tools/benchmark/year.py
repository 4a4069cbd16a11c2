"""A folder with a year of ERCOT's per-run reports, each a small zip of made-up figures."""

import zipfile
from datetime import date, datetime, timedelta
from pathlib import Path

from grids import RUNS_A_DAY

# By type id and name: a report's columns after the timestamp, and its rows.
_REPORTS = {
    (13221, "RTORDCRELDEPpriceAdderNP6323"): ("SystemLambda,RTRDPA,RTDERS", ["30,0,0"]),
    (12300, "LMPSROSNODENP6788"): ("SettlementPoint,LMP", ["HB_SYNTHETIC_EAST,30", "HB_SYNTHETIC_WEST,30"]),
    (24891, "RTMCPCNP6332"): ("ASType,MCPC", ["REGUP,1", "RRS,1"]),
}


def write_other_days(folder: Path, kept: date, days: int = 365) -> int:
    """The runs of the days around `kept`, but not its own. Returns the number of files."""
    others = [kept + timedelta(number - days // 2) for number in range(days)]
    others.remove(kept)
    count = 0
    for day in others:
        for run in range(RUNS_A_DAY):
            time = datetime(day.year, day.month, day.day) + timedelta(minutes=5 * run, seconds=12)
            if time.month == 3 and time.hour == 2:
                continue  # the clocks may skip it
            for (type_id, name), (columns, rows) in _REPORTS.items():
                stem = f"cdr.{type_id:08}.{0:016}.{time:%Y%m%d.%H%M%S}000.{name}"
                lines = [f"SCEDTimestamp,RepeatedHourFlag,{columns}"]
                lines += [f"{time:%m/%d/%Y %H:%M:%S},N,{row}" for row in rows]
                with zipfile.ZipFile(folder / f"{stem}_csv.zip", "w", zipfile.ZIP_DEFLATED) as archive:
                    archive.writestr(f"{stem}.csv", "\n".join(lines) + "\n")
                count += 1
    return count
