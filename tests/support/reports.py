"""Small synthetic files in the layouts of ERCOT's reports, written by hand and not by our generator."""

import csv
import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from rdpa.case.edit import with_notes
from rdpa.case.write import case_to_dict
from rdpa.common.basis import MODEL
from rdpa.common.errors import RdpaError
from rdpa.common.times import day_of
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.find_run import find_run
from rdpa.ercot.one_run import notes_on_files
from rdpa.ercot.runs import read_day, run_at
from rdpa.tables.sources import each_source

STAMP = "08/12/2026 19:30:21"
LATER = "08/12/2026 19:35:18"


def points(prefix, curve, slots=4, unused=""):
    padded = [*curve, *[(unused, unused)] * (slots - len(curve))]
    return {
        f"{prefix}-{part}{number}": value
        for number, point in enumerate(padded, 1)
        for part, value in zip(("MW", "Price"), point, strict=True)
    }


def unit(name="A", stamp=STAMP, offer=((0, 10), (100, 30)), sced2=None, unused="", flag="N", **cells):
    """A row of the generation report. In `cells`, an underscore stands for a space."""
    return {
        "SCED Time Stamp": stamp,
        "Repeated Hour Flag": flag,
        "Resource Name": name,
        "Resource Type": "CCGT90",
        **points("SCED1 Curve", offer, unused=unused),
        **points("SCED2 Curve", sced2 or offer, unused=unused),
        "HSL": 100,
        "HDL": 80,
        "LSL": 10,
        "LDL": 20,
        "Telemetered Resource Status": "ON",
        "Base Point": 50,
        "Telemetered Net Output": 48,
    } | spaced(cells)


def load(name="L", bid=(), **cells):
    return {
        "SCED Time Stamp": STAMP,
        "Repeated Hour Flag": "N",
        "Resource Name": name,
        "Telemetered Resource Status": "ONL",
        "Max Power Consumption": 40,
        "Low Power Consumption": 0,
        "Real Power Consumption": 30,
        **points("SCED Bid to Buy Curve", bid),
        "HDL": 40,
        "LDL": 0,
        "Base Point": "",
    } | spaced(cells)


def service_offer(name, kind, *blocks, blank="", suffixes=None, stamp=STAMP):
    """Each block is like {"MW": 10, "REGUP": 4}."""
    row = {"SCED Timestamp": stamp, "Repeated Hour Flag": "N", "Resource Name": name}
    for number, block in enumerate([*blocks, *[{}] * (6 - len(blocks))], 1):
        for service in ("REGUP", "REGDN", "RRSPFR", "RRSUFR", "RRSFFR", "NSPIN", "ECRS"):
            row[f"PRICE{number}_{(suffixes or {}).get(service, service)}"] = block.get(service, blank)
        row[f"QUANTITY_MW{number}"] = block.get("MW", 0)
    return row | {"Offer Type": kind}


def demand(service="REGUP", curve=((0, 900), (20, 100)), day="08/12/2026", hour="20:00", flag="N"):
    head = {"DeliveryDate": day, "HourEnding": hour, "ASType": service}
    return [
        head | {"DemandCurvePoint": number, "Quantity": mw, "Price": price, "RepeatedHourFlag": flag}
        for number, (mw, price) in enumerate(curve, 1)
    ]


def adders(stamp=STAMP, flag="N", **cells):
    return {"SCEDTimestamp": stamp, "RepeatedHourFlag": flag, "SystemLambda": 20, "RTRDPA": 1.5} | cells


def spaced(cells):
    return {name.replace("_", " "): value for name, value in cells.items()}


def renamed(rows, **names):
    return [{names.get(name.replace(" ", "_"), name): value for name, value in row.items()} for row in rows]


def as_csv(rows, **dialect):
    text, names = io.StringIO(), list(dict.fromkeys(name for row in rows for name in row))
    writer = csv.DictWriter(text, names, **{"lineterminator": "\n"} | dialect)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def api_pages(rows, size):
    """The rows as a result of ERCOT's API, in pages of that size."""
    parts = [rows[first : first + size] for first in range(0, len(rows), size)]
    meta = {"totalRecords": len(rows), "pageSize": size, "totalPages": len(parts)}
    fields = [{"name": name} for name in rows[0]]
    pages = (
        {
            "_meta": meta | {"currentPage": number},
            "fields": fields,
            "data": [list(row.values()) for row in part],
        }
        for number, part in enumerate(parts, 1)
    )
    return list(map(json.dumps, pages))


def zipped(members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, as_csv(content) if isinstance(content, list) else content)
    return packed.getvalue()


def saved(folder, name, content):
    """`content` is rows, text or bytes."""
    content = as_csv(content) if isinstance(content, list) else content
    (path := Path(folder, name)).parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def saved_all(folder, *contents):
    return [saved(folder, f"file{number}.csv", content) for number, content in enumerate(contents, 1)]


def read_run(sources, at=None, to_add=()):
    """The model's run, which unlike the case that `load_case` gives also has what ERCOT published."""
    catalog, time = find_run(each_source(sources), at, (), MODEL)
    run = run_at(catalog.day(day_of(time)), time, to_add, one_bus=False)
    return replace(run, case=with_notes(run.case, *notes_on_files(catalog, time)))


def run_of(folder, *contents, at=None):
    return read_run(saved_all(folder, *contents), at)


def all_runs(sources):
    found = Catalog(sources)
    return [run for day in found.days for run in read_day(found.day(day))]


def written(run):
    """A run's case as a case file would have it, with its resources by name."""
    case = case_to_dict(run.case)
    return case | {"resources": {row.pop("name"): row for row in case["resources"]}}


def noted(run, words):
    return any(words in note for note in run.case.notes)


def refusal(folder, *contents, at=None):
    with pytest.raises(RdpaError) as caught:
        run_of(folder, *contents, at=at)
    return str(caught.value)
