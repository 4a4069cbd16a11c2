"""Each run's deployments and EEA level: ERCOT's MW, and the user's rows where it gives none."""

from dataclasses import replace

import numpy as np

from rdpa.case.model import Table
from rdpa.case.rows import table_of
from rdpa.common.arrays import Floats, Indices, Labels
from rdpa.common.fields import DEPLOYMENT_FIELDS
from rdpa.ercot.published.column_reader import ColumnReader
from rdpa.ercot.reading.user_tables import Record
from rdpa.ercot.reports import adders
from rdpa.ercot.reports.deployments import DEPLOYMENTS
from rdpa.tables.typed.rows import Rows


def eea_levels(reader: ColumnReader) -> Floats:
    records = reader.files.records[DEPLOYMENTS.id]
    numbers, covered = reader.covered_by(records)
    levels = np.zeros(len(reader.times))
    np.maximum.at(levels, covered, np.array([row.values.get("eea_level", 0) for row in records])[numbers])
    return levels


def read_deployments(reader: ColumnReader, adder_rows: Rows | None) -> tuple[Table, Indices]:
    """Returns the deployments of one run after another, and each row's run."""
    records = _users_deployments(reader)
    numbers, owners = reader.covered_by(records, "kept_until")
    kinds = Labels.of(record.values["kind"] for record in records).take(numbers)
    users_mw = np.array([record.values["mw"] for record in records])[numbers]
    rows, is_kept = [record.values for record in records], np.ones(len(numbers), dtype=bool)
    published = []  # for each kind: its runs, the number of its row, and its MW
    for kind, mw in _published_mw(reader, adder_rows).items():
        is_replaced = kinds.among({kind}) & (mw[owners] > 0)
        reader.add_note(adders.published_mw_note(kind), reader.flags(owners[is_replaced]))
        is_kept &= ~is_replaced
        own = np.flatnonzero((mw > 0) | (np.isnan(mw) & (kind not in reader.files.listed_kinds)))
        published.append((own, np.full(len(own), len(rows)), mw[own]))
        rows.append({"kind": kind, "published": True})
    users = owners[is_kept], numbers[is_kept], users_mw[is_kept]
    owners, numbers, all_mw = map(np.concatenate, zip(users, *published, strict=True))
    order = owners.argsort(kind="stable")
    table = table_of(DEPLOYMENT_FIELDS, rows).take(numbers[order])
    return replace(table, columns={**table.columns, "mw": all_mw[order]}), owners[order]


def _users_deployments(reader: ColumnReader) -> list[Record]:
    """Leaves out the rows of the user's table that give only an EEA level."""
    return [record for record in reader.files.records[DEPLOYMENTS.id] if "kind" in record.values]


def _published_mw(reader: ColumnReader, adder_rows: Rows | None) -> dict[str, Floats]:
    """Returns ERCOT's MW of each kind by run, with NaN where the report does not give them."""
    deployed = {}
    for kind in adders.DEPLOYED_KINDS:
        mw = reader.numbers(adder_rows, f"deployed.{kind}")
        reader.add_note(adders.negative_mw_note([kind]), mw < 0)
        deployed[kind] = abs(mw)
    deployed["blt_import"], holds_shed = adders.transfer_mw(
        deployed["blt_import"], _shed_mw(reader), reader.times
    )
    reader.add_note(adders.SHED_IN_TRANSFER, holds_shed)
    reader.add_note(adders.RTDLL_LEFT_OUT, abs(reader.numbers(adder_rows, "rtdll")) > 0)
    return deployed


def _shed_mw(reader: ColumnReader) -> Floats:
    shed = list(filter(adders.is_system_wide_shed, _users_deployments(reader)))
    numbers, covered = reader.covered_by(shed)
    mw = np.array([record.values["mw"] for record in shed])[numbers]
    return np.bincount(covered, mw, len(reader.times)).astype(float)
