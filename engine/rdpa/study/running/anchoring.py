"""Anchors the runs that needed offers: ERCOT's figure, plus the model's change from the rules in force."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np
import polars as pl

from rdpa.common.basis import ANCHORED, MODEL, NEEDS_OFFERS
from rdpa.common.notes import BREAKS_RULE
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.intervals.samples import sample_type
from rdpa.evaluate.published.anchor import anchored_figure
from rdpa.evaluate.what_if import with_step_values
from rdpa.rules.formula.types import SERVICE
from rdpa.study.columns import (
    ANCHORS,
    HANDED,
    HIGH,
    LOW,
    OK,
    WANTS_MODEL,
    RunRow,
    published_columns,
    run_columns,
    with_blank_columns,
)

_KNOWN = "known:"  # begins the name of a column from ERCOT's figures, beside the model's
# The column of each step that is anchored. One by service ends with the service's name.
_COLUMNS_OF_STEPS = {
    "energy_adder": "adder_energy",
    "reserve_adder": "reserve_adder",
    "system_lambda": "system_lambda",
    "service_adder": "adder_",
    "mcpc": "mcpc_",
}


def _ercots_columns(services: Sequence[str]) -> dict[str, str]:
    return published_columns(services) | {"reserve_adder": "published_reserve_adder"}


def anchor_texts(published: pl.DataFrame, services: Sequence[str]) -> pl.Series:
    """Writes, for each run and figure, ERCOT's own and the least and most that these rules' can be."""
    names = {
        name: [theirs, f"{name}_low", f"{name}_high"] for name, theirs in _ercots_columns(services).items()
    }
    known = with_blank_columns(published, [column for own in names.values() for column in own])
    rows = known.select(**{name: pl.concat_list(own) for name, own in names.items()}).iter_rows(named=True)
    return pl.Series(ANCHORS, list(map(json.dumps, rows)), pl.String)


def anchored_figures(anchors: str, ours: RunRow, in_force: RunRow) -> RunRow:
    """Returns the columns that anchoring changes in one run that the model priced."""
    known = {name: np.array(own, dtype=float) for name, own in json.loads(anchors).items()}
    # With no figure of ERCOT's, or none of the model's for the rules in force, there is nothing to anchor to.
    if math.isnan(known["adder_energy"][0]) or "adder_energy" not in in_force:
        return {"basis": MODEL}
    found: RunRow = {}
    for name, (ercots, low, high) in known.items():
        figure = float(anchored_figure(ercots, ours.get(name, np.nan), in_force.get(name, np.nan), low, high))
        found[name] = figure if not math.isnan(figure) else float(low) if low == high else None
    return {**found, **dict.fromkeys((LOW, HIGH), found["adder_energy"]), "basis": ANCHORED}


def with_figures(evaluation: Evaluation, figures: Mapping[str, Any]) -> Evaluation:
    """Evaluates what follows from the anchored figures, such as `energy_price`. The rest is the model's."""
    compiled, values = evaluation.compiled, dict[str, Any]()
    for name, column in _COLUMNS_OF_STEPS.items():
        if not column.endswith("_"):
            values |= {} if figures.get(column) is None else {name: figures[column]}
        elif name in evaluation.needed():
            own = np.array([[figures.get(column + service)] for service in compiled.services], dtype=float)
            values[name] = np.where(np.isnan(own), evaluation.formulas.spread(evaluation[name], SERVICE), own)
    keep = set().union(*(nx.ancestors(compiled.graph, name) for name in values))
    return with_step_values(evaluation.step_cache, evaluation.ruleset, values, keep)


def with_modelled_samples(published: pl.DataFrame, modelled: pl.DataFrame) -> pl.DataFrame:
    """Gives the runs that wanted the model its samples. One that the model failed keeps its own."""
    columns = [name for name in modelled.columns if sample_type(name) and name not in (*HANDED, ANCHORS)]
    wanted = published.filter(WANTS_MODEL).drop(
        name for name in published.columns if sample_type(name) and name not in HANDED
    )
    rows = wanted.join(modelled.filter(pl.col("status") == OK).select("time", *columns), "time")
    return pl.concat([published.join(rows, "time", "anti"), rows], how="diagonal").sort("time")


def anchored(published: pl.DataFrame, modelled: pl.DataFrame, services: Sequence[str]) -> pl.DataFrame:
    """Replaces the rows that needed offers with the model's. Outputs, awards and notes are the model's."""
    ercots = list(_ercots_columns(services).values())
    known = with_blank_columns(published, [*run_columns(services), *ercots, "notes"])
    known = known.filter(pl.col("basis") == NEEDS_OFFERS).rename(lambda name: _KNOWN + name)
    rows = with_blank_columns(modelled, run_columns(services)).join(
        known, left_on="time", right_on=f"{_KNOWN}time"
    )
    is_priced = pl.col("status") == OK
    if_anchored = pl.when(is_priced & (pl.col("basis") == ANCHORED))
    breaks = _known("notes").list.filter(pl.element().str.starts_with(f'["{BREAKS_RULE}"'))
    rows = rows.with_columns(
        *(
            if_anchored.then(pl.coalesce(name, _known(name))).otherwise(name).alias(name)
            for name in _ercots_columns(services)
        ),
        **{name: _known(name) for name in (*ercots, "load_mw", "breaks_rule")},
        basis=pl.when(is_priced).then("basis").otherwise(pl.lit(ANCHORED)),
        pricing_lambda=if_anchored.then(_known("pricing_lambda")).otherwise("pricing_lambda"),
        notes=pl.col("notes").fill_null([]).list.concat(breaks.fill_null([])),
    )
    others = with_modelled_samples(published.join(rows, on="time", how="anti"), modelled)
    return pl.concat([others, rows.drop(f"^{_KNOWN}.*$")], how="diagonal").sort("time")


def _known(name: str) -> pl.Expr:
    return pl.col(_KNOWN + name)
