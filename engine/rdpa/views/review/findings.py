"""`rdpa check`: each finding, under the line of the file that it is about."""

import re
from collections.abc import Iterator, Sequence

from rdpa.authoring.check.finding import Finding
from rdpa.authoring.results import CheckResult
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.text import read_text
from rdpa.common.wording import counted
from rdpa.views.kit.about import About, Span
from rdpa.views.kit.blocks import Block, Excerpt, Section, TextLine
from rdpa.views.kit.output import CommandOutput

_STYLES = {"error": "bold red", "warning": "bold yellow"}
# What a place points at: a quoted text, a number with its unit, a name or a key; else one character.
_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|[\w.$/-]+(?: (?:MWh?|minutes|hours?|\$/\w+)\b)?|.""")


def check_output(result: CheckResult, show_all: bool = False) -> CommandOutput:
    selection, findings = result._selection, result._findings

    def blocks() -> Iterator[Block]:
        yield from (
            finding_section(finding) for finding in findings if show_all or finding.acknowledged is None
        )
        files = len(selection.revisions) + len({finding.place.file for finding in selection.unreadable})
        yield Span(f"Checked {counted(files, 'ruleset')}: {_counts_text(findings, show_all)}.", "bold")

    return CommandOutput(blocks, result.to_dict, lambda: result.to_dict()["findings"])


def finding_section(finding: Finding) -> Section:
    label = finding.severity if finding.acknowledged is None else "acknowledged"
    style = _STYLES.get(label, "")
    heading = TextLine([f"{finding.place}: ", Span(f"{label}[{finding.code}]", style)], wraps=False)
    texts = [finding.cause, finding.hint if finding.acknowledged is None else finding.acknowledged]
    if finding.fails and finding.about:
        entry = f"{{code: {finding.code}, about: {finding.about}, says: WHY}}"
        texts.append(f"If it is meant, list it under `findings:` as {entry}.")
    lines = [TextLine([text], indent=1) for text in texts if text]
    return Section("", [heading, *_excerpt(finding.place, style), *lines], About(location=finding.place))


def _counts_text(findings: Sequence[Finding], show_all: bool) -> str:
    acknowledged = sum(finding.acknowledged is not None for finding in findings)
    errors = sum(finding.fails for finding in findings)
    parts = [counted(errors, "fault") if errors else "no faults"]
    if warnings := len(findings) - acknowledged - errors:
        parts.append(counted(warnings, "warning"))
    if acknowledged:
        parts.append(counted(acknowledged, "acknowledged finding") + ("" if show_all else " (see --all)"))
    return ", ".join(parts)


def _excerpt(place: SourceLocation, style: str) -> Iterator[Excerpt]:
    """Gives nothing if the file or the line cannot be read."""
    try:
        lines = read_text(place.file).split("\n")
    except RdpaError:
        return
    if place.line and place.line <= len(lines):
        line, start = lines[place.line - 1].replace("\t", " "), (place.column or 1) - 1
        token = _TOKEN.match(line, start)
        yield Excerpt(place.line, line, start, len(token[0]) if token else 1, style)
