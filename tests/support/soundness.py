"""Holds the published basis's answers against the model's, on a day that the model itself priced."""

import random
from functools import cache

import numpy as np

import rdpa
from rdpa.common.errors import RdpaError
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.published.runs import read_published
from rdpa.evaluate.outputs import by_row_name, outputs_of
from rdpa.evaluate.prices import price_of, service_prices
from rdpa.evaluate.published.answers import KnownRuns
from rdpa.evaluate.refusals import refuse_bad_case
from support.priced_days import DECLARED, MU, MW_COLUMNS, RELAXED_COLUMNS, SIGMA, frames

A_CENT = 0.01 + 1e-9
LEFT_OUT = ("nothing", "MW columns", "MCPCs and reserves", "single cells")
_PRICES = ("system_lambda", "reserve_adder", "energy_adder", "energy_price")
_SERVICE_PRICES = ("mcpc", "service_adder", "service_price")


@cache
def known_runs(day, left_out="nothing"):
    """Reads the day's files but for its offers."""
    adders, mcpcs = day.adders, day.mcpcs
    inputs = {"mu": str(MU), "sigma": str(SIGMA)} if left_out == "nothing" and not mcpcs else {}
    dropped = {"MW columns": (*MW_COLUMNS, *RELAXED_COLUMNS), "MCPCs and reserves": ("RTOLCAP", "RTOFFCAP")}
    adders = [{name: row[name] for name in row if name not in dropped.get(left_out, ())} for row in adders]
    if left_out == "single cells":
        draw = random.Random(str(adders))
        adders = [row | {draw.choice(list(row)[2:]): "", draw.choice(list(row)[2:]): ""} for row in adders]
        mcpcs = [row for row in mcpcs if draw.random() < 0.8]
    tables = frames(adders, [] if left_out == "MCPCs and reserves" else mcpcs, *day.others)
    catalog = Catalog(tables, declared=DECLARED, basis="published")
    reading = read_published(catalog.files_of(catalog.days), DECLARED, inputs)
    assert not reading.failures
    return KnownRuns(reading.runs, rdpa.ruleset(at=day.caches[0].case.time))


def model_figures(model):
    """Gives the prices and outputs of a result, by step and row, or None if the model refuses the run."""
    try:
        refuse_bad_case(model)
        figures = {(name, ""): price_of(model, name) for name in _PRICES}
        by_step = {name: service_prices(model, name, model["dispatch_run"]) for name in _SERVICE_PRICES}
        by_step |= outputs_of(model)
    except RdpaError:
        return None
    figures |= {(name, row): figure for name in by_step for row, figure in by_row_name(by_step[name]).items()}
    return figures | {("any_category_active", ""): float(bool(model.formulas.active_categories()))}


def probe_figures(model, probes):
    """Gives the steps' values, but for any that is missing, or that lacks an input."""
    figures = {}
    for name in probes:
        try:
            values = np.ravel(model[name]).astype(float)
        except RdpaError:
            continue
        rows = model.inputs.services if model.compiled.steps[name].type.axes else [""]
        if not model.record(name).gaps:
            figures |= {
                (name, row): value for row, value in zip(rows, values, strict=True) if not np.isnan(value)
            }
    return figures


def disagreements(answers, figures_by_run):
    """Lists each figure of the model's that is outside its bounds, and each run that should not fail."""
    found, steps, bounded = [], answers.ruleset.compiled.steps, {}
    for run, figures in enumerate(figures_by_run):
        if figures is None:
            continue
        found += [(run, error.cause) for error, runs in answers.failures if runs[run]]
        for (name, row), figure in figures.items():
            is_by_service = name in steps and "service" in steps[name].type.axes
            if name not in bounded:
                bounded[name] = answers.by_service(name) if is_by_service else {"": answers.bounds(name)}
            if bounds := bounded[name].get(row if is_by_service else ""):
                low, high = bounds.low[run], bounds.high[run]
                within = 1.5 * A_CENT if name == "energy_price" else A_CENT  # it adds three rounded figures
                if not low - within <= figure <= high + within:
                    found.append((run, name, row, float(low), figure, float(high)))
    return found
