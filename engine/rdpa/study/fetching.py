"""Works out what a fetch is asked for: a range of days, or the days of a replay that need offers."""

from datetime import date
from pathlib import Path

import polars as pl

from rdpa.common.basis import MODEL, PUBLISHED, read_basis
from rdpa.common.day_range import DayRange, read_days
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.text import command_line
from rdpa.common.times import day_of, parse_date
from rdpa.common.wording import counted, day_spans
from rdpa.ercot.download.folder import was_fetched_into
from rdpa.ercot.download.products import LARGE_PRODUCTS, MODEL_PRODUCTS, SMALL_PRODUCTS
from rdpa.ercot.download.request import FetchRequest
from rdpa.study.replay_again import options_to_type, sources_to_type
from rdpa.study.stored_replay import read_replay

_COLUMNS = ["day", "runs_needing_offers"]
_GIVE_A_REPLAY = f"Give --needed-by the --out folder of a finished `rdpa replay --basis {PUBLISHED}`."


def fetch_request(
    first: str | date | None,
    last: str | date | None,
    out: Path | None,
    basis: str | None = None,
    needed_by: Path | None = None,
) -> FetchRequest:
    days, basis = read_days(first, last), read_basis(basis)
    if needed_by is not None:
        return _for_replay(needed_by, days, out, basis)
    if not days:
        raise RdpaError("No days are given.", "Give --from and --to, or --needed-by a replay's folder.")
    if out is None:
        raise RdpaError("No folder is given for the reports.", "Give --out a new or existing folder.")
    options = _options(days, basis)
    study = "study-results" if out.resolve() == Path("study").resolve() else "study"
    return FetchRequest(
        list(days),
        *days.ends(),
        out,
        SMALL_PRODUCTS if basis == PUBLISHED else MODEL_PRODUCTS,
        basis or MODEL,
        command_line("rdpa", "fetch", *options, "--out", out),
        command_line("rdpa", "replay", out, *options, "--out", study),
    )


def _for_replay(study: Path, within: DayRange, out: Path | None, basis: str | None) -> FetchRequest:
    try:
        replay = read_replay(study)
    except RdpaError as error:
        raise RdpaError(error.cause, error.hint or _GIVE_A_REPLAY, error.place) from None
    needed, sources = _days_needing_offers(study), sources_to_type(replay)
    out = out or next(filter(was_fetched_into, map(Path, sources)), Path("reports"))
    days, notes = [day for day in needed if day in within], []
    if others := [day for day in needed if day not in within]:
        notes.append(
            f"The dates given leave out {counted(len(others), 'day')} in need of offers: {day_spans(others)}."
        )
    if days and not sources:
        notes.append("The replay's own files were not found from here, so give them for FILE... below.")
    is_read_already = any(out.resolve().is_relative_to(Path(source).resolve()) for source in sources)
    words: list[str | Path] = [*(sources or ["FILE..."]), *([] if is_read_already else [out])]
    words += [word for spec in replay.periods for word in ("--rules", spec)]
    words += [word for folder in replay.rules_dirs for word in ("--rules-dir", folder)]
    words += options_to_type(replay, replay.overrides(*replay.periods))
    ends = days or [day_of(time.timestamp()) for time in (replay.summary.first, replay.summary.last)]
    options = _options(within, basis)
    return FetchRequest(
        days=days,
        first=ends[0],
        last=ends[-1],
        out=out,
        products=MODEL_PRODUCTS if basis == MODEL else LARGE_PRODUCTS,
        basis=basis or PUBLISHED,
        fetch_command=command_line("rdpa", "fetch", "--needed-by", study, *options, "--out", out),
        replay_command=command_line("rdpa", "replay", *words, "--out", study),
        needed_by=study,
        left_out=others,
        notes=notes,
    )


def _options(days: DayRange, basis: str | None) -> list[str]:
    given = {"--from": days.first, "--to": days.last, "--basis": basis}
    return [word for option, value in given.items() if value for word in (option, str(value))]


def _days_needing_offers(study: Path) -> list[date]:
    again = f"Run the replay again with --basis {PUBLISHED}."
    path = next(filter(Path.is_file, (study / "days.parquet", study / "days.csv")), None)
    if path is None:
        cause = "This replay has no table of days: an older rdpa made it, or the table was deleted."
        raise RdpaError(cause, again, SourceLocation(str(study)))
    try:
        read = pl.read_csv if path.suffix == ".csv" else pl.read_parquet
        table = read(path.read_bytes(), columns=_COLUMNS)
        return sorted({parse_date(day) for day, runs in table.select(_COLUMNS).rows() if runs and int(runs)})
    except (OSError, ValueError, RdpaError, pl.exceptions.PolarsError):
        raise RdpaError("This table of days is damaged.", again, SourceLocation(str(path))) from None
