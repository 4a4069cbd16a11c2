"""Makes the notes that only a replay adds to a run, on its network and on its settlement point prices."""

from rdpa.common.errors import RdpaError
from rdpa.common.notes import NOT_MEASURED, Note
from rdpa.ercot.network.run_network import NetworkBasis
from rdpa.ercot.reports.lmps import LMPS
from rdpa.ercot.runs import Run
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.notes.congestion import poorly_known_constraints
from rdpa.evaluate.prices import HALF_A_CENT, price_of, resource_prices
from rdpa.evaluate.result import Result
from rdpa.rules.compile.compiler import CompiledRules
from rdpa.rules.differences import built_in_rules_at, changed_nodes
from rdpa.rules.intervals.lowering import interval_rules
from rdpa.rules.operations import CAPPED_LMP, SETTLEMENT_POINT_PRICE
from rdpa.study.columns import RunRow

# Our lambda misses ERCOT's if it is off by more than both of these: in $/MWh, and as a share of ERCOT's.
_LEAST_MISS, _SHARE_MISSED = 0.25, 0.005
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
    f"`{SETTLEMENT_POINT_PRICE}` does not read dispatch_run.lmp or {CAPPED_LMP}, so its prices do not start "
    "from ERCOT's LMPs.",
)
OTHER_LMPS = Note(
    NOT_MEASURED,
    "These rules change the dispatch run, but settlement point prices start from ERCOT's LMPs, so that "
    "change is not measured in them.",
    nodes=("dispatch_run",),
)


def unreported_steps(compiled: CompiledRules, in_force: CompiledRules, has_lmps: bool) -> dict[str, str]:
    """Maps each step whose value a replay does not report to a sentence that says so."""
    steps = {name: _ONLY_ADDERS for name in _FINAL_PRICES if name in in_force.steps}
    return steps if has_lmps else steps | {compiled.built_in(SETTLEMENT_POINT_PRICE): _NO_POINTS}


def note_columns(
    run: Run,
    result: Result,
    evaluation: Evaluation,
    in_force_cache: StepCache,
    in_force_lambda: float | None,
    has_lmps: bool,
) -> RunRow:
    """Gives the run's columns `notes`, `network`, `not_measured` and `moves_lmps`."""
    misses = run.network != NetworkBasis.NONE and _misses_lambda(in_force_lambda, run.published.system_lambda)
    is_weak = (misses and run.network == NetworkBasis.FITTED) or poorly_known_constraints(evaluation)
    in_force, compiled = built_in_rules_at(result.time), evaluation.compiled
    is_price_changed = compiled.built_in(SETTLEMENT_POINT_PRICE) in changed_nodes(compiled, in_force.compiled)
    ignores_lmps = has_lmps and is_price_changed and not interval_rules(compiled).prices_start_from_lmps
    uses_lmps = has_lmps and not ignores_lmps
    moves_lmps = uses_lmps and _dispatch_differs(evaluation, Evaluation(in_force_cache, in_force))
    on_lmps = [_NO_PUBLISHED_LMPS] if ignores_lmps else [OTHER_LMPS] if moves_lmps else []
    return {
        "notes": [*on_lmps, *result._notes, *([_MISSED] if misses else [])],
        "network": str(NetworkBasis.WEAK if is_weak else run.network),
        "not_measured": " ".join(result._unmeasured) or None,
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
        one, other = (resource_prices(side, CAPPED_LMP) for side in (ours, in_force))
        # A draft's own cap is applied to ERCOT's LMPs, unless they have been through a cap on lambda.
        if ours["dispatch_run"].system_lambda < price_of(ours, "system_lambda") + HALF_A_CENT:
            one, other = (side["dispatch_run"].lmp for side in (ours, in_force))
    except RdpaError:
        return True
    return bool(abs(one - other).max() >= HALF_A_CENT)
