"""Turns the answers from ERCOT's figures under one ruleset into the columns of a table of runs."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import compress

import numpy as np
import polars as pl

from rdpa.common.arrays import Flags, Floats
from rdpa.common.basis import NEEDS_OFFERS, PUBLISHED
from rdpa.common.notes import NOT_MEASURED, Note
from rdpa.common.small_figures import DECIMALS
from rdpa.evaluate.intervals.samples import IS_UNKNOWN, ROWS, VALUE, VALUES
from rdpa.evaluate.not_measured import unmeasured_notes
from rdpa.evaluate.not_measured.influences import Reason
from rdpa.evaluate.outputs import adds_up, output_level, output_unit
from rdpa.evaluate.prices import HALF_A_CENT
from rdpa.evaluate.published.answers import Answers, BoundsByRun
from rdpa.rules.differences import changed_nodes
from rdpa.rules.formula.types import SERVICE
from rdpa.rules.formula.units import PRICE
from rdpa.rules.intervals.lowering import interval_rules
from rdpa.study.columns import OUTPUT, SCED_MINUTES, entries_column, kept_column
from rdpa.study.running.run_notes import OTHER_LMPS, unreported_steps


def answer_columns(
    answers: Answers, read_notes: Sequence[tuple[Note, Flags]], has_lmps: bool
) -> pl.DataFrame:
    """Returns a row for each run. Each figure is NaN if it is unknown, and has a low and a high column."""
    needs_offers, active, breaks = answers.needs_offers, answers.active, answers.known.breaks
    figures = {
        "system_lambda": answers.bounds("system_lambda"),
        "reserve_adder": answers.bounds("reserve_adder"),
        "adder_energy": answers.bounds("energy_adder"),
        **{f"adder_{name}": bounds for name, bounds in answers.by_service("service_adder").items()},
        **{f"mcpc_{name}": bounds for name, bounds in answers.by_service("mcpc").items()},
    }
    prices = {name: _rounded(bounds.value) for name, bounds in figures.items()}
    prices["adder_energy"][needs_offers] = np.nan
    prices["pricing_lambda"] = _rounded(
        np.where(active.low > 0, answers.bounds("pricing_lambda").value, np.nan)
    )
    size = len(needs_offers)
    unreported = [(note, np.ones(size, dtype=bool)) for note in _unreported_changes(answers, has_lmps)]
    notes = [*unreported, *answers.notes, *read_notes, *breaks]
    unmeasured = [(node, runs) for note, runs in notes if note.code == NOT_MEASURED for node in note.nodes]
    ercots_lambda = answers.known.runs.figure("system_lambda")
    keeps_lambda = np.isnan(ercots_lambda) | (abs(prices["system_lambda"] - ercots_lambda) < HALF_A_CENT)
    moves_lmps = has_lmps & ~keeps_lambda
    notes.append((OTHER_LMPS, moves_lmps))
    columns = {
        "basis": pl.Series([PUBLISHED, NEEDS_OFFERS]).gather(needs_offers.astype(int)),
        **prices,
        **dict(_bound_columns(figures)),
        "active": pl.Series(active.value, nan_to_null=True) > 0,
        "moves_lmps": moves_lmps,
        "notes": _texts_by_run(((note.to_json(), runs) for note, runs in notes), size),
        "not_measured": _texts_by_run(unmeasured, size).list.join(" "),
        "breaks_rule": _texts_by_run(((note.text, runs) for note, runs in breaks), size).list.join("; "),
        **_output_columns(answers, size),
    }
    return pl.DataFrame(columns)


def _unreported_changes(answers: Answers, has_lmps: bool) -> list[Note]:
    compiled, in_force = answers.ruleset.compiled, answers.known.in_force.compiled
    reasons, changed = unreported_steps(compiled, in_force, has_lmps), changed_nodes(compiled, in_force)
    return unmeasured_notes((name, Reason(text)) for name, text in reasons.items() if name in changed)


def _rounded(prices: Floats) -> Floats:
    return prices.round(DECIMALS) + 0.0  # never -0.0


def _bound_columns(figures: Mapping[str, BoundsByRun]) -> Iterator[tuple[str, pl.Series]]:
    for name, bounds in figures.items():
        ends = {"low": bounds.low, "high": np.where(bounds.is_known, bounds.low, bounds.high)}
        for end, bound in ends.items():
            finite = np.where(np.isinf(bound), np.nan, _rounded(bound))
            yield f"{name}_{end}", pl.Series(finite, nan_to_null=True)


def _texts_by_run(flagged: Iterable[tuple[str, Flags]], size: int) -> pl.Series:
    """Lists, for each run, the distinct texts that flag it. It is null if none does."""
    by_text: dict[str, Flags] = {}
    for text, runs in flagged:
        by_text[text] = by_text.get(text, False) | runs
    if not by_text:
        return pl.repeat(None, size, dtype=pl.List(pl.String), eager=True)
    # Runs have few distinct sets of texts, so each set is listed once.
    flags = np.array(list(by_text.values())).T
    packed = np.ascontiguousarray(np.packbits(flags, axis=1))
    bytes_by_run = packed.view(f"V{packed.shape[1]}")[:, 0]
    _, firsts, which = np.unique(bytes_by_run, return_index=True, return_inverse=True)
    texts = list(by_text)
    lists = [[texts[at] for at in np.flatnonzero(flags[run])] or None for run in firsts.tolist()]
    return pl.Series(lists, dtype=pl.List(pl.String)).gather(which)


def sample_columns(
    answers: Answers, has_lmps: bool, has_portfolio: bool, only_feedback: bool
) -> tuple[dict[str, pl.Series], Flags]:
    """Returns the samples' columns, and flags the runs in which only offers can tell one of them."""
    plan, columns = interval_rules(answers.ruleset.compiled), {}
    lacks_offers = np.zeros(len(answers.known.runs), bool)
    wanted = (
        plan.for_feedback if only_feedback else plan.wanted(has_lmps, has_portfolio, has_disclosure=False)
    )
    for name, sample in ((name, sample) for name, sample in plan.samples.items() if name in wanted):
        type_ = sample.formula.type
        if type_.kind == "text":
            continue  # the resources that it groups are not known either
        low, high = answers.ends(sample.formula)
        is_known = ~(low < high) | (sample.takes_least & np.isfinite(low))
        values = np.where(is_known, _rounded(low) if type_.unit == PRICE else low, np.nan)
        if type_.axes == SERVICE:
            services = list(answers.ruleset.compiled.services)
            is_cleared = np.array(
                [answers.known.runs.has_figure(f"service_adder.{own}") for own in services]
            ).T
            is_listed, is_known = is_known & ~np.isnan(values), is_known | ~is_cleared
            patterns, which = np.unique(is_listed, axis=0, return_inverse=True)
            lists = [json.dumps(list(compress(services, pattern))) for pattern in patterns]
            columns[ROWS + name] = pl.Series(lists).gather(which.ravel())
            by_run = pl.Series(np.where(is_listed, values, np.nan)).arr.to_list()
            columns[VALUES + name] = by_run.list.filter(pl.element().is_not_nan())
        else:
            # A value that every resource has gives no total, unless it is 0.
            is_known &= sample.by_point or not type_.axes or values == 0
            columns[VALUE + name] = pl.Series(values[:, 0])
        if (is_unknown := np.ravel(~is_known.all(axis=1))).any() and plan.needs_offers(sample.formula):
            columns[IS_UNKNOWN + name], lacks_offers = pl.Series(is_unknown), lacks_offers | is_unknown
    return columns, lacks_offers


