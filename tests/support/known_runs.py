"""One synthetic run as ERCOT's figures tell of it, and small drafts to ask about it."""

from math import nan

import numpy as np
import pytest

import rdpa
from rdpa.case.published_runs import PublishedRuns
from rdpa.case.rows import table_of
from rdpa.common.arrays import Labels
from rdpa.common.fields import DEPLOYMENT_FIELDS
from rdpa.common.times import parse_time
from rdpa.evaluate.published.answers import KnownRuns
from support.drafts import draft, nodes, save

BEFORE, ORDC_ERA, RTC = "2020-08-12T15:00", "2022-08-12T15:00", "2026-09-12T15:00"  # VOLL 9,000, 5,000, 5,000
ERS = {"kind": "ers", "mw": 500, "published": True}
SHED = {"kind": "firm_load_shed", "mw": 1000}
NO_COLUMNS = {"ruc_mw": nan, "rmr_mw": nan}


def known(time, deployments=(), fields=(), inputs=(), facts=(), rules_dir=None, **figures):
    """One run, with a lambda of $100 and nothing relaxed unless given. `__` in a name is a dot."""
    figures = {"system_lambda": 100, "adder": 0, "ruc_mw": 0, "rmr_mw": 0, **figures}
    figures |= {} if time == RTC or "reserve_adder" in figures else {"reserve_adder": 0}
    fields = {"eea_level": 0, **dict(fields)}
    runs = PublishedRuns(
        np.array([parse_time(time).timestamp()]),
        {name.replace("__", "."): np.array([float(figure)]) for name, figure in figures.items()},
        {name: np.array([float(value)]) for name, value in fields.items()},
        {name: Labels.of([text]) for name, text in dict(inputs).items()},
        table_of(DEPLOYMENT_FIELDS, list(deployments)),
        np.zeros(len(deployments), np.intp),
        frozenset(row["kind"] for row in deployments if not row.get("published")) | {"eea_level"},
        dict.fromkeys(facts, np.array([True])),
        published_kinds=frozenset(("ers", "load_resource", "dc_tie_import", "dc_tie_export")),
    )
    return KnownRuns(runs, rdpa.ruleset(at=time, rules_dir=rules_dir))


def under(runs, spec=None, rules_dir=None, **parameters):
    time = runs.in_force.chosen_by.pinned
    return runs.under(rdpa.ruleset(spec, at=time, parameters=parameters, rules_dir=rules_dir))


def ends(bounds):
    return pytest.approx((bounds.low.item(), bounds.high.item()))


def adder(runs, spec=None, **parameters):
    return ends(under(runs, spec, **parameters).bounds("energy_adder"))


def replacing(body="", **formulas):
    steps = nodes("replace", **{name: f"value: {formula}" for name, formula in formulas.items()})
    return "+" + save(draft(steps + body, extends="nprr1323"))


def on_ordc_era(**formulas):
    steps = nodes("replace", **{name: f"value: {formula}" for name, formula in formulas.items()})
    return "+" + save(draft(steps, extends="nprr1093"))


def marked(answers):
    return {node for note, _ in answers.notes if note.code == "not-measured" for node in note.nodes}


def codes(found):
    return [note.code for note, _ in found]
