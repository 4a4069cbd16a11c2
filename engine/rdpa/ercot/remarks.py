"""What to say of the files that are skipped, and of those that may not be what they seem."""

from collections.abc import Iterator, Sequence

from rdpa.common.figures import listed
from rdpa.ercot.pieces import Split
from rdpa.ercot.sources import Unknown


def skipped(unknown: Sequence[Unknown]) -> Iterator[str]:
    """One remark for all. Those that came near to a report of ours stand first, and the first says why."""
    near = [each for each in unknown if each.mismatch]
    others = [
        each for each in unknown if not each.mismatch and not each.label.lower().endswith((".txt", ".md"))
    ]
    if near or others:
        why = f" {near[0].mismatch.place}: {near[0].mismatch.cause}" if near and near[0].mismatch else ""
        yield f"Skipped, as no report that rdpa reads: {listed([each.label for each in near + others])}.{why}"


def strange_columns(splits: Sequence[Split]) -> Iterator[str]:
    """Once for each layout, since a report may come as a file for each run."""
    for whole in {split.whole.layout.headers: split.whole for split in reversed(splits)}.values():
        if whole.layout.strange:
            yield (
                f"{whole.origin.label} is read as {whole.layout.report.title}, which is not known to have "
                f"these columns: {listed(whole.layout.strange)}. If it is another report, leave it out."
            )