def _output_columns(answers: Answers, size: int) -> dict[str, pl.Series]:
    """Gives each output's total or mean, and its entry. Both are blank in a run where any row is unknown."""
    columns, entries = {}, []
    for name, by_row in answers.outputs.items():
        step = answers.ruleset.compiled.steps[name]
        values = [kept_column(pl.lit(row.value).fill_nan(None), output_unit(step)) for row in by_row.values()]
        if not values:
            continue
        total = pl.sum_horizontal(values, ignore_nulls=False)
        # A value that every resource or constraint has gives no total, unless it is 0.
        is_known = total == 0 if output_level(step) and "" in by_row else total.is_not_null()
        summary = kept_column(total / (1 if adds_up(step) else len(values)), output_unit(step))
        columns[OUTPUT + name] = pl.select(pl.when(is_known).then(summary)).to_series()
        entries.append(_output_entry(name, dict(zip(by_row, values, strict=True)), is_known))
    if answers.outputs:
        columns[SCED_MINUTES] = pl.Series(answers.bounds(SCED_MINUTES).value)
    return columns | {"outputs": entries_column("outputs", entries, size)}


def _output_entry(name: str, by_row: Mapping[str, pl.Expr], is_known: pl.Expr) -> dict[str, pl.Expr]:
    """Lists only the rows that are not 0."""
    rows, values = [], []
    for row, value in by_row.items():
        if_listed = pl.when(is_known & (value != 0))
        rows.append(if_listed.then(pl.lit(row)))
        values.append(if_listed.then(value))
    return {
        "name": pl.lit(name),
        "lowest": pl.when(is_known).then(pl.min_horizontal(by_row.values())),
        "highest": pl.when(is_known).then(pl.max_horizontal(by_row.values())),
        "rows": pl.concat_list(rows).list.drop_nulls(),
        "values": pl.concat_list(values).list.drop_nulls(),
    }
