"""One file for each report and each user's table: its columns, its reader, and its part of a case."""

from rdpa.ercot.case_parts.building import DayReports
from rdpa.ercot.reading.day_files import DayFiles
from rdpa.ercot.reports import (
    adders,
    constraints,
    demand_curves,
    deployments,
    fuel,
    generators,
    lmps,
    loads,
    mcpcs,
    nodes,
    quarter_adders,
    resource_facts,
    service_offers,
    shift_factors,
)

REPORTS = (
    generators.GENERATORS,
    loads.LOADS,
    service_offers.SERVICE_OFFERS,
    adders.ADDERS,
    mcpcs.MCPCS,
    constraints.CONSTRAINTS,
    lmps.LMPS,
    shift_factors.SHIFT_FACTORS,
    demand_curves.DEMAND_CURVES,
    nodes.UNIT_NODES,
    nodes.TRAIN_NODES,
    quarter_adders.QUARTER_ADDERS,
)
USER_TABLES = (deployments.DEPLOYMENTS, resource_facts.RESOURCE_FACTS, fuel.FUEL)
TABLE_KINDS = (*REPORTS, *USER_TABLES)
# A day that lacks one of these, where other days have it, is incomplete.
PRICE_INPUTS = (loads.LOADS, service_offers.SERVICE_OFFERS, demand_curves.DEMAND_CURVES, adders.ADDERS)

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
    mcpcs.add_to_case,
    service_offers.add_to_case,
)


def load_day(files: DayFiles, only_time: float | None = None) -> DayReports:
    return DayReports(files, (generators.GENERATORS, loads.LOADS), only_time)
