"""One table of deployments, written in many ways, gives the same prices or a refusal that names the cause."""

import csv
import gzip
import io
import random
from collections import Counter
from datetime import datetime

import pytest

import rdpa
from support.reports import read_run, saved, zipped
from support.sampling import sampled
from support.study import fleet
from support.user_workbooks import workbook

HEADER = ["kind", "mw", "start", "recall"]
EARLY, LATE, RECALL = (datetime(2026, 8, 12, hour) for hour in (14, 18, 22))
RUNS = (datetime(2026, 8, 12, 15), datetime(2026, 8, 12, 19, 30))
TABLES_FOR_A_SEED = 12


def random_events(rng):
    amounts = rng.sample([1200, 1125, 1250.5, 600, 600.25, 4.125, 40.5], rng.randint(1, 3))
    starts = sorted(rng.choice((EARLY, LATE)) for _ in amounts)
    return [["ers", mw, start, rng.choice((RECALL, None))] for mw, start in zip(amounts, starts, strict=True)]


def as_text(rng, events):
    """The file, and the causes for which it may be refused."""
    separator, blank = rng.choice(",;\t|"), rng.choice(("", "NA"))
    is_grouped, has_decimal_commas = rng.random() < 0.5, rng.random() < 0.5
    amounts = [f"{mw:{',' * is_grouped}g}" for _, mw, *_ in events]
    if has_decimal_commas:
        amounts = [mw.translate(str.maketrans(",.", ".,")) for mw in amounts]
    is_settled = any(mw in (1250.5, 600.25, 40.5) for _, mw, *_ in events)
    if has_decimal_commas and not is_settled and separator != ";":
        # Nothing in such a file would tell it from an American one with other figures.
        separator = "\t" if any("," in mw for mw in amounts) else ";"
    clock = rng.choice(("%Y-%m-%d %H:%M", "%m/%d/%Y %I:%M %p"))
    writer = csv.writer(text := io.StringIO(), delimiter=separator, quoting=rng.choice((0, csv.QUOTE_ALL)))
    writer.writerows([["Synthetic events"], []] * rng.randrange(2) + [HEADER])
    for (kind, _, *times), mw in zip(events, amounts, strict=True):
        writer.writerow([kind, mw, *(f"{time:{clock}}" if time else blank for time in times)])
    data = text.getvalue().encode(rng.choice(("utf-8", "utf-8-sig", "utf-16")))
    pack = rng.choice((bytes, gzip.compress, lambda data: zipped({"events.csv": data})))
    return pack(data), [] if is_settled or separator == "," else ["marks decimals or thousands"]


def as_workbook(rng, events):
    """The file, and the causes for which it must be refused."""
    causes, margin = [], rng.randrange(3)

    def decorate(sheet):
        def cell(event, column):
            return sheet.cell(margin + 2 + event, margin + 1 + HEADER.index(column))

        if rng.random() < 0.15:
            cell(0, "start").value = rng.choice(("#N/A", "#REF!"))
            causes.append(f"Cell {cell(0, 'start').coordinate} (`start`) shows the spreadsheet error")
        if rng.random() < 0.15:
            cell(0, "mw").value = f"={events[0][1]}"
            causes.append(f"Cell {cell(0, 'mw').coordinate} (`mw`) has a formula with no stored value")
        if rng.random() < 0.7 and len(events) > 1 and events[0][2] == events[1][2]:
            sheet.merge_cells(f"{cell(0, 'start').coordinate}:{cell(1, 'start').coordinate}")
        if rng.random() < 0.3:
            sheet[rng.choice(("XFD1048576", "K70000", "XFD2"))] = rng.choice((" ", "=1+1", "done"))
        if rng.random() < 0.3:
            sheet.row_dimensions[margin + 2].hidden = True
        if rng.random() < 0.3:
            scratch = sheet.parent.create_sheet("scratch")
            scratch.append(HEADER), scratch.append(["ers", 900])
            scratch.sheet_state = "hidden"

    return workbook([[]] * margin + [[None] * margin + row for row in (HEADER, *events)], decorate), causes


@pytest.mark.parametrize("seed", sampled(range(20)))
def test_the_prices_are_the_same_or_the_refusal_names_its_cause(tmp_path, seed):
    rng, outcomes = random.Random(seed), Counter()
    generators, events = saved(tmp_path, "gen.csv", list(map(fleet, RUNS))), random_events(rng)
    # The fleet's offer rises by a cent for each MW.
    right = [sum(mw for _, mw, start, _ in events if start <= time) / 100 for time in RUNS]
    for number in range(TABLES_FOR_A_SEED):
        write = (as_text, as_workbook)[number % 2]
        data, causes = write(rng, events)
        table = saved(tmp_path, f"events{number}", data)
        try:
            adders = [rdpa.run(read_run([generators, table], time).case).adders["energy"] for time in RUNS]
        except rdpa.RdpaError as error:
            assert table.name in str(error) and any(cause in str(error) for cause in causes), error
        else:
            assert adders == pytest.approx(right, abs=1e-4)
            assert write is as_text or not causes
            outcomes[write] += 1
    assert outcomes[as_text] and outcomes[as_workbook]
