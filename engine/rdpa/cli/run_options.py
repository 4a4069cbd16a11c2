"""The options that `run`, `explain`, `compare` and `sweep` share, and the case that they describe."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import TYPE_CHECKING, Any

import rdpa
from rdpa.cli import options as o
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.notes import Note

if TYPE_CHECKING:
    from rdpa.case.model import Case


@dataclass(frozen=True)
class RunOptions:
    settings: o.SetOption = None
    rules_dir: o.RulesDirOption = None
    at: o.AtOption = None
    companions: o.WithOption = None
    one_bus: o.OneBusOption = False
    deploy: o.DeployOption = None
    eea: o.EeaOption = None
    inputs: o.InputOption = None
    solver: o.SolverOption = None

    def read_case(self, source: str, specs: Sequence[str | None], basis: str | None) -> "Case":
        """Loads the case and applies the options to it. The rules in `specs` say which inputs to look for."""
        from rdpa.api.one_run import case_from, is_written_case
        from rdpa.case.edit import RunChanges, with_notes

        is_written = is_written_case(source)
        if self.companions and is_written:
            rdpa.load_case(source)  # reports a missing or broken file first
            cause = "--with goes with ERCOT's reports, and this is a case."
            raise RdpaError(cause, "Put those facts in the case itself.", SourceLocation(source))
        deployments = o.name_value_pairs(self.deploy, "--deploy", "ers=500")
        changes = RunChanges(deployments, self.eea, o.input_values(self.inputs))
        sources = source if is_written else [source, *(self.companions or ())]
        case = case_from(sources, self.at, specs, self.rules_dir, basis, self.one_bus, changes)
        if is_written and self.one_bus and (case.constraints.size or case.fixed_congestion is not None):
            note = "--one-bus turns off only the fitting of shift factors, so the case's are still used."
            case = with_notes(case, Note("one-bus-ignored", note))
        options = [
            *(f"--deploy {text}" for text in self.deploy or ()),
            *(f"--input {text}" for text in self.inputs or ()),
            *([] if self.eea is None else [f"--eea {self.eea}"]),
            *(["--one-bus"] if self.one_bus else []),
        ]
        return replace(case, given=(*case.given, *options))


def with_run_options(command: Callable[..., None]) -> Callable[..., None]:
    """Typer has no option groups, so this replaces the parameter `options` with RunOptions' fields."""
    shared = signature(RunOptions).parameters

    @wraps(command)
    def expanded(**given: Any) -> None:
        options = RunOptions(**{name: given.pop(name) for name in shared})
        command(options=options, **given)

    parameters: list[Parameter] = []
    for name, own in signature(command).parameters.items():
        parameters += shared.values() if name == "options" else [own]
    keywords = [parameter.replace(kind=Parameter.KEYWORD_ONLY) for parameter in parameters]
    expanded.__signature__ = Signature(keywords)  # type: ignore[attr-defined]
    return expanded
