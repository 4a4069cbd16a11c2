"""The changes that a replay's tables cannot show, beyond those that a single result owns up to."""

from rdpa.common.errors import RdpaError
from rdpa.pricing.evaluation import Evaluation
from rdpa.pricing.prices import price_of
from rdpa.pricing.result import Result
from rdpa.pricing.unmeasured import Unmeasured
from rdpa.rules.departures import is_changed, rules_behind_published
from rdpa.study.columns import HALF_A_CENT

_FINAL_PRICES = ("energy_price", "service_price")
_ONLY_ADDERS = (
    "A replay's totals are of the adder, and a settlement point's price is always its LMP and the adders. "
    "`rdpa compare` shows the final prices of one run."
)
_OTHER_LMPS = (
    "These rules change the dispatch run, but settlement point prices start from ERCOT's LMPs, so that "
    "change is not measured in them."
)


def left_unmeasured(
    result: Result, evaluation: Evaluation, has_lmps: bool
) -> tuple[dict[str, object], list[str]]:
    """A run's `not_measured` and `moves_lmps`, and the notes that its result lacks."""
    in_force, program = rules_behind_published(result.time), evaluation.program
    shared = (name for name in _FINAL_PRICES if name in program.steps and name in in_force.program.steps)
    finals = tuple(name for name in shared if is_changed(program, in_force.program, name))
    moves_lmps = has_lmps and _dispatch_differs(evaluation, Evaluation(evaluation.work, in_force))
    marks: dict[str, object] = {
        "not_measured": " ".join(result._unmeasured + finals) or None,
        "moves_lmps": moves_lmps,
    }
    return marks, [Unmeasured(finals, _ONLY_ADDERS).note] * bool(finals) + [_OTHER_LMPS] * moves_lmps


def _dispatch_differs(ours: Evaluation, in_force: Evaluation) -> bool:
    try:
        gap = price_of(ours, "system_lambda") - price_of(in_force, "system_lambda")
    except RdpaError:
        return True
    one, other = ours["dispatch_run"], in_force["dispatch_run"]
    return abs(gap) >= HALF_A_CENT or (
        one is not other and bool(abs(one.lmp - other.lmp).max() >= HALF_A_CENT)
    )
