"""The commands that look into one run of a replay."""

import os
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path

from rdpa.common.text import command_line
from rdpa.ercot.reports import OWN_TABLES, RESOURCES
from rdpa.rules.spec import IN_FORCE
from rdpa.study.plan import Plan


class Commands:
    """Each is None where the replay was given a frame or a Ruleset, which no command can name."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._tasks = {day.task.day: day.task for day in plan.days}
        titles = {report.title for report in OWN_TABLES}
        self._own_tables = {each.name for each in plan.catalog.inputs if each.report in titles}

    def explain(self, time: datetime, rules: str) -> str | None:
        return self._command("explain", time, [] if rules == IN_FORCE else ["--rules", rules])

    def compare(self, time: datetime, rules: Sequence[str]) -> str | None:
        return self._command("compare", time, rules)

    def _command(self, name: str, time: datetime, rules: Sequence[str]) -> str | None:
        request = self._plan.request
        are_paths = all(isinstance(file, str | os.PathLike) for file in request.files)
        if not (are_paths and all(each.is_typed for each in self._plan.contenders)):
            return None
        first, *others = self._files_for(time)
        words = ["rdpa", name, first, *rules, "--at", time.isoformat(), *_each("--with", others)]
        words += _each("--set", (f"{name}={value}" for name, value in request.parameters.items()))
        words += _each("--rules-dir", request.rules_dirs)
        words += ["--one-bus"] * request.one_bus
        return command_line(*words)

    def _files_for(self, time: datetime) -> list[str]:
        """Those of the user's paths that bear on that day, with the disclosure first."""
        pieces = self._tasks[time.date()].pieces
        wanted = _holders({piece.origin.label for piece in pieces} | self._own_tables)
        disclosures = _holders(piece.origin.label for piece in pieces if piece.layout.report is RESOURCES)
        paths = list(dict.fromkeys(map(os.fspath, self._plan.request.files)))
        needed = [path for path in paths if Path(path) in wanted] or paths
        return sorted(needed, key=lambda path: Path(path) not in disclosures)


def _holders(labels: Iterable[str]) -> set[Path]:
    """The files that hold these tables, and the folders above them. An archive or workbook is one file."""
    files = {Path(label[:end]) for label in labels for end, mark in enumerate(f"{label}!") if mark in "!["}
    return files.union(*(file.parents for file in files))


def _each(flag: str, values: Iterable[object]) -> list[str]:
    return [word for value in values for word in (flag, str(value))]
