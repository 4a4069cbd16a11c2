"""How far a replay's figures can be trusted, in the sentences that follow its headline and its totals."""

from rdpa.common.bounds import Bounds
from rdpa.common.grouping import grouped
from rdpa.common.wording import capitalised, counted, listed, rough_dollars, whole_dollars
from rdpa.study.figures.scoring import CheckAgainstErcot
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.totals import Totals, priced_different_runs

_LARGE_SHARE = 0.25  # of the runs or of the dollars


def is_far_off(summary: Summary) -> bool:
    return bool(summary.beside_published and summary.beside_published.far_apart)


def is_in_doubt(summary: Summary) -> bool:
    """Whether a large share of the replay is weak, one-bus, incomplete or not checked against ERCOT's."""
    if (beside := summary.beside_published) and beside.runs < (1 - _LARGE_SHARE) * summary.runs:
        return True
    return any(
        totals.weak_runs + totals.one_bus_runs > _LARGE_SHARE * totals.runs
        or max(totals.weak_dollars + totals.one_bus_dollars, totals.incomplete_dollars)
        > _LARGE_SHARE * Bounds.of(totals, "dollars").size
        for totals in summary.totals
    )


def basis_line(summary: Summary) -> str:
    reason = ", since the files have no offers" if summary.has_no_offers else ""
    return f"These figures rest on ERCOT's published ones{reason}." if summary.is_published else ""


def confidence_lines(summary: Summary) -> list[str]:
    """On the published basis there is no check against ERCOT's adder, and only anchored runs are solved."""
    priced = (totals for totals in summary.totals if totals.priced_runs)
    by_text = grouped((_doubtful_shares(totals), totals.rules) for totals in priced)
    lines = [] if summary.is_published else [_against_ercot(summary.beside_published, summary.runs)]
    for text, rules in by_text.items():
        if text or not summary.is_published:
            text = text or "no run is weak or one-bus."
            alone = capitalised(text)
            lines.append(f"Under {', '.join(rules)}: {text}" if len(by_text) > 1 else alone)
    if any(totals.weak_runs for totals in summary.totals):
        lines.append("In a weak run the network is in doubt, so the adder may be far off. The notes say why.")
    if any(totals.one_bus_runs for totals in summary.totals):
        lines.append("A one-bus run leaves out congestion, which can change its adder many times over.")
    if any(totals.incomplete_runs for totals in summary.totals):
        lines.append(
            "An incomplete run lacks part of its input, so its adder may be far off. The notes say what."
        )
    return lines


def lacking_lines(summary: Summary) -> list[str]:
    """Says what the totals go without, on the published basis."""
    lines, worst = [], max(summary.totals, key=lambda totals: totals.runs_without_load)
    if runs := worst.runs_without_load:
        has_none = runs == worst.priced_runs
        lack = "The files have no load" if has_none else f"{runs:,} of the {worst.runs:,} runs have no load"
        if any(
            totals.runs_without_load and Bounds.of(totals, "dollars").is_unknown for totals in summary.totals
        ):
            loss = "there are no dollars" if has_none else "only the days with load have dollars, in days.csv"
            if summary.amounts:  # which are dollars too
                loss = "the adder has no total over all Load"
            lines.append(f"{lack}, so {loss}. Add NP6-345-CD, or a table with system_load_mw.")
    unknown = grouped((total.rules, total.unknown_runs) for total in summary.services if total.unknown_runs)
    for runs, rules in grouped((max(counts), rules) for rules, counts in unknown.items()).items():
        scope = "Some" if len(rules) == len(summary.totals) else f"Under {', '.join(rules)}, some"
        lines.append(
            f"{scope} service adders are not known in {counted(runs, 'run')}, so they have no total."
        )
    return lines


def change_notes(summary: Summary) -> list[str]:
    """Words the footnotes of the totals table."""
    first, *others = summary.totals
    lines = [
        f"{totals.rules} and {first.rules} priced different runs. The change is over the "
        f"{counted(totals.shared_runs, 'run')} that both priced."
        for totals in others
        if priced_different_runs(first, totals)
    ]
    lines += [
        f"Under {totals.rules}, the change to {listed(totals.not_measured.split())} is not measured in "
        f"{counted(totals.not_measured_runs, 'run')}. The notes say why."
        for totals in summary.totals
        if totals.not_measured
    ]
    return [f"* {line}" for line in lines] if others else lines


def _against_ercot(beside: CheckAgainstErcot | None, runs: int) -> str:
    if beside is None:
        return "These totals are not checked against ERCOT's: no run has both its adder and ours."
    ours, theirs, subject = beside.in_force_dollars, beside.published_dollars, "Our total"
    if beside.what_if_runs and beside.checked_dollars is not None:
        ours = beside.checked_dollars
        subject = (
            f"In {counted(beside.what_if_runs, 'run')}, ERCOT's adder fits better without your table's "
            "deployments, so they are taken as a what-if, which the totals count. Without them, our total"
        )
    scope = "" if beside.runs == runs else f", over only the {beside.runs:,} of {runs:,} runs with both"
    error = ours / theirs - 1 if theirs else 0
    gap = f"{abs(error):.1%} {'above' if error > 0 else 'below'}" if round(error, 3) else "against"
    own = rough_dollars(ours) if beside.far_apart else whole_dollars(ours)
    compared = f"{subject} under the rules in force is {own}, {gap} ERCOT's {whole_dollars(theirs)}{scope}."
    return f"Do not rely on these totals. {compared}" if beside.far_apart else compared


def _doubtful_shares(totals: Totals) -> str:
    parts = []
    for label, runs, dollars in (
        ("weak", totals.weak_runs, totals.weak_dollars),
        ("one-bus", totals.one_bus_runs, totals.one_bus_dollars),
        ("incomplete", totals.incomplete_runs, totals.incomplete_dollars),
    ):
        if runs:
            of_dollars = f" and {_share(dollars, totals.dollars)} of dollars" if totals.dollars else ""
            parts.append(f"{_share(runs, totals.priced_runs)} of runs{of_dollars} are {label}")
    return "; ".join(parts) + "." if parts else ""


def _share(part: float, whole: float) -> str:
    """A percentage that is never rounded to 0% or 100%."""
    share = part / whole
    return "under 1%" if 0 < share < 0.01 else "over 99%" if 0.99 < share < 1 else f"{share:.0%}"
