"""Whether a priced run is weak: whether its adder rests on a network that is poorly known."""

from rdpa.ercot.day import Run
from rdpa.ercot.network.run_network import Basis
from rdpa.pricing.congestion import poorly_known_constraints
from rdpa.pricing.evaluation import Evaluation

_LEAST_MISS, _SHARE_MISSED = 0.25, 0.005  # $/MWh, and of ERCOT's lambda
_MISSED = "With these shift factors the dispatch run misses ERCOT's lambda, so the adders may be off too."


def network_of(run: Run, evaluation: Evaluation, in_force_lambda: float | None) -> tuple[Basis, list[str]]:
    """Its label, and any note that its result does not have already."""
    misses = run.network != Basis.NONE and _misses(in_force_lambda, run.published.system_lambda)
    is_weak = (misses and run.network == Basis.FITTED) or poorly_known_constraints(evaluation)
    return Basis.WEAK if is_weak else run.network, [_MISSED] * misses


def _misses(ours: float | None, theirs: float | None) -> bool:
    if ours is None or theirs is None:
        return False
    return abs(ours - theirs) > max(_LEAST_MISS, _SHARE_MISSED * abs(theirs))
