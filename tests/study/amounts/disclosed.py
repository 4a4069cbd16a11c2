"""Reads the disclosure's files for the plain loops, with nothing of rdpa's."""

from collections import defaultdict
from datetime import datetime

from study.amounts.by_hand import Resource, at, read_csv

LOAD_TYPE = "(Load Resource or no type)"
_SERVICE_OF_SUFFIX = {
    "regup": "regup",
    **dict.fromkeys(("regdn", "regdown"), "regdn"),
    **dict.fromkeys(("rrs", "rrspfr", "rrsffr", "rrsufr"), "rrs"),
    "ecrs": "ecrs",
    **dict.fromkeys(("nsrs", "nspin", "nonspin"), "nonspin"),
}


def resource_of(row):
    """Takes ERCOT's headers or gridstatus's."""
    cells = {header.strip().lower().replace("_", " "): cell for header, cell in row.items()}
    services = defaultdict(float)
    for header, cell in cells.items():
        if header.startswith(("ancillary service ", "as awards ", "as responsibility for ")):
            services[_SERVICE_OF_SUFFIX[header.split()[-1]]] += float(cell or 0)
    if "hsl" in cells:
        kind, columns = "generator", ("hsl", "lsl", "telemetered net output")
    else:
        kind = "clr" if cells.get("sced bid to buy curve-price1") else "load"
        columns = (f"{word} power consumption" for word in ("max", "low", "real"))
    names = cells["resource name"], cells["qse"], cells.get("resource type", LOAD_TYPE)
    figures = (float(cells[column] or 0) for column in columns)
    return Resource(*names, cells["telemetered resource status"], *figures, dict(services), kind)


def resources_by_run(folder):
    found = defaultdict(list)
    for path in sorted(folder.glob("*60d_*Data*.csv")):
        for row in read_csv(path):
            clock = datetime.strptime(row["SCED Time Stamp"], "%m/%d/%Y %H:%M:%S").isoformat()
            found[at(clock, fold=int(row["Repeated Hour Flag"] == "Y"))].append(resource_of(row))
    return found
