"""One file for each report and each user's table: its columns, its reader, and its part of a case."""

from dataclasses import replace

from rdpa.ercot.case_parts.building import DayReports
from rdpa.ercot.reading.day_files import DayFiles
from rdpa.ercot.reading.input_columns import (
    InputColumns,
    Kind,
    undeclared_built_in_inputs,
    with_input_columns,
)
from rdpa.ercot.reports import (
    adders,
    constraints,
    demand_curves,
    deployments,
    fuel,
    generators,
    gtbd,
    inputs,
    lmps,
    loads,
    mcpcs,
    nodes,
    portfolio,
    quarter_adders,
    resource_facts,
    service_offers,
    shift_factors,
    system_load,
)
from rdpa.tables.kind import Kinds

REPORTS = (
    generators.GENERATORS,
    loads.LOADS,
    service_offers.SERVICE_OFFERS,
    adders.ADDERS,
    gtbd.GTBD,
    mcpcs.MCPCS,
    constraints.CONSTRAINTS,
    lmps.LMPS,
    shift_factors.SHIFT_FACTORS,
    demand_curves.DEMAND_CURVES,
    nodes.UNIT_NODES,
    nodes.TRAIN_NODES,
    quarter_adders.QUARTER_ADDERS,
    system_load.SYSTEM_LOAD,
    inputs.INPUTS_BY_RUN,
)
# Headers that fit two of these equally well are taken as the earlier one's.
USER_TABLES = (
    deployments.DEPLOYMENTS,
    fuel.FUEL,
    portfolio.PORTFOLIO,
    resource_facts.RESOURCE_FACTS,
    inputs.INPUTS_BY_PERIOD,
)
TABLE_KINDS = (*REPORTS, *USER_TABLES)
# The other tables that can give declared inputs, and the `of` of those inputs.
_INPUT_LEVELS = {
    generators.GENERATORS: ("resource",),
    loads.LOADS: ("resource",),
    adders.ADDERS: ("case",),
    deployments.DEPLOYMENTS: ("deployment", "case"),
    resource_facts.RESOURCE_FACTS: ("resource",),
    fuel.FUEL: ("case",),
}
# A day that lacks one of these, where other days have it, is incomplete.
PRICE_INPUTS = (loads.LOADS, service_offers.SERVICE_OFFERS, demand_curves.DEMAND_CURVES, adders.ADDERS)
# On the published basis, only these are wanted on every day.
PUBLISHED_REPORTS = (gtbd.GTBD, mcpcs.MCPCS, lmps.LMPS, quarter_adders.QUARTER_ADDERS, inputs.INPUTS_BY_RUN)

# What each report gives a run's case, in order: a later one sees, and can overwrite, what earlier ones gave.
# `ercot.network` then adds the constraints.
CASE_BUILDERS = (
    generators.check_run,
    loads.note_if_missing,
    generators.note_assumptions,
    resource_facts.add_to_case,
    shift_factors.note_unknown_names,
    deployments.add_to_case,
    fuel.add_to_case,
    adders.add_to_case,
    gtbd.add_to_case,
    inputs.add_to_case,
    system_load.add_to_case,
    mcpcs.add_to_case,
    service_offers.add_to_case,
)


def table_kinds(declared: InputColumns) -> Kinds:
    """Returns `TABLE_KINDS`, with columns for the declared inputs and, in a table of inputs, the built-in."""
    kinds = {kind: with_input_columns(kind, declared, *_INPUT_LEVELS.get(kind, ())) for kind in TABLE_KINDS}
    built_in = undeclared_built_in_inputs(declared)
    for kind in (inputs.INPUTS_BY_RUN, inputs.INPUTS_BY_PERIOD):
        kinds[kind] = _told_by_inputs(with_input_columns(kind, declared + built_in, "case"), kind.look_alike)
    kinds[portfolio.PORTFOLIO] = portfolio.portfolio_kind(declared + built_in)
    # Resource facts may hold nothing but inputs.
    return (*kinds.values(), _told_by_inputs(kinds[resource_facts.RESOURCE_FACTS], inputs.ERCOT_TIMES))


def _told_by_inputs(kind: Kind, look_alike: str) -> Kind:
    return replace(kind, identifying=" ".join(extra.name for extra in kind.extras), look_alike=look_alike)


def load_day(files: DayFiles, only_time: float | None = None) -> DayReports:
    return DayReports(files, (generators.GENERATORS, loads.LOADS), only_time)
