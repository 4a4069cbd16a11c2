"""What a run's input does not say, and in which rows.

A written case lists all of its resources and deployments, with all that is special about them. ERCOT's
reports do not, so more is unknown in a case that was read from them.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from rdpa.case.model import Case
from rdpa.common.fields import CASE_FIELDS, DEPLOYMENT_FIELDS, RESOURCE_FIELDS
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.steps.places import has_place
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.names import FIELD_NAMES
from rdpa.rules.formula.types import DEPLOYMENT, RESOURCE
from rdpa.rules.formula.values import any_true, is_given

UNLISTED = "rows that the case does not have"
Rows = Any  # one flag for all rows, a flag for each, or UNLISTED


@dataclass(frozen=True)
class Unknown:
    why: str  # for the note
    kind: str = ""  # of deployment or resource, if what is unknown is whether there are any


Doubts = dict[Unknown, Rows]  # where a value might be another, were the unknown given

_NO_DEPLOYMENTS = Unknown("No file gives any deployments. Add NP6-323-CD, or a table of your own.", "any")
_NO_NETWORK = Unknown("The run is one bus, with no constraints or shift factors.")
_NO_SERVICES = Unknown("The run clears no services, since it lacks demand curves or service offers.")
_NO_EEA = Unknown("Nothing gives `eea_level`, so there is taken to be no EEA.")
_NO_SCED2 = Unknown("The file has no SCED2 curves, so no offer is mitigated.")
_NO_ESRS = Unknown("The files list no ESRs.", "esr")
_NO_LOADS = Unknown("The files list no Load Resources.", "load")
_RESOURCES_OF_A_REPORT = {_NO_ESRS: {"esr"}, _NO_LOADS: {"clr", "load"}}
_TIMES = {"since_start": "start", "since_recall": "recall"}


def field_doubts(evaluation: Evaluation, name: str) -> Doubts:
    """For a built-in name, as a formula writes it."""
    case, field = evaluation.case, FIELD_NAMES.get(name, name)
    if name == "eea_level":
        return {} if case.is_eea_given else {_NO_EEA: True}
    if name in CASE_FIELDS:
        is_absent = "." in name and name not in case.facts
        return {Unknown(f"Nothing gives `{name}`."): True} if is_absent else {}
    if name.startswith("deployment."):
        return _deployment_doubts(evaluation, name)
    if name == "service.demand_curve":
        return no_services(case)
    if name == "constraint.previous_shadow_price":
        return _doubt(f"Nothing gives `{name}`.", np.isnan(evaluation.inputs[name]))
    if field not in case.unreported and not _is_blank_throughout(case, field):
        return {}
    if field in ("mitigated", "moc"):
        return {_NO_SCED2: True}
    return {Unknown(f"No file gives any resource's `{field}` for the run."): True}


def _is_blank_throughout(case: Case, field: str) -> bool:
    is_number = field in RESOURCE_FIELDS and RESOURCE_FIELDS[field].type == "number"
    return case.is_from_reports and is_number and bool(np.isnan(case.resources[field]).all())


def input_doubts(evaluation: Evaluation, step: Step) -> Doubts:
    """For a declared input. Users list only the resources that differ, so one of those gives it for all."""
    name, axes, case = step.node.written_name, step.type.axes, evaluation.case
    absent = evaluation.inputs[name, axes].among(("",))
    if axes == RESOURCE and not absent.all():
        return {}
    if step.node.settings.get("quiet") and name in (case.input_columns or ()):
        return {}  # its table lists the exceptions
    why = f"The input `{name}` is not given."
    return _by_deployment(case, name, absent, why) if axes == DEPLOYMENT else _doubt(why, absent.all())


def _deployment_doubts(evaluation: Evaluation, name: str) -> Doubts:
    case, table, field = evaluation.case, evaluation.case.deployments, name.removeprefix("deployment.")
    field = _TIMES.get(field, field)
    if field in ("kind", "mw", "published") or field not in DEPLOYMENT_FIELDS or not table.size:
        return {}
    if DEPLOYMENT_FIELDS[field].default:
        absent = table["published"] | (field not in table.columns)
    else:
        absent = ~is_given(table[field], DEPLOYMENT)
    if field == "recall":  # a row of the user's that has none has not been recalled
        absent = absent & table["published"]
    return _by_deployment(case, field, absent)


def place_doubts(case: Case) -> Doubts:
    """Why MW at a deployment's place may move no flow."""
    if not case.constraints.size:
        return dict.fromkeys(network_doubts(case), True)
    return _by_deployment(case, "node", ~has_place(case))


def _by_deployment(case: Case, field: str, absent: Rows, why: str = "") -> Doubts:
    table, doubts = case.deployments, Doubts()
    for kind in table["kind"].values if absent.any() else ():
        rows = absent & table["kind"].among((kind,))
        doubts |= _doubt(
            f"The MW of {kind} are as published in NP6-323-CD, which has no `{field}`. To measure it, take "
            "those MW out of the input, and list the deployments yourself.",
            rows & table["published"],
        )
        own = Unknown(why or f"A deployment of {kind} has no `{field}`.")
        doubts |= _doubt(own.why, doubts.get(own, False) | rows & ~table["published"])
    return doubts


def unsupplied_kinds(case: Case, kinds: Collection[str]) -> list[str]:
    """Those of these kinds of deployment that no file gives, on any day."""
    if case.listed_kinds is None:
        return []
    supplied = case.published_kinds.union(case.listed_kinds, case.deployments["kind"].values)
    return [kind for kind in kinds if kind not in supplied]


def deployment_kind_doubts(case: Case, kinds: Collection[str]) -> Doubts:
    why = "No file gives deployments of {}. List them in a table of your own."
    return {Unknown(why.format(kind), kind): UNLISTED for kind in unsupplied_kinds(case, kinds)}


def resource_kind_doubts(case: Case, kinds: Collection[str]) -> Doubts:
    return {
        unknown: UNLISTED
        for unknown, in_report in _RESOURCES_OF_A_REPORT.items()
        if case.is_from_reports
        and in_report.issuperset(kinds)
        and not case.resources["kind"].among(in_report).any()
    }


def no_deployments(case: Case) -> Doubts:
    kinds = case.published_kinds.union(case.listed_kinds or ()) - {"eea_level"}
    has_some = bool(kinds or case.deployments.size)
    return {_NO_DEPLOYMENTS: True} if case.is_from_reports and not has_some else {}


def network_doubts(case: Case) -> Doubts:
    """ERCOT's report of constraints shows that none bound in a run for which it lists none."""
    is_unknown = "constraints" in case.unreported if case.is_from_reports else not case.constraints.size
    return {_NO_NETWORK: UNLISTED} if is_unknown else {}


def no_services(case: Case) -> Doubts:
    return {} if case.demand_curves else {_NO_SERVICES: True}


def service_doubts(evaluation: Evaluation) -> Doubts:
    """The services that are not cleared, for want of a demand curve."""
    case, services, steps = evaluation.case, evaluation.inputs.services, evaluation.compiled.services
    meets = [steps[name].node.settings.get("counts_toward", name) for name in services]
    why = "The input has no demand curve for {}, so it is not cleared."
    return no_services(case) or {
        Unknown(why.format(name)): (np.array(meets) == name)[:, None]
        for name in dict.fromkeys(meets)
        if name not in case.demand_curves
    }


def _doubt(why: str, rows: Rows) -> Doubts:
    return {Unknown(why): rows} if any_true(rows) else {}
