"""Each run's deployments and EEA level: ERCOT's MW, and the user's rows where it gives none."""

from dataclasses import replace

import numpy as np

from rdpa.case.model import Table
from rdpa.case.rows import table_of
from rdpa.common.arrays import Floats, Indices, Labels
from rdpa.common.fields import DEPLOYMENT_FIELDS
from rdpa.ercot.published.run_columns import RunColumns
from rdpa.ercot.reports import adders
from rdpa.ercot.reports.deployments import DEPLOYMENTS
from rdpa.tables.typed.rows import Rows


def eea_levels(runs: RunColumns) -> Floats:
    records = runs.files.records[DEPLOYMENTS.id]
    numbers, covered = runs.covered_by(records)
    levels = np.zeros(len(runs.times))
    np.maximum.at(levels, covered, np.array([row.values.get("eea_level", 0) for row in records])[numbers])
    return levels


def read_deployments(runs: RunColumns, adder_rows: Rows | None) -> tuple[Table, Indices]:
    """Returns the deployments of one run after another, and each row's run."""
    records = [record for record in runs.files.records[DEPLOYMENTS.id] if "kind" in record.values]
    numbers, owners = runs.covered_by(records, "kept_until")
    kinds = Labels.of(record.values["kind"] for record in records).take(numbers)
    users_mw = np.array([record.values["mw"] for record in records])[numbers]
    rows, is_kept, published = [record.values for record in records], np.ones(len(numbers), dtype=bool), []
    for kind, mw in _published_mw(runs, adder_rows).items():
        is_replaced = kinds.among({kind}) & (mw[owners] > 0)
        runs.add_note(adders.published_mw_note(kind), np.bincount(owners[is_replaced], None, len(mw)) > 0)
        is_kept &= ~is_replaced
        own = np.flatnonzero((mw > 0) | (np.isnan(mw) & (kind not in runs.files.listed_kinds)))
        published.append((own, np.full(len(own), len(rows)), mw[own]))
        rows.append({"kind": kind, "published": True})
    users = owners[is_kept], numbers[is_kept], users_mw[is_kept]
    owners, numbers, all_mw = map(np.concatenate, zip(users, *published, strict=True))
    order = owners.argsort(kind="stable")
    table = table_of(DEPLOYMENT_FIELDS, rows).take(numbers[order])
    return replace(table, columns={**table.columns, "mw": all_mw[order]}), owners[order]


def _published_mw(runs: RunColumns, adder_rows: Rows | None) -> dict[str, Floats]:
    """Returns ERCOT's MW of each kind by run, with NaN where the report does not give them."""
    deployed = {}
    for kind in adders.DEPLOYED_KINDS:
        mw = runs.numbers(adder_rows, f"deployed.{kind}")
        runs.add_note(adders.negative_mw_note([kind]), mw < 0)
        deployed[kind] = abs(mw)
    deployed["blt_import"], holds_shed = adders.transfer_mw(
        deployed["blt_import"], _shed_mw(runs), runs.times
    )
    runs.add_note(adders.SHED_IN_TRANSFER, holds_shed)
    runs.add_note(adders.RTDLL_LEFT_OUT, abs(runs.numbers(adder_rows, "rtdll")) > 0)
    return deployed


def _shed_mw(runs: RunColumns) -> Floats:
    records = (record for record in runs.files.records[DEPLOYMENTS.id] if "kind" in record.values)
    shed = list(filter(adders.is_system_wide_shed, records))
    numbers, covered = runs.covered_by(shed)
    mw = np.array([record.values["mw"] for record in shed])[numbers]
    return np.bincount(covered, mw, len(runs.times)).astype(float)
