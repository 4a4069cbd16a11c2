"""Settles rows that the files give more than once: the latest posting wins, and repeats are dropped."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import polars as pl

from rdpa.common.arrays import Flags, Indices, Labels
from rdpa.common.curves import Curves
from rdpa.common.fields import AS_MW_PREFIX, INPUTS_PREFIX
from rdpa.ercot.reading.postings import posting_numbers, posting_of
from rdpa.rules.intervals.amounts import PARTIES
from rdpa.tables.typed.rows import Rows

_PLACE_COLUMNS = ("line", "origin")
# Copies of a row may differ in these, as when one export lacks them. They only group the amounts.
_PARTY_COLUMNS = [INPUTS_PREFIX + party for party in PARTIES]
# No price rests on a resource's `as_mw`, so where it is in doubt it is left out, and this column says so.
UNREAD = AS_MW_PREFIX + "unread"
_KEEP_ONE = "Keep one row. If Excel dropped the seconds of two runs in a minute, use the original file."


def latest_without_repeats(rows: Rows, keys: Sequence[str]) -> Rows:
    return without_repeats(latest_postings(rows, keys), keys)


def latest_postings(rows: Rows, keys: Sequence[str], parts: str = "") -> Rows:
    """Where several files have rows with the same time and keys, keeps those of the file posted last.

    If a time and key can have several rows, `parts` names the column that tells them apart.
    """
    posting = np.array(posting_numbers(rows.origins), dtype=np.intp)[rows["origin"]]
    if not len(rows) or posting.min() == posting.max():
        return rows
    ids = _part_ids(rows, keys, parts) if parts else _row_ids(rows, keys)
    order = ids.argsort(kind="stable")
    firsts = np.flatnonzero(np.diff(ids[order], prepend=-1))
    # Origins are numbered in the order in which they were posted.
    winner = np.empty_like(posting)
    winner[order] = np.maximum.reduceat(posting[order], firsts).repeat(np.diff(firsts, append=len(rows)))
    replaced, postings = posting != winner, [posting_of(origin) for origin in rows.origins]
    # Forget a file's fault in a run if a correction replaces all of that file's rows for the run.
    for time, source in list(rows.faults):
        run = rows.span_of(time)
        own = rows["origin"][run] == source
        wins = np.unique(winner[run][own]).tolist()
        if replaced[run][own].all() and all(postings[winning].replaces(postings[source]) for winning in wins):
            del rows.faults[time, source]
    # Where the names do not show which of two files is later, their rows must agree.
    for pair in np.unique(posting[replaced] * len(rows.origins) + winner[replaced]).tolist():
        old, new = divmod(pair, len(rows.origins))
        if not postings[new].replaces(postings[old]):
            contested = ids[(posting == old) & (winner == new)]
            rivals = np.isin(ids, contested) & np.isin(posting, (old, new))
            _refuse_differences(rows.where(rivals), keys, posting[rivals] == new, new)
    return rows.where(~replaced)


def without_repeats(rows: Rows, keys: Sequence[str], among: Flags | None = None, advice: str = "") -> Rows:
    """Drops exact repeats, and fails a run where rows with the same keys differ.

    `among` limits the rows, and `advice` is added to the fault's hint.
    """
    ids = _row_ids(rows, keys)
    if among is not None:
        ids = np.where(among, ids, -1 - np.arange(len(rows)))
    if np.diff(np.sort(ids)).all():
        return rows
    _, firsts, group = np.unique(ids, return_index=True, return_inverse=True)
    first, contents = firsts[group], _content_hashes(rows)
    rows.fail(
        contents != contents[first],
        "{subject} is given twice for one time, here and at {other}.",
        f"{_KEEP_ONE} {advice}".strip(),
        subject=partial(_subject, rows, keys),
        other=lambda row: rows.place(int(first[row])),
    )
    for name in [name for name in rows.columns if name.startswith(AS_MW_PREFIX) and name != UNREAD]:
        least, most = rows[name].copy(), rows[name].copy()
        np.fmin.at(least, first, rows[name])
        np.fmax.at(most, first, rows[name])
        rows[name] = np.where(least < most, np.nan, most)
        flag_unread(rows, least < most)
    return rows.where(first == np.arange(len(rows)))


def flag_unread(rows: Rows, flags: Flags) -> None:
    if flags.any():
        rows[UNREAD] = flags | rows.columns.get(UNREAD, False)


def _part_ids(rows: Rows, keys: Sequence[str], parts: str) -> Indices:
    """Numbers rows by time, keys and part, as a part may have its own file. A reissue replaces all parts."""
    row_ids = _row_ids(rows, keys)
    is_reissue = np.array([posting_of(origin).is_reissue for origin in rows.origins])[rows["origin"]]
    is_reissued = np.isin(row_ids, np.intersect1d(row_ids[is_reissue], row_ids[~is_reissue]))
    return row_ids * len(rows[parts].values) + np.where(is_reissued, 0, rows[parts].codes)


def _refuse_differences(rows: Rows, keys: Sequence[str], is_new: Flags, new: int) -> None:
    contents = _content_hashes(rows)
    rows.fail(
        ~np.isin(contents, contents[is_new]),
        "{subject} differs in {other}, and neither file is later.",
        "Leave one of the two out, or put 'supplemental' in the name of the correction.",
        subject=partial(_subject, rows, keys),
        other=lambda row: rows.origins[new].label,
    )


def _subject(rows: Rows, keys: Sequence[str], row: int) -> str:
    return " ".join(filter(None, (rows[key][row] for key in keys))) or "This run"


def _row_ids(rows: Rows, keys: Sequence[str]) -> Indices:
    """Numbers the rows, giving one number to those that have the same time and keys."""
    ids = np.cumsum(np.diff(rows["time"], prepend=rows["time"][:1]) != 0)
    for key in keys:
        ids = ids * len(rows[key].values) + rows[key].codes
    return ids


def _content_hashes(rows: Rows) -> Indices:
    parts = []
    for name, column in rows.columns.items():
        if isinstance(column, Curves):
            points = _hashes([column.mw, *np.atleast_2d(column.price.T)])
            parts.append(np.diff(np.concatenate([[0], points.cumsum()])[column.starts]))
        elif name not in (*_PLACE_COLUMNS, *_PARTY_COLUMNS) and not name.startswith(AS_MW_PREFIX):
            parts.append(column.codes if isinstance(column, Labels) else column)
    return _hashes(parts)


def _hashes(columns: list[np.ndarray]) -> Indices:
    frame = pl.DataFrame({str(number): column for number, column in enumerate(columns)})
    return frame.hash_rows().to_numpy().view(np.intp)
