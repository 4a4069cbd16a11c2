"""Notes on files that are skipped, or that have columns which no report is known to have."""

from collections.abc import Iterator, Sequence

from rdpa.common.errors import SourceLocation
from rdpa.common.notes import Note, note_of
from rdpa.common.wording import listed
from rdpa.tables.indexing import IndexedTable
from rdpa.tables.sources import SkippedFile


def unknown_column_notes(indexed: Sequence[IndexedTable]) -> Iterator[Note]:
    """Notes unknown columns once for each layout, since a report may come as a file for each run."""
    for table in {found.table.layout.headers: found.table for found in reversed(indexed)}.values():
        if unknown := table.layout.unknown_headers:
            template = (
                f"{{place}} is read as {table.layout.kind.title}, which is not known to have "
                f"these columns: {listed(unknown)}. If it is another report, leave it out."
            )
            yield Note("columns-unknown", template, place=SourceLocation(table.origin.label))


def skipped_notes(skipped: Sequence[SkippedFile]) -> Iterator[Note]:
    """Notes each skipped file that may hold a report, and then all the rest, with look-alikes first."""
    yield from (note_of(file.mismatch) for file in skipped if file.mismatch and file.may_be_wanted)
    others = [file for file in skipped if not file.may_be_wanted]
    mismatches = [file.mismatch for file in others if file.mismatch]
    labels = [file.label for file in others if file.mismatch]
    labels += [file.label for file in others if not file.mismatch and not _is_prose(file)]
    if labels:
        why = f" {mismatches[0].place}: {mismatches[0].cause}" if mismatches else ""
        yield Note(
            "files-skipped", f"These are skipped, since rdpa reads no such report: {listed(labels)}.{why}"
        )


def _is_prose(file: SkippedFile) -> bool:
    """Tells whether the file is prose. A .txt that opens with short headers may be Excel's table."""
    has_header = len(file.first_row) > 1 and all(len(cell.split()) <= 3 for cell in file.first_row)
    name = file.label.lower()
    return name.endswith(".md") or (name.endswith(".txt") and not has_header)
