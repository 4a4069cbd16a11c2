"""How far a replay's figures can be trusted, in the sentences that open its summary and its page."""

from rdpa.study.result import Summary
from rdpa.study.totals import BesidePublished, Totals

_MUCH = 0.25  # of the runs or of the dollars


def total(dollars: float, rough: bool = False, signed: bool = False) -> str:
    """To the dollar; or if `rough`, to two figures."""
    whole = round(float(f"{dollars:.2g}") if rough else dollars)
    sign = "-" if whole < 0 else "+" * (signed and whole > 0)
    return f"{'about ' * (rough and whole != 0)}{sign}${abs(whole):,}"


def is_far_off(summary: Summary) -> bool:
    return bool(summary.beside_published and summary.beside_published.far_apart)


def is_in_doubt(summary: Summary) -> bool:
    """Whether much of it is weak, one-bus or incomplete, or was not checked against ERCOT's total."""
    if (beside := summary.beside_published) and beside.runs < (1 - _MUCH) * summary.runs:
        return True
    return any(
        each.weak_runs + each.one_bus_runs > _MUCH * each.runs
        or each.weak_dollars + each.one_bus_dollars > _MUCH * abs(each.dollars)
        or each.incomplete_dollars > _MUCH * abs(each.dollars)
        for each in summary.totals
    )


def verdict(summary: Summary) -> list[str]:
    by_words: dict[str, list[str]] = {}
    for each in summary.totals:
        if each.runs > each.failed:
            by_words.setdefault(_doubtful_shares(each), []).append(each.rules)
    lines = [_against_ercot(summary.beside_published, summary.runs)]
    for words, rules in by_words.items():
        lines.append(
            f"Under {', '.join(rules)}: {words}" if len(by_words) > 1 else words[0].upper() + words[1:]
        )
    if any(each.weak_runs for each in summary.totals):
        lines.append("In a weak run the network is in doubt, so the adder may be far off. The notes say why.")
    if any(each.one_bus_runs for each in summary.totals):
        lines.append("A one-bus run leaves out congestion, which can change its adder many times over.")
    if any(each.incomplete_runs for each in summary.totals):
        lines.append(
            "An incomplete run lacks part of its input, so its adder may be far off. The notes say what."
        )
    return lines


def _against_ercot(beside: BesidePublished | None, runs: int) -> str:
    if beside is None:
        return "These totals are not checked against ERCOT's: no run has both its adder and ours."
    ours, theirs = beside.in_force_dollars, beside.published_dollars
    scope = "" if beside.runs == runs else f", over only the {beside.runs:,} of {runs:,} runs with both"
    miss = ours / theirs - 1 if theirs else 0
    gap = f"{abs(miss):.1%} {'above' if miss > 0 else 'below'}" if round(miss, 3) else "against"
    own = total(ours, rough=beside.far_apart)
    compared = f"Our total under the rules in force is {own}, {gap} ERCOT's {total(theirs)}{scope}."
    return f"Do not rely on these totals. {compared}" if beside.far_apart else compared


def _doubtful_shares(totals: Totals) -> str:
    priced = totals.runs - totals.failed
    parts = []
    for label, runs, dollars in (
        ("weak", totals.weak_runs, totals.weak_dollars),
        ("one-bus", totals.one_bus_runs, totals.one_bus_dollars),
        ("incomplete", totals.incomplete_runs, totals.incomplete_dollars),
    ):
        if runs:
            of_dollars = f" and {_share(dollars, totals.dollars)} of dollars" if totals.dollars else ""
            parts.append(f"{_share(runs, priced)} of runs{of_dollars} are {label}")
    return "; ".join(parts) + "." if parts else "no run is weak or one-bus."


def _share(part: float, whole: float) -> str:
    """Never rounds to none or to all."""
    share = part / whole
    return "under 1%" if 0 < share < 0.01 else "over 99%" if 0.99 < share < 1 else f"{share:.0%}"
