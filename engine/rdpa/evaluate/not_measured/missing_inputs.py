"""Says what a run's input lacks, and in which rows that leaves a value uncertain.

A written case lists all of its resources and deployments, with all that is special about them. ERCOT's
reports do not, so more counts as missing in a case that was read from them.
"""

from collections.abc import Collection

import numpy as np

from rdpa.case.model import Case
from rdpa.common.fields import CASE_FIELDS, DEPLOYMENT_FIELDS, RESOURCE_FIELDS
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.not_measured.influences import NO_INFLUENCES, UNLISTED, Influences, Reason, Rows, merged
from rdpa.evaluate.steps.places import has_place
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE, FIELD_NAMES
from rdpa.rules.formula.types import DEPLOYMENT
from rdpa.rules.formula.values import any_true, is_given

_KINDS_BY_REPORT = {"ESRs": {"esr"}, "Load Resources": {"clr", "load"}}
_TIMES = {"since_start": "start", "since_recall": "recall"}


def field(evaluation: Evaluation, name: str) -> Influences:
    """Checks a built-in name, as a formula writes it."""
    case, key = evaluation.case, FIELD_NAMES.get(name, name)
    if name == ANY_CATEGORY_ACTIVE:
        missing = deployments(case)
        return missing if missing and not evaluation.formulas.active_categories() else NO_INFLUENCES
    if name == "eea_level":
        return _uncertain("Nothing gives `eea_level`, so there is taken to be no EEA.", not case.is_eea_given)
    if name in CASE_FIELDS or name == "constraint.previous_shadow_price":
        return _uncertain(f"Nothing gives `{name}`.", "." in name and np.isnan(evaluation.inputs[name]))
    if name.startswith("deployment."):
        return _deployment_field(case, name.removeprefix("deployment."))
    if name == "service.demand_curve":
        return services(case)
    is_number = key in RESOURCE_FIELDS and RESOURCE_FIELDS[key].type == "number"
    is_absent = key in case.unreported or (
        case.is_from_reports and is_number and np.isnan(case.resources[key]).all()
    )
    if key in ("mitigated", "moc"):
        return _uncertain("The file has no SCED2 curves, so no offer is mitigated.", is_absent)
    return _uncertain(f"No file gives any resource's `{key}` for the run.", is_absent)


def declared_input(evaluation: Evaluation, step: Step) -> Influences:
    """Checks a declared input. Users list only the resources that differ, so one row gives it for all."""
    name, axes, case = step.node.written_name, step.type.axes, evaluation.case
    absent, text = evaluation.inputs[name, axes].among(("",)), f"The input `{name}` is not given."
    lists_only_exceptions = step.node.settings.get("quiet") and name in (case.input_columns or ())
    if lists_only_exceptions:
        return NO_INFLUENCES
    return _by_deployment(case, name, absent, text) if axes == DEPLOYMENT else _uncertain(text, absent.all())


def _deployment_field(case: Case, name: str) -> Influences:
    table, key = case.deployments, _TIMES.get(name, name)
    if key in ("kind", "mw", "published") or key not in DEPLOYMENT_FIELDS or not table.size:
        return NO_INFLUENCES
    if DEPLOYMENT_FIELDS[key].default:
        return _by_deployment(case, key, table["published"] | (key not in table.columns))
    absent = ~is_given(table[key], DEPLOYMENT)
    # A row of the user's that has no recall has not been recalled.
    return _by_deployment(case, key, absent & table["published"] if key == "recall" else absent)


def places(case: Case) -> Influences:
    """Checks whether MW at each deployment's place can move a flow."""
    if not case.constraints.size:
        return network(case).in_all_rows()
    return _by_deployment(case, "node", ~has_place(case))


def _by_deployment(case: Case, key: str, absent: Rows, text: str = "") -> Influences:
    table, found = case.deployments, []
    for kind in table["kind"].values if absent.any() else ():
        rows = absent & table["kind"].among((kind,))
        as_published = (
            f"The MW of {kind} are as published in NP6-323-CD, which has no `{key}`. To measure it, take "
            "those MW out of the input, and list the deployments yourself."
        )
        found.append(_uncertain(as_published, rows & table["published"]))
        found.append(
            _uncertain(text or f"A deployment of {kind} has no `{key}`.", rows & ~table["published"])
        )
    return merged(*found)


def unlisted_kinds(case: Case, kinds: Collection[str]) -> list[str]:
    """Picks out the kinds of deployment that no file gives, on any day."""
    given = case.published_kinds.union(case.listed_kinds or (), case.deployments["kind"].values)
    return [kind for kind in kinds if case.is_from_reports and kind not in given]


def no_deployments_of(kind: str) -> Reason:
    return Reason(f"No file gives deployments of {kind}. List them in a table of your own.", kind)


def deployment_kinds(case: Case, kinds: Collection[str]) -> Influences:
    return Influences({(None, no_deployments_of(kind)): UNLISTED for kind in unlisted_kinds(case, kinds)})


def resource_kinds(case: Case, kinds: Collection[str]) -> Influences:
    for title, in_report in _KINDS_BY_REPORT.items():
        is_in_one_report = case.is_from_reports and in_report.issuperset(kinds)
        if is_in_one_report and not case.resources["kind"].among(in_report).any():
            return _uncertain(f"The files list no {title}.", UNLISTED, kind=title)
    return NO_INFLUENCES


def deployments(case: Case) -> Influences:
    kinds = case.published_kinds.union(case.listed_kinds or ()) - {"eea_level"}
    text = "No file gives any deployments. Add NP6-323-CD, or a table of your own."
    return _uncertain(text, case.is_from_reports and not (kinds or case.deployments.size), kind="any kind")


def network(case: Case) -> Influences:
    """Checks for constraints. If ERCOT's report of them lists none for a run, then none bound in it."""
    is_missing = "constraints" in case.unreported if case.is_from_reports else not case.constraints.size
    return _uncertain("The run is one bus, with no constraints or shift factors.", is_missing and UNLISTED)


def services(case: Case) -> Influences:
    text = "The run clears no services, since it lacks demand curves or service offers."
    return _uncertain(text, not case.demand_curves)


def demand_curves(evaluation: Evaluation) -> Influences:
    """Checks each service for the demand curve that it needs in order to be cleared."""
    case, steps = evaluation.case, evaluation.compiled.services
    demands = np.array([step.node.settings.get("counts_toward", name) for name, step in steps.items()])
    text = "The input has no demand curve for {}, so it is not cleared."
    absent = (name for name in demands.tolist() if name not in case.demand_curves)
    return services(case) or merged(
        *(_uncertain(text.format(name), demands[:, None] == name) for name in absent)
    )


def _uncertain(text: str, rows: Rows, kind: str = "") -> Influences:
    return Influences({(None, Reason(text, kind)): rows}) if any_true(rows) else NO_INFLUENCES
