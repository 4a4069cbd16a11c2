"""The public functions for those who write and review revisions."""

import os
from collections.abc import Iterable, Mapping
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rdpa.api.pricing import inputs_mapping
from rdpa.authoring.check.minute_rates import minute_rate_warnings
from rdpa.authoring.check.run import blocking_faults, check_revision
from rdpa.authoring.check.selection import Selection, select_revisions
from rdpa.authoring.diff.changes import diff_rules
from rdpa.authoring.examples.run import run_examples
from rdpa.authoring.results import CheckResult, Diff, Review, TestResult
from rdpa.authoring.review.parts import ReviewParts
from rdpa.authoring.review.subject import subject_of
from rdpa.authoring.witness.search import find_witness
from rdpa.case.edit import input_texts
from rdpa.common.errors import RdpaError
from rdpa.dispatch.solver import Solver
from rdpa.rules.files.library import Folders
from rdpa.rules.ruleset import Rules, choose_rules

if TYPE_CHECKING:
    from rdpa.study.result import Study

RulesetPaths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]] | None


def check(paths: RulesetPaths = None, *, rules_dir: Folders = None) -> CheckResult:
    """Finds the faults in rulesets, without running their examples.

    `paths` is a ruleset's file, a folder of them or a revision's id, or a list of these. Without it, every
    shipped ruleset is checked. A fault raises no error: it is a finding, and the result's `passed` is false.
    """
    selection = _selection(paths, rules_dir)
    by_revision = (check_revision(selection.library, revision) for revision in selection.revisions)
    # A fault in one file is found again in each file that extends it.
    findings = list(dict.fromkeys(chain(selection.unreadable, *by_revision)))
    return CheckResult(not any(finding.fails for finding in findings), selection, findings)


def test(paths: RulesetPaths = None, *, rules_dir: Folders = None, solver: str | None = None) -> TestResult:
    """Runs the examples in rulesets, and finds which steps and branches they cover.

    `paths` is as for `check`, and `solver` as for `run`. An example that fails raises no error, and the
    result's `passed` is false.
    """
    selection, chosen_solver = _selection(paths, rules_dir), Solver(solver)
    faults_in = {revision: blocking_faults(selection.library, revision) for revision in selection.revisions}
    faults = list(dict.fromkeys(chain(selection.unreadable, *faults_in.values())))
    sound = (revision for revision in faults_in if not faults_in[revision])
    runs = [run_examples(selection.library, revision, chosen_solver) for revision in sound]
    runs = [run for run in runs if run.results or run.coverage.steps]
    results = [result for run in runs for result in run.results]
    passed = bool(results) and not faults and all(result.passed for result in results)
    return TestResult(passed, selection, runs, faults, list(minute_rate_warnings(results)))


test.__test__ = False  # type: ignore[attr-defined]  # or pytest would collect it wherever it is imported


def diff(
    before: Rules, after: Rules, *, witness: bool = False, tries: int | None = None, rules_dir: Folders = None
) -> Diff:
    """Finds what changed in meaning between two SPECs or Rulesets, and which outputs it can reach.

    With `witness`, it also searches for a small case that the two price differently, among at most `tries`
    random cases.
    """
    if tries is not None and not witness:
        raise RdpaError("`tries` is for the search for a witness.", "Add witness=True.")
    if tries is not None and not (isinstance(tries, int) and tries > 0):
        raise RdpaError(f"`tries` is {tries!r}.", "Give a whole number, from 1 up.")
    changes = diff_rules(*(choose_rules(rules, None, rules_dir).at() for rules in (before, after)))
    return Diff(changes, find_witness(changes, tries) if witness else None)


def review(
    spec: str | os.PathLike[str],
    *,
    study: "Study | str | os.PathLike[str] | None" = None,
    inputs: Mapping[str, Any] | None = None,
    rules_dir: Folders = None,
) -> Review:
    """Reviews a revision against its base: its changes, findings, examples and effects on prices.

    `spec` is a revision's id or a draft's file, or "BASE+DRAFT" to choose another base. `study` is a finished
    replay, or its folder, that priced rules without the revision and with it, and it gives the backcast.
    `inputs` gives the sample cases any inputs that the rules declare. Each part of the review is worked out
    when it is first read.
    """
    folders = _folders(rules_dir)
    replay_folder = None if study is None else Path(_path(getattr(study, "folder", study), "study"))
    subject = subject_of(_path(spec, "spec"), folders)
    given = input_texts(inputs_mapping(inputs))
    return Review(ReviewParts(subject.revisions, subject.diff, given, replay_folder, folders))


def _selection(paths: RulesetPaths, rules_dir: Folders) -> Selection:
    names = _paths(paths, "paths")
    if paths is not None and not names:
        raise RdpaError("The list of paths is empty.", "Name a ruleset, or give None for the shipped ones.")
    return select_revisions(names, _folders(rules_dir))


def _folders(rules_dir: Folders) -> list[Path]:
    return [Path(folder) for folder in _paths(rules_dir, "rules_dir") if folder]


def _paths(given: RulesetPaths, argument: str) -> list[str]:
    """Reads an argument that takes no path, one or several."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return [_path(path, argument) for path in given]
    return [] if given is None else [_path(given, argument)]


def _path(given: object, argument: str) -> str:
    if not isinstance(given, str | os.PathLike):
        cause = f"`{argument}` cannot take a value of type {type(given).__name__}."
        raise RdpaError(cause, "Give a str or a Path.")
    return os.fsdecode(given)
