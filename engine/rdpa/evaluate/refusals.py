"""Refuses a case that the rules cannot price, before anything is solved."""

from collections.abc import Iterator

import numpy as np

from rdpa.case.model import KeyPath, Table
from rdpa.common.arrays import Indices
from rdpa.common.errors import RdpaError, suggest
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.steps.step_on_case import StepOnCase
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.names import INPUTS
from rdpa.rules.formula.types import RESOURCE
from rdpa.rules.operations.declared import read_given
from rdpa.rules.ruleset import Ruleset


def refuse_bad_case(evaluation: Evaluation) -> None:
    _refuse_unknown_deployments(evaluation)
    _refuse_unknown_services(evaluation)
    _refuse_bad_inputs(evaluation)
    for step in evaluation.compiled.of_operation("refuse"):
        if (rows := flagged_rows(evaluation, step.node.name)).size:
            raise _refusal(evaluation, step, int(rows[0]))


def flagged_rows(evaluation: Evaluation, name: str) -> Indices:
    flags = np.asarray(evaluation[name])
    is_table = len(evaluation.compiled.steps[name].type.axes) > 1
    return np.flatnonzero(flags.any(axis=0)) if is_table else flags.ravel().nonzero()[0]


def field_text(evaluation: Evaluation, step: Step, row: int) -> str:
    """Returns that row's text in the field that the step's `field` names, or '' if it has none."""
    field, axes = step.node.settings.get("field", ""), step.type.axes
    row_axes = RESOURCE if len(axes) > 1 else axes  # as in `flagged_rows`
    if field not in evaluation.compiled.vocabularies or INPUTS[field].type.axes != row_axes:
        return ""
    return str(evaluation.inputs[field][row])


def _refusal(evaluation: Evaluation, step: Step, row: int) -> RdpaError:
    settings, axes, inputs = step.node.settings, step.type.axes, evaluation.inputs
    field, hint = settings.get("field", ""), settings.get("hint", "")
    name = inputs.row_name(axes, row) if axes else ""
    subject = f"{name}: " if axes else ""
    if axes and (text := field_text(evaluation, step, row)):
        subject = f"{name} has {field} '{text}'. "
        hint = hint or suggest(text, evaluation.compiled.vocabularies[field])
    place = evaluation.case.place(*inputs.path(axes, row, field))
    return RdpaError(subject + settings["text"], hint, place)._with_details(name)


def _refuse_bad_inputs(evaluation: Evaluation) -> None:
    """Refuses any input whose value cannot be read, even if this run does not need it."""
    compiled, given = evaluation.compiled, evaluation.case.input_names
    for name, step in compiled.inputs_and_memory.items() if given else ():
        if name in given:
            read_given(StepOnCase(evaluation.formulas, step, as_input=True))


def unknown_deployments(table: Table, ruleset: Ruleset) -> Iterator[tuple[str, str, str, str]]:
    """Yields each kind or plan that no ruleset knows: its field, its text, and a refusal's cause and hint."""
    library, compiled = ruleset.library, ruleset.compiled
    for field, known in (("kind", library.deployment_kinds.keys()), ("plan", library.terms | {""})):
        for text in (text for text in table[field].values if text not in known):
            hint = suggest(text, known)
            if field == "kind" and text in compiled.sections.get("categories", ()):
                hint = f"That category is of resources: {compiled.steps[text].node.says}"
            yield field, text, f"No ruleset knows a deployment of {field} '{text}'.", hint


def _refuse_unknown_deployments(evaluation: Evaluation) -> None:
    case = evaluation.case
    for field, text, cause, hint in unknown_deployments(case.deployments, evaluation.ruleset):
        if (rows := np.flatnonzero(case.deployments[field].among((text,)))).size:
            raise RdpaError(cause, hint, case.place("deployments", int(rows[0]), field))


def _refuse_unknown_services(evaluation: Evaluation) -> None:
    case, known = evaluation.case, evaluation.ruleset.library.services
    paths: dict[str, KeyPath] = {}
    for service in case.as_offers.prices.keys() - known:
        block = np.argmax(~np.isnan(case.as_offers.prices[service]))
        paths[service] = ("resources", int(case.as_offers.resource[block]), "as_offers")
    for key in ("as_capability", "qse_as_capability"):
        for service in getattr(case, key).keys() - known:
            paths[service] = ("resources", int(np.argmax(getattr(case, key)[service] > 0)), key, service)
    paths |= {service: ("demand_curves", service) for service in case.demand_curves.keys() - known}
    for service, path in sorted(paths.items()):
        cause = f"No ruleset knows a service '{service}'."
        raise RdpaError(cause, suggest(service, known), case.place(*path))
    for service in case.demand_curves.keys() & evaluation.inputs.services:
        if whole := evaluation.compiled.services[service].node.settings.get("counts_toward"):
            cause = f"'{service}' is a kind of '{whole}', and has no demand curve of its own."
            raise RdpaError(cause, f"Give the curve for '{whole}'.", case.place("demand_curves", service))
