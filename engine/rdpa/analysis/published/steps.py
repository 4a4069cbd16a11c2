"""The steps of one run on the published basis, each with its value or its bounds as text."""

import math
from collections.abc import Iterator

from rdpa.analysis.trace import TracedStep, formula_lines, number_text, parameter_text, source_text
from rdpa.common.bounds import UNKNOWN, Bounds
from rdpa.common.wording import listed
from rdpa.evaluate.published.one_run import RunAnswers
from rdpa.rules.formula.types import SERVICE, TypedExpr

_MISSING = "missing"
_MOST_SERVICES = 8


def step_text(run: RunAnswers, name: str) -> str:
    step = run.compiled.steps[name]
    if step.type.kind == "deployments":
        return run.total(name).text(number_text, " MW")
    if step.node.section == "categories":
        return _flag_text(run.figure(f"{name}.active"), "active", "not active")
    if step.type.kind not in ("number", "flag") or not step.type.axes <= SERVICE:
        return parameter_text(step) or ("none" if run.is_zero(name) else UNKNOWN)
    if run.is_missing(name):
        return _MISSING
    as_written = "" if "at_most" in step.formulas else parameter_text(step)
    return as_written or _formula_text(run, step.node.as_formula(step.type))


def traced_steps(run: RunAnswers, names: set[str], given_names: set[str]) -> Iterator[TracedStep]:
    """Traces those of the steps that have a figure, and the categories that are known to be active or not."""
    steps = run.compiled.steps
    for name, step in ((name, step) for name, step in steps.items() if name in names):
        value, given = step_text(run, name), list[str]()
        if step.node.section == "categories":
            if (is_active := run.figure(f"{name}.active").value) is None:
                continue
            is_idle = not is_active
        elif step.type.kind in ("number", "flag") and step.type.axes <= SERVICE:
            reads = run.reads(name) & step.node.names_read & names
            values = ((read, step_text(run, read)) for read in steps if read in reads)
            given = [f"{read} = {text}" for read, text in values if text != UNKNOWN]
            is_idle = value in ("false", _MISSING)
            if step.delayed:
                given.insert(0, source_text(step, name in given_names, run.answers.memory))
                is_idle &= bool(step.node.settings.get("quiet"))
        else:
            continue
        yield TracedStep(step.node, tuple(formula_lines(run.ruleset, step)), tuple(given), value, is_idle)


def _formula_text(run: RunAnswers, formula: TypedExpr) -> str:
    def text(product: str) -> str:
        figure, unit = run.figure(formula, product), str(formula.type.unit or "")
        if formula.type.kind == "flag":
            return _flag_text(figure, "true", "false")
        return "unlimited" if figure.low == math.inf else figure.text(number_text, unit and f" {unit}")

    texts = {product: text(product) for product in (run.services if formula.type.axes else [""])}
    if len(set(texts.values())) == 1:
        return next(iter(texts.values()))
    return listed([f"{product} {own}" for product, own in texts.items()], _MOST_SERVICES)


def _flag_text(figure: Bounds, true: str, false: str) -> str:
    return UNKNOWN if figure.value is None else true if figure.value else false
