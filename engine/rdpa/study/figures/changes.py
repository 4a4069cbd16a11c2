"""Why a replay's change from its first rules may mislead."""

from rdpa.common.wording import counted, listed
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.totals import Totals


def priced_different_runs(first: Totals, other: Totals) -> bool:
    return other.shared_runs < max(totals.runs - totals.failed for totals in (first, other))


def change_caveats(summary: Summary) -> list[str]:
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
