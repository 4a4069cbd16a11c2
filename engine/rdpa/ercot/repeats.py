"""Rows that the files give more than once: a later posting replaces an earlier, and nothing is doubled."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from rdpa.common.arrays import Flags, Indices, Labels
from rdpa.common.curves import Curves
from rdpa.ercot.postings import postings_of
from rdpa.ercot.rows import Rows

_WHENCE = ("line", "origin")


def _identities(rows: Rows, keys: Sequence[str]) -> Indices:
    """A number for each row, shared by those of one run that agree in the key columns."""
    runs = np.cumsum(np.diff(rows["time"], prepend=rows["time"][:1]) != 0)
    for key in keys:
        runs = runs * len(rows[key].values) + rows[key].codes
    return runs


def _contents(rows: Rows) -> Indices:
    """A hash of each row's values."""
    parts = []
    for name, column in rows.columns.items():
        if isinstance(column, Curves):
            points = _hashes([column.mw, *np.atleast_2d(column.price.T)])
            parts.append(np.diff(np.concatenate([[0], points.cumsum()])[column.starts]))
        elif name not in _WHENCE:
            parts.append(column.codes if isinstance(column, Labels) else column)
    return _hashes(parts)


def _hashes(columns: list[np.ndarray]) -> Indices:
    frame = pl.DataFrame({str(number): column for number, column in enumerate(columns)})
    return frame.hash_rows().to_numpy().view(np.intp)


def _by_part(rows: Rows, keys: Sequence[str], parts: str) -> Indices:
    """One for each part of a thing, as files may be split by them; but a reissue replaces the whole."""
    whole = _identities(rows, keys)
    is_reissue = np.array([each.is_reissue for each in rows.origins])[rows["origin"]]
    is_reissued = np.isin(whole, np.intersect1d(whole[is_reissue], whole[~is_reissue]))
    return whole * len(rows[parts].values) + np.where(is_reissued, 0, rows[parts].codes)


def latest(rows: Rows, keys: Sequence[str], parts: str = "") -> Rows:
    """Where several files cover the same thing in a run, only the one that was posted last.

    Where one thing has several rows, `parts` is the column that tells them apart.
    """
    origin = np.array(postings_of(rows.origins), dtype=np.intp)[rows["origin"]]
    if not len(rows) or origin.min() == origin.max():
        return rows
    identity = _by_part(rows, keys, parts) if parts else _identities(rows, keys)
    order = identity.argsort(kind="stable")
    firsts = np.flatnonzero(np.diff(identity[order], prepend=-1))
    # Origins are numbered in the order in which they were posted.
    winner = np.empty_like(origin)
    winner[order] = np.maximum.reduceat(origin[order], firsts).repeat(np.diff(firsts, append=len(rows)))
    replaced = origin != winner
    # What was wrong in a file does not matter where a correction replaces the whole of its run.
    for time, source in list(rows.faults):
        run = slice(rows["time"].searchsorted(time), rows["time"].searchsorted(time, "right"))
        own = rows["origin"][run] == source
        wins = np.unique(winner[run][own]).tolist()
        if replaced[run][own].all() and all(
            rows.origins[each].follows(rows.origins[source]) for each in wins
        ):
            del rows.faults[time, source]
    for pair in np.unique(origin[replaced] * len(rows.origins) + winner[replaced]).tolist():
        old, new = divmod(pair, len(rows.origins))
        if not rows.origins[new].follows(rows.origins[old]):
            rivals = np.isin(identity, identity[(origin == old) & (winner == new)]) & np.isin(
                origin, (old, new)
            )
            _refuse_differences(rows.where(rivals), keys, origin[rivals] == new, new)
    return rows.where(~replaced)


def _refuse_differences(rows: Rows, keys: Sequence[str], is_new: Flags, new: int) -> None:
    contents = _contents(rows)
    for row in rows.first_by_run(~np.isin(contents, contents[is_new])):
        cause = (
            f"{_subject(rows, row, keys)} differs in {rows.origins[new].label}, and neither file is later."
        )
        rows.blame(
            row, cause, "Leave one of the two out, or put 'supplemental' in the name of the correction."
        )


def _subject(rows: Rows, row: int, keys: Sequence[str]) -> str:
    return " ".join(rows[key][row] for key in keys).strip() or "This run"


def once(rows: Rows, keys: Sequence[str], among: Flags | None = None) -> Rows:
    """Drops exact repeats, and fails a run in which one thing has two different rows."""
    identity = _identities(rows, keys)
    if among is not None:
        identity = np.where(among, identity, -1 - np.arange(len(rows)))
    if np.diff(np.sort(identity)).all():
        return rows
    _, firsts, group = np.unique(identity, return_index=True, return_inverse=True)
    first, contents = firsts[group], _contents(rows)
    for row in rows.first_by_run(contents != contents[first]):
        cause = (
            f"{_subject(rows, row, keys)} is given twice for one time, here and at {rows.place(first[row])}."
        )
        hint = "Keep one row. If Excel dropped the seconds of two runs in a minute, use the original file."
        rows.blame(row, cause, hint)
    return rows.where(first == np.arange(len(rows)))
