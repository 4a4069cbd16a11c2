"""The marks and notes that a replay adds to a run: a poorly known network, and changes not measured."""

from rdpa.common.errors import RdpaError
from rdpa.common.notes import NOT_MEASURED, Note
from rdpa.ercot.network.run_network import NetworkBasis
from rdpa.ercot.reports.lmps import LMPS
from rdpa.ercot.runs import Run
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.notes.congestion import poorly_known_constraints
from rdpa.evaluate.notes.unmeasured import UnmeasuredChange, further_unmeasured
from rdpa.evaluate.prices import HALF_A_CENT, price_of, resource_prices
from rdpa.evaluate.result import Result
from rdpa.rules.differences import built_in_rules_at, is_changed
from rdpa.rules.operations import CAPPED_LMP, SETTLEMENT_POINT_PRICE
from rdpa.rules.ruleset import Ruleset
from rdpa.study.columns import RunRow
from rdpa.study.point_formula import LMP, point_formula

_LEAST_MISS, _SHARE_MISSED = 0.25, 0.005  # $/MWh, and a share of ERCOT's lambda
_FINAL_PRICES = ("energy_price", "service_price")
_MISSED = Note(
    "lambda-missed",
    "With these shift factors the dispatch run misses ERCOT's lambda, so the adders may be off too.",
)
_ONLY_ADDERS = (
    "A replay's totals are of the adder, and its settlement point prices follow `settlement_point_price`. "
    "`rdpa compare` shows the final prices of one run."
)
_NO_POINTS = LMPS.missing_note("there are no settlement point prices").text
_NO_PUBLISHED_LMPS = Note(
    "lmps-not-used",
    f"`{SETTLEMENT_POINT_PRICE}` does not itself name {LMP} or {CAPPED_LMP}, so its prices do not start "
    "from ERCOT's LMPs.",
)
_OTHER_LMPS = Note(
    NOT_MEASURED,
    "These rules change the dispatch run, but settlement point prices start from ERCOT's LMPs, so that "
    "change is not measured in them.",
    nodes=("dispatch_run",),
)


def caveats(
    run: Run,
    result: Result,
    evaluation: Evaluation,
    in_force_lambda: float | None,
    has_lmps: bool,
    baseline: Ruleset | None,
) -> RunRow:
    """The run's columns `network`, `not_measured` and `moves_lmps`, and all of its `notes`.

    `baseline` is given where the replay reckons these rules' change from another proposal.
    """
    misses = run.network != NetworkBasis.NONE and _misses_lambda(in_force_lambda, run.published.system_lambda)
    is_weak = (misses and run.network == NetworkBasis.FITTED) or poorly_known_constraints(evaluation)
    in_force, compiled = built_in_rules_at(result.time), evaluation.compiled
    in_both = (name for name in _FINAL_PRICES if name in compiled.steps and name in in_force.compiled.steps)
    changed_prices = tuple(name for name in in_both if is_changed(compiled, in_force.compiled, name))
    moves_lmps = has_lmps and _dispatch_differs(evaluation, Evaluation(evaluation.step_cache, in_force))
    unmeasured = [UnmeasuredChange(changed_prices, _ONLY_ADDERS)] if changed_prices else []
    unmeasured += further_unmeasured(baseline, evaluation, result._unmeasured) if baseline else ()
    point_price, notes = compiled.built_in(SETTLEMENT_POINT_PRICE), []
    if is_changed(compiled, in_force.compiled, point_price):
        if not has_lmps:
            unmeasured.append(UnmeasuredChange((point_price,), _NO_POINTS))
        elif not point_formula(compiled).has_lmp:
            notes.append(_NO_PUBLISHED_LMPS)
            moves_lmps = False
    if moves_lmps:
        notes.append(_OTHER_LMPS)
    nodes = dict.fromkeys([*result._unmeasured, *(name for change in unmeasured for name in change.nodes)])
    return {
        "notes": [
            *(change.note for change in unmeasured),
            *notes,
            *result._notes,
            *([_MISSED] if misses else []),
        ],
        "network": str(NetworkBasis.WEAK if is_weak else run.network),
        "not_measured": " ".join(nodes) or None,
        "moves_lmps": moves_lmps,
    }


def _misses_lambda(ours: float | None, published: float | None) -> bool:
    if ours is None or published is None:
        return False
    return abs(ours - published) > max(_LEAST_MISS, _SHARE_MISSED * abs(published))


def _dispatch_differs(ours: Evaluation, in_force: Evaluation) -> bool:
    try:
        if abs(price_of(ours, "system_lambda") - price_of(in_force, "system_lambda")) >= HALF_A_CENT:
            return True
        one, other = (resource_prices(each, CAPPED_LMP) for each in (ours, in_force))
    except RdpaError:
        return True
    return bool(abs(one - other).max() >= HALF_A_CENT)
