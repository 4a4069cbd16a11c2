"""Infers which ONRUC units opted out of RUC Settlement. ERCOT gives only the total MW that it relaxed."""

from collections.abc import Iterator

import numpy as np

from rdpa.common.arrays import Flags, Floats
from rdpa.common.notes import Note
from rdpa.ercot.case_parts.building import Published
from rdpa.tables.typed.rows import Rows

_EXACT_MW, _SAME_MW = 0.06, 1.0  # the second counts only where no set is within the first
_MOST_UNITS = 32  # beyond this, a search is slow and several sets always fit


def infer_opt_outs(resources: Rows, published: Published, stated: Flags) -> Iterator[Note]:
    """Sets `ruc_opt_out` where just one set of units explains RTRRUC, unless the user `stated` it."""
    ruc = _relaxed_by_ruc(resources)
    unknown = np.flatnonzero(ruc & ~stated)
    if published.ruc_mw is None and published.adder is not None and len(unknown):
        text = "NP6-323-CD gives no RTRRUC for this run, so it cannot show which ONRUC units opted out."
        yield Note("opt-outs-unknown", text)
    if published.ruc_mw is None or not 0 < len(unknown) <= _MOST_UNITS:
        return
    relaxable = _relaxable_mw(resources)
    relaxed = _only_matching_subset(relaxable[unknown], abs(published.ruc_mw) - relaxable[ruc & stated].sum())
    if relaxed is not None and not relaxed.all():
        opted_out = resources.number("ruc_opt_out") == 1
        opted_out[unknown[~relaxed]] = True
        resources["ruc_opt_out"] = opted_out
        names = sorted(resources["name"][row] for row in unknown[~relaxed].tolist())
        # Whether an opt-out moves the price is for the rules to say.
        template = (
            "`ruc_opt_out` is set for some ONRUC units, since nothing else explains the MW that ERCOT "
            "relaxed (RTRRUC). Your resource facts can overrule that. This applies to {rows}."
        )
        yield Note("opt-outs-inferred", template, rows=tuple(names))


def _only_matching_subset(mw: Floats, total: float) -> Flags | None:
    """Finds the subset that adds up to the total, if there is just one, by meeting in the middle."""
    half = len(mw) // 2
    first, second = _subset_sums(mw[:half]), _subset_sums(mw[half:])
    order = second.argsort()
    for tolerance in (_EXACT_MW, _SAME_MW):
        low = second[order].searchsorted(total - first - tolerance)
        if (matches := second[order].searchsorted(total - first + tolerance, "right") - low).any():
            break
    if matches.sum() != 1:
        return None
    members = int(matches.argmax()) | int(order[low[matches.argmax()]]) << half
    return np.array([bool(members >> unit & 1) for unit in range(len(mw))])


def _subset_sums(mw: Floats) -> Floats:
    """Returns the sum of every subset. The bits of a sum's index say which units are in it."""
    sums = np.zeros(1)
    for unit_mw in mw.tolist():
        sums = np.concatenate([sums, sums + unit_mw])
    return sums


def _relaxed_by_ruc(resources: Rows) -> Flags:
    relaxed: Flags = resources["status"].among({"ONRUC"}) & (resources.number("ruc_opt_out") != 1)
    return relaxed


def _relaxable_mw(resources: Rows) -> Floats:
    committed = np.nan_to_num(resources["qse_hsl"]) if "qse_hsl" in resources else 0.0
    relaxable: Floats = np.fmax(resources["ldl"] - committed, 0)
    return relaxable


def relaxation_notes(resources: Rows, published: Published) -> list[Note]:
    """Notes where the MW that ERCOT relaxed differ from ours, even after opt-outs."""
    if published.ruc_mw is None and published.rmr_mw is None:
        return []
    rmr, relaxable = resources.number("rmr") == 1, _relaxable_mw(resources)
    if "contract" in resources:
        rmr |= ~resources["contract"].among({""})
    return [
        Note(
            "relaxed-mw-differ",
            f"ERCOT relaxed {{theirs:,.0f}} MW of {kind} units, but the LDLs of those here come to "
            f"{{ours:,.0f}} MW. A table of resource facts can set {fact}.",
            {"theirs": theirs, "ours": ours},
        )
        for kind, fact, theirs, ours in (
            ("RUC", "ruc_opt_out or qse_hsl", published.ruc_mw, relaxable[_relaxed_by_ruc(resources)].sum()),
            ("RMR", "rmr", published.rmr_mw, relaxable[rmr].sum()),
        )
        if theirs is not None and abs(abs(theirs) - ours) > _SAME_MW
    ]
