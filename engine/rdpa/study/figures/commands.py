"""The command lines that explain or compare one run of a replay."""

import os
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl

from rdpa.common.basis import PUBLISHED
from rdpa.common.limits import MAGNITUDE
from rdpa.common.text import command_line
from rdpa.ercot.reports import USER_TABLES
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.units import DATE
from rdpa.rules.operations.declared import unit_size
from rdpa.rules.ruleset import Ruleset
from rdpa.rules.spec import IN_FORCE
from rdpa.rules.switched_off import unread_memory
from rdpa.study.running.handed import handed_at
from rdpa.study.running.plan import Plan


class RunCommands:
    """Builds command lines. One is None if the replay was given a frame or Ruleset, which has no name."""

    def __init__(self, plan: Plan, memory: pl.LazyFrame | None) -> None:
        """`memory` has the rows of memory.parquet, if any run was handed anything."""
        self._plan, self._memory = plan, memory
        titles = {report.title for report in USER_TABLES}
        self._user_tables = {table.name for table in plan.catalog.inputs if table.report in titles}

    def explain(self, time: datetime, rules: str) -> str | None:
        return self._command("explain", time, [rules], [] if rules == IN_FORCE else ["--rules", rules])

    def compare(self, time: datetime, rules: Sequence[str]) -> str | None:
        return self._command("compare", time, rules, rules)

    def _command(
        self, name: str, time: datetime, specs: Sequence[str], arguments: Sequence[str]
    ) -> str | None:
        request = self._plan.request
        are_paths = all(isinstance(file, str | os.PathLike) for file in request.files)
        if not (are_paths and all(rules.is_nameable for rules in self._plan.all_rules)):
            return None
        first, *others = self._files_for(time)
        words = ["rdpa", name, first, *arguments, "--at", time.isoformat(), *_repeat_flag("--with", others)]
        words += _repeat_flag("--set", (f"{name}={value}" for name, value in request.parameters.items()))
        words += _repeat_flag("--input", (f"{name}={text}" for name, text in request.input_texts.items()))
        words += _repeat_flag("--rules-dir", request.rules_dirs)
        words += ["--one-bus"] if request.one_bus else []
        words += ["--basis", PUBLISHED] if self._plan.basis == PUBLISHED else []
        return command_line(*words, *self._past_of(time, specs))

    def _past_of(self, time: datetime, specs: Sequence[str]) -> list[str]:
        """Gives the run its past: as inputs if it can, so that the command does not need the folder."""
        plan, inputs = self._plan, dict[str, set[str | None]]()
        if self._memory is None:
            return []
        own, in_force = handed_at(self._memory, time)
        pasts = [(rules, own.get(rules.name, {})) for rules in plan.all_rules if rules.name in specs]
        pasts += [(plan.in_force, in_force)] if plan.basis == PUBLISHED else []
        handed = {name for _, memory in pasts for name in memory}
        given = plan.catalog.day(time.date()).input_columns | plan.request.input_texts.keys()
        for rules, memory in pasts:
            if isinstance(ruleset := rules.at(time), Ruleset):
                steps = ruleset.compiled.inputs_and_memory
                for name in (handed & steps.keys()) - unread_memory(ruleset.compiled, given):
                    inputs.setdefault(name, set()).add(_as_input_text(steps[name], memory.get(name)))
        if any(len(texts) > 1 or None in texts for texts in inputs.values()):
            return ["--replay", os.fspath(plan.request.out)]
        return _repeat_flag("--input", (f"{name}={text}" for name, (text,) in sorted(inputs.items())))

    def _files_for(self, time: datetime) -> list[str]:
        """Lists the user's paths that the day needs, with the report that has its runs first."""
        pieces = self._plan.catalog.day(time.date()).pieces
        wanted = _paths_of({piece.origin.label for piece in pieces} | self._user_tables)
        runs_from = self._plan.catalog.runs_from
        first = _paths_of(piece.origin.label for piece in pieces if piece.layout.kind == runs_from)
        paths = list(dict.fromkeys(map(os.fspath, self._plan.request.files)))
        needed = [path for path in paths if Path(path) in wanted] or paths
        return sorted(needed, key=lambda path: Path(path) not in first)


def _as_input_text(step: Step, value: object) -> str | None:
    """Writes a handed value as `--input` takes it, if it is a single one that can be given so."""
    if not isinstance(value, int | float) or not abs(value) <= MAGNITUDE or step.type.unit == DATE:
        return None
    if step.type.kind == "flag":
        return "true" if value else "false"
    return np.format_float_positional(value / unit_size(step.as_input), trim="-")


def _paths_of(labels: Iterable[str]) -> set[Path]:
    """Returns the files that hold these tables, and their folders. An archive or workbook is one file."""
    files = {Path(label[:end]) for label in labels for end, mark in enumerate(f"{label}!") if mark in "!["}
    return files.union(*(file.parents for file in files))


def _repeat_flag(flag: str, values: Iterable[object]) -> list[str]:
    return [word for value in values for word in (flag, str(value))]
