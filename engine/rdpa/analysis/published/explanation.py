"""Gathers what `rdpa explain` shows on the published basis: the MW deployed, the setters and the steps."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any, cast

from rdpa.analysis.explain.explanation import CountedDeployment, Explanation
from rdpa.analysis.explain.shares import Shares
from rdpa.analysis.past import given_names
from rdpa.analysis.published.result import PublishedResult
from rdpa.analysis.published.setters import AdderSetter, Term, adder_setter
from rdpa.analysis.published.steps import traced_steps
from rdpa.common.bounds import Bounds
from rdpa.evaluate.published.one_run import RunAnswers

_REPORT, _TABLE = "ERCOT's report", "your table"


@dataclass(frozen=True)
class DeployedMw(CountedDeployment):
    """A category's MW. They, and whether it is `active`, are None where the files do not tell."""

    active: bool | None
    source: str  # blank if nothing gives them


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PublishedExplanation(Explanation):
    result: PublishedResult
    deployments: list[DeployedMw]
    set_by: Mapping[str, AdderSetter | None]  # by product

    def to_dict(self) -> dict[str, Any]:
        unknown = dict.fromkeys(("limits", "price_setters", "shares"))
        set_by = {product: setter and _setter_dict(setter) for product, setter in self.set_by.items()}
        return super().to_dict() | unknown | {"set_by": set_by}


def published_explanation(result: PublishedResult) -> PublishedExplanation:
    run, compiled = result._run, result.ruleset.compiled
    prices = ["energy_price", *(["service_price"] if run.services else [])]
    # What goes into a figure that ERCOT gives is no part of the way from it to the price.
    known = run.answers.known
    is_ercots = run.is_same(RunAnswers(known.under(known.in_force, known.evaluation.memory)), "reserve_adder")
    starts = [*compiled.sections.get("categories", ()), *(["reserve_adder"] if is_ercots else [])]
    shown = run.needed(*prices, *compiled.outputs, not_past=starts)
    if result._breaks:  # the pricing run's figures would follow only from the rule that is broken
        adders = {"energy_adder", "service_adder"} & shown
        shown -= compiled.downstream("pricing_run") - adders.union(*map(compiled.downstream, adders))
    terms = compiled.steps["gtbd_adjustment"].members if result.pricing else ()
    added: dict[str, Any] = {name: run.total(name).value for name in terms}
    return PublishedExplanation(
        case=result._case,
        result=result,
        deployments=list(_deployed(result)),
        gtbd_terms={name: mw for name, mw in added.items() if mw != 0},
        limits=[],
        setters={},
        shares=Shares("", {}),
        steps=list(traced_steps(run, shown, given_names(result._case))),
        set_by={
            product: None if result._modelled else adder_setter(run, product) for product in result.adders
        },
    )


def _setter_dict(setter: AdderSetter) -> dict[str, Any]:
    def term_dict(term: Term | None) -> dict[str, Any] | None:
        return {"formula": term.text, "cite": term.cite, "bounds": list(term.figure.ends)} if term else None

    terms = {"limit": term_dict(setter.limit), "hidden": term_dict(setter.hidden)}
    return asdict(setter) | terms | {"condition": setter.condition or None}


def _deployed(result: PublishedResult) -> Iterator[DeployedMw]:
    """Yields every category of these rules, and then any other kind that was deployed."""
    table, kinds = result._case.deployments, result.ruleset.compiled.kinds
    for name, flag in result._run.answers.categories.items():
        yield _category_mw(result, name, None if flag.first.value is None else bool(flag.first.value))
    for kind in (kind for kind in table["kind"].values if kind not in kinds):
        rows = table["kind"].among({kind})
        if (mw := float(table["mw"][rows].sum())) > 0:
            source = _REPORT if table["published"][rows].any() else _TABLE
            yield DeployedMw(kind, mw, 0.0, "These rules have no such category.", False, source)


def _category_mw(result: PublishedResult, name: str, is_active: bool | None) -> DeployedMw:
    case, compiled = result._case, result.ruleset.compiled
    table, node = case.deployments, compiled.steps[name].node
    kind = node.written_name
    if kind in compiled.kinds:
        rows = table["kind"].among({kind})
        mw, counted = _known_mw(table["mw"][rows].sum()), result._run.total(name).value
        is_users = kind in case.runs.listed_kinds and not table["published"][rows].any()
        source = _TABLE if is_users else _REPORT if kind in case.published_kinds else ""
    else:  # a category of resources, such as RUC
        mw, source = _known_mw(case.runs.figure(f"{kind}_mw")[0]), _REPORT
        counted = {True: mw, False: 0.0, None: None}[is_active]
    reason = f"By {node.cite}: {node.says}" if None not in (mw, counted) and mw != counted else ""
    return DeployedMw(kind, mw, cast(float, counted), reason, is_active, "" if mw is None else source)


def _known_mw(mw: float) -> Any:
    """Rounds MW, or gives None for NaN."""
    return Bounds.exactly(float(mw)).rounded().value
