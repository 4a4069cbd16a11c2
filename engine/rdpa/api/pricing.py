"""The public functions that read SCED runs and price them."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rdpa.api.one_run import OneRun, ReplayFolder, case_from
from rdpa.case.edit import RunChanges
from rdpa.case.model import Case
from rdpa.common.basis import MODEL, read_basis
from rdpa.common.day_range import read_days
from rdpa.common.errors import RdpaError
from rdpa.common.times import parse_time
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.result import Result
from rdpa.rules.files.library import Folders
from rdpa.rules.ruleset import RuleChooser, Rules, Ruleset, SpecText, choose_rules, choose_together

if TYPE_CHECKING:
    from rdpa.analysis.compare.comparison import Comparison
    from rdpa.analysis.explain.explanation import Explanation
    from rdpa.analysis.sweep.run import Sweep
    from rdpa.analysis.sweep.variation import Vary
    from rdpa.ercot.download.result import Download
    from rdpa.study.result import Study

CaseSource = Case | str | os.PathLike[str] | Mapping[str, Any] | Any


def load_case(
    source: CaseSource,
    *,
    at: str | date | None = None,
    one_bus: bool = False,
    inputs: Mapping[str, Any] | None = None,
    rules: Rules | Iterable[Rules] = None,
    rules_dir: Folders = None,
    basis: str | None = None,
) -> Case:
    """Reads one SCED run.

    `source` is a case file, a mapping with a case file's keys, or "example:NAME". It may also be one of
    ERCOT's reports, as a path or as a pandas or Polars frame, or a list of reports and your own tables.

    For reports, `at` picks the run where they hold several. Shift factors are fitted to the LMPs where the
    reports allow, unless `one_bus` is set. Any inputs that `rules` declare are read from the tables' columns.
    `inputs` gives inputs by name, in place of those in the source.

    With `basis="published"`, the run will be answered from ERCOT's adder report, and solved only if it must
    be. Reports with no offers get that basis by default, and all else gets "model".
    """
    changes = RunChanges(inputs=inputs_mapping(inputs), inputs_called="inputs")
    return case_from(source, at, _several(rules), rules_dir, basis, one_bus, changes)


def _several(rules: Rules | Iterable[Rules]) -> list[Rules]:
    return list(rules) if isinstance(rules, Iterable) and not isinstance(rules, str) else [rules]


def inputs_mapping(inputs: Mapping[str, Any] | None) -> Mapping[str, Any]:
    if not isinstance(inputs, Mapping | None):
        raise RdpaError("The inputs are not a mapping.", "Give them as in {'prc': 2500}.")
    return inputs or {}


def ruleset(
    spec: SpecText = None,
    *,
    at: str | date | None = None,
    parameters: Mapping[str, Any] | None = None,
    rules_dir: Folders = None,
) -> Ruleset:
    """Compiles the rules that a SPEC such as "2026-04-01+nprr1307" stands for.

    A SPEC may leave open which revisions are in force, and which value a dated parameter has. `at` settles
    both for one time. Without `at` they are today's, until the Ruleset is passed to `run`, which uses the
    case's time. `parameters` overrides parameters and readings by name.
    """
    chosen = choose_rules(spec, parameters, rules_dir)
    if at is not None and not chosen.spec.pinned:
        chosen = RuleChooser(replace(chosen.spec, pinned=parse_time(at)), parameters)
    return chosen.at()


def run(
    case: CaseSource,
    rules: Rules = None,
    parameters: Mapping[str, Any] | None = None,
    *,
    rules_dir: Folders = None,
    solver: str | None = None,
    inputs: Mapping[str, Any] | None = None,
    at: str | date | None = None,
    basis: str | None = None,
    replay: ReplayFolder = None,
) -> Result:
    """Prices one SCED run, by default under the rules in force at its time.

    `case` is a Case, or anything that `load_case` reads. `rules` is a SPEC or a Ruleset, and `rules_dir` adds
    folders of your own rulesets. `parameters` overrides parameters and readings by name, and `inputs` gives
    the values of inputs that the rules declare. `at` and `basis` are as for `load_case`.

    One run has no past, so `inputs` also gives memory and latches. Or `replay`, a finished replay or its
    folder, hands the run what it was handed there under the same rules.

    By default rdpa's own fast solver finds the prices, and PuLP confirms them. With a `solver`, such as
    "highs" or "cbc", PuLP and that solver find them alone.
    """
    loaded = load_case(case, at=at, inputs=inputs, rules=rules, rules_dir=rules_dir, basis=basis)
    return OneRun(loaded, [rules], parameters, rules_dir, Solver(solver), replay).result()


def explain(
    case: CaseSource,
    rules: Rules = None,
    parameters: Mapping[str, Any] | None = None,
    *,
    rules_dir: Folders = None,
    solver: str | None = None,
    inputs: Mapping[str, Any] | None = None,
    at: str | date | None = None,
    basis: str | None = None,
    replay: ReplayFolder = None,
) -> "Explanation":
    """Prices one SCED run as `run` does, and says why it has its adders, step by step."""
    loaded = load_case(case, at=at, inputs=inputs, rules=rules, rules_dir=rules_dir, basis=basis)
    return OneRun(loaded, [rules], parameters, rules_dir, Solver(solver), replay).explanation()


def compare(
    case: CaseSource,
    rules: Iterable[Rules],
    parameters: Mapping[str, Any] | None = None,
    *,
    rules_dir: Folders = None,
    solver: str | None = None,
    inputs: Mapping[str, Any] | None = None,
    at: str | date | None = None,
    basis: str | None = None,
    replay: ReplayFolder = None,
) -> "Comparison":
    """Prices one SCED run under each of `rules`, and traces each difference from the first to its cause.

    `parameters` apply to all of them. To compare a parameter's values, pass `ruleset(spec, parameters=...)`.
    The other arguments are as for `run`.
    """
    specs = _several(rules)
    loaded = load_case(case, at=at, inputs=inputs, rules=specs, rules_dir=rules_dir, basis=basis)
    return OneRun(loaded, specs, parameters, rules_dir, Solver(solver), replay).comparison()


def sweep(
    case: CaseSource,
    vary: "Vary",
    rules: Rules | Iterable[Rules] = None,
    parameters: Mapping[str, Any] | None = None,
    *,
    rules_dir: Folders = None,
    solver: str | None = None,
    inputs: Mapping[str, Any] | None = None,
) -> "Sweep":
    """Prices one SCED run under each of `rules`, at each value of one input.

    `vary` is a range as `--vary` takes it, such as "ers=0:500:100", or values, such as {"ers": [0, 250]}.
    The other arguments are as for `run`.
    """
    from rdpa.analysis.sweep.run import sweep_of

    specs = _several(rules) or [None]
    loaded = load_case(case, inputs=inputs, rules=specs, rules_dir=rules_dir, basis=MODEL)
    choosers = choose_together(specs, parameters, rules_dir)
    return sweep_of(loaded, choosers, vary, inputs_mapping(inputs), Solver(solver))


def fetch(
    start: str | date | None = None,
    end: str | date | None = None,
    out: str | os.PathLike[str] | None = None,
    *,
    dry_run: bool = False,
    basis: str | None = None,
    needed_by: "str | os.PathLike[str] | Study | None" = None,
) -> "Download":
    """Downloads into `out` the ERCOT reports that a replay of the days from `start` to `end` can use.

    With `basis="published"` it gets only the small reports. With `needed_by`, a replay or its folder, it gets
    the large ones for the days that need offers; `start`, `end` and `out` are then optional.

    The API account is read from the environment. The same call resumes, and downloads no file twice. A file
    that cannot be downloaded raises no error, and is named in the result's `failures`. With `dry_run`,
    nothing is downloaded.
    """
    from rdpa.ercot.download.fetch import run_fetch
    from rdpa.study.fetching import fetch_request
    from rdpa.study.result import Study

    study = needed_by.folder if isinstance(needed_by, Study) else needed_by
    out, study = (None if path is None else Path(path) for path in (out, study))
    return run_fetch(fetch_request(start, end, out, basis, study), dry_run)


def replay(
    files: Any,
    rules: Rules | Iterable[Rules] = None,
    out: str | os.PathLike[str] = "study",
    parameters: Mapping[str, Any] | None = None,
    *,
    rules_dir: Folders = None,
    workers: int = 1,
    scheduler: str | None = None,
    solver: str | None = None,
    one_bus: bool = False,
    inputs: Mapping[str, Any] | None = None,
    start: str | date | None = None,
    end: str | date | None = None,
    basis: str | None = None,
) -> "Study":
    """Prices every SCED run in ERCOT's files under each of `rules`, with the results in the folder `out`.

    `files` are paths or frames, and `start` and `end` are the first and last operating days to price. The
    same call resumes a replay that was stopped. A run that cannot be priced raises no error, and is counted
    in the result's `failed`.

    `workers` is a number of local processes, and `scheduler` is a Dask cluster's address. By default rdpa's
    own fast solver works alone; with a `solver`, PuLP and that solver solve every LP. Shift factors are
    fitted to the LMPs where the reports allow, unless `one_bus` is set. `inputs` gives a declared input one
    value for every run.

    With `basis="published"` the runs are answered from ERCOT's adder report, and only those that need a solve
    are priced from offers. That is the default for files with no offers, and otherwise it is "model".
    """
    from rdpa.study.replay import run_replay
    from rdpa.study.running.plan import ReplayRequest
    from rdpa.tables.sources import each_source
    from rdpa.views.study.files import write_study_files

    folders = [rules_dir] if isinstance(rules_dir, str | os.PathLike) else list(rules_dir or ())
    request = ReplayRequest(
        each_source(files),
        rules,
        Path(out),
        parameters or {},
        folders,
        workers,
        scheduler,
        solver,
        one_bus,
        inputs_mapping(inputs),
        read_days(start, end),
        read_basis(basis),
    )
    return run_replay(request, write_study_files)
