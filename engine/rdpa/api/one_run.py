"""Reads one SCED run, and prices it on the basis that it was read for."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING, Any, TypeAlias

from rdpa.analysis.past import Priced, ReplayedRun, with_past_notes
from rdpa.case.edit import RunChanges, with_changes
from rdpa.case.examples import report_example
from rdpa.case.load import load_written_case
from rdpa.case.model import Case
from rdpa.case.published_case import PublishedCase
from rdpa.common.basis import MODEL, PUBLISHED, read_basis
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.times import parse_time
from rdpa.dispatch.solver import Solver
from rdpa.ercot.detect import is_report
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.result import Result, result_of
from rdpa.rules.files.library import Folders
from rdpa.rules.ruleset import Rules, choose_together, choose_with_in_force

if TYPE_CHECKING:
    from rdpa.analysis.compare.comparison import Comparison
    from rdpa.analysis.explain.explanation import Explanation
    from rdpa.study.result import Study

ReplayFolder: TypeAlias = "str | os.PathLike[str] | Study | None"


def is_written_case(source: object) -> bool:
    is_path = isinstance(source, str | os.PathLike) and not (report_example(source) or is_report(source))
    return is_path or isinstance(source, Mapping)


def case_from(
    source: Any,
    at: str | date | None,
    rules: Sequence[Rules],
    rules_dir: Folders,
    basis: str | None,
    one_bus: bool,
    changes: RunChanges,
) -> Case:
    """Reads the run as `load_case` says, and applies the changes."""
    time, basis = None if at is None else parse_time(at), read_basis(basis)
    case = load_written_case(source) if is_written_case(source) else source
    if not isinstance(case, Case):
        from rdpa.ercot.one_run import read_case

        sources = list(source) if isinstance(source, list | tuple) else [source]
        specs = [chooser.spec for chooser in choose_together(rules or [None], None, rules_dir)]
        return read_case(sources, time, specs, basis, one_bus, changes)
    if time and time != case.time:
        cause = f"This case is one SCED run, at {case.time.isoformat()}, not at {time.isoformat()}."
        hint = "To use the rules of another time, give that time as the rules."
        raise RdpaError(cause, hint, case.place("time"))
    _refuse_other_basis(case, basis)
    if not isinstance(case, PublishedCase):
        return with_changes(case, changes)
    return replace(case.with_inputs(changes.inputs), given=case.given) if changes.inputs else case


def _refuse_other_basis(case: Case, basis: str | None) -> None:
    own = PUBLISHED if isinstance(case, PublishedCase) else MODEL
    if basis in (None, own):
        return
    if not case.is_from_reports:
        cause = "The published basis starts from ERCOT's adder report, and this is a written case."
        hint = "Leave out --basis to price the case, or give NP6-323-CD with --at TIME."
        raise RdpaError(cause, hint, SourceLocation(case.source))
    needs = "its offers" if basis == MODEL else "ERCOT's adder report"
    hint = f"Load it from files that have {needs}, with basis='{basis}'."
    raise RdpaError(f"This case was read for the {own} basis, and this needs the {basis} one.", hint)


class OneRun:
    """A case under its rules, with any past from a replay. All but `comparison` use the first rules."""

    def __init__(
        self,
        case: Case,
        rules: Sequence[Rules],
        parameters: Mapping[str, Any] | None,
        rules_dir: Folders,
        solver: Solver,
        replay: ReplayFolder = None,
    ) -> None:
        when, self._case, self._published = (case.time, case.place("time")), case, None
        if isinstance(case, PublishedCase):
            choosers, in_force = choose_with_in_force(rules, parameters, rules_dir)
            rules_in_force = in_force.at(*when)
        else:
            choosers = choose_together(rules, parameters, rules_dir)
        self._rulesets = [chooser.at(*when) for chooser in choosers]
        self._replayed: dict[str, ReplayedRun] = {}
        if replay is not None:
            from rdpa.study.stored_run import read_replayed_runs

            self._replayed = read_replayed_runs(replay, case.time, self._rulesets)
        if isinstance(case, PublishedCase):
            from rdpa.analysis.published.pricer import PublishedPricer

            self._published = PublishedPricer(case, rules_in_force, solver, self._replayed)
        else:
            self._step_cache = StepCache(case, solver)
            self._step_cache.remember({spec: run.memory for spec, run in self._replayed.items()})

    def _noted(self, result: Priced) -> Priced:
        return with_past_notes(result, self._case, self._replayed.get(result.ruleset.spec))

    def result(self) -> Result:
        if self._published:
            return self._noted(self._published.result(self._rulesets[0]))
        return self._noted(result_of(Evaluation(self._step_cache, self._rulesets[0]), with_readings=True))

    def explanation(self) -> "Explanation":
        if self._published:
            from rdpa.analysis.published.explanation import published_explanation

            return published_explanation(self._noted(self._published.result(self._rulesets[0])))
        from rdpa.analysis.explain.explanation import explanation_of

        explanation = explanation_of(self._step_cache, self._rulesets[0])
        return replace(explanation, result=self._noted(explanation.result))

    def comparison(self) -> "Comparison":
        from rdpa.analysis.compare.comparison import comparison_of

        if self._published:
            from rdpa.analysis.published.comparison import published_comparison

            found: Comparison = published_comparison(self._published, self._rulesets)
        else:
            found = comparison_of(self._step_cache, self._rulesets)
        results = tuple(map(self._noted, found.results))
        pairs = zip(found.differences, results[1:], strict=True)
        return replace(
            found, results=results, differences=tuple(replace(one, result=own) for one, own in pairs)
        )
