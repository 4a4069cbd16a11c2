"""What `rdpa check` found, each under the line that it is about."""

import re
from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.text import Text

from rdpa.common.errors import Place, RdpaError
from rdpa.common.figures import counted
from rdpa.common.text import read_text
from rdpa.report.terminal import labelled, plain
from rdpa.review.finding import Finding

_STYLES = {"error": "bold red", "warning": "bold yellow"}
# What a place points at: a quoted text, a number with its unit, a name or a key; else one character.
_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|[\w.$/-]+(?: (?:MWh?|minutes|hours?|\$/\w+)\b)?|.""")


def print_findings(out: Console, findings: Iterable[Finding]) -> None:
    for finding in findings:
        label = finding.severity if finding.acknowledged is None else "acknowledged"
        heading = Text.assemble(
            plain(f"{finding.place}: "), (f"{label}[{finding.code}]", _STYLES.get(label, ""))
        )
        out.print(heading, soft_wrap=True)
        for line in underlined(finding.place, out.width, _STYLES.get(label, "")):
            out.print(line, soft_wrap=True)
        advice = [finding.hint] if finding.acknowledged is None else [finding.acknowledged]
        if finding.fails and finding.about:
            entry = f"{{code: {finding.code}, about: {finding.about}, says: WHY}}"
            advice.append(f"If it is meant, list it under `findings:` as {entry}.")
        out.print(labelled((("", text) for text in (finding.cause, *advice) if text), gap=1), "")


def print_verdict(out: Console, files: int, findings: Sequence[Finding], are_known_shown: bool) -> None:
    open_ones = [finding for finding in findings if finding.acknowledged is None]
    errors, known = sum(finding.fails for finding in open_ones), len(findings) - len(open_ones)
    parts = [counted(errors, "fault") if errors else "no faults"]
    if warnings := len(open_ones) - errors:
        parts.append(counted(warnings, "warning"))
    if known:
        parts.append(f"{counted(known, 'acknowledged finding')}{'' if are_known_shown else ' (see --all)'}")
    out.print(plain(f"Checked {counted(files, 'ruleset')}: {', '.join(parts)}.", "bold"))


def underlined(place: Place, width: int, style: str) -> list[Text]:
    """The line, cut to the width around the place, and carets under it."""
    lines = _lines(place.file)
    if not place.line or place.line > len(lines):
        return []
    line, start = lines[place.line - 1].replace("\t", " "), (place.column or 1) - 1
    token = _TOKEN.match(line, start)
    number = f"{place.line:>5} | "
    room = max(width - len(number), 20)
    if len(line) > room and start > room // 2:
        cut = min(start - room // 2, len(line) - room) + 3
        line, start = "..." + line[cut:], start - cut + 3
    shown = plain(line if len(line) <= room else line[: room - 3] + "...")
    carets = " " * plain(line[:start]).cell_len + "^" * min(
        len(token[0]) if token else 1, max(room - start, 1)
    )
    return [
        Text.assemble((number, "dim"), shown),
        Text.assemble(("| ".rjust(len(number)), "dim"), (carets, style)),
    ]


def _lines(file: str) -> list[str]:
    try:
        return read_text(file).split("\n")
    except RdpaError:
        return []
