"""Writes a node as lines that a reader of the Protocols can follow, whatever its layout in the file."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from rdpa.common.wording import date_or_minute
from rdpa.rules.formula.tree import Expr
from rdpa.rules.node import Node
from rdpa.rules.operations import LABELS, OPERATIONS, RESULT_STEPS

NOTES_AND_REFUSALS = ("note", "interval_note", "refuse")
_ROLES = {
    "resources": "category",
    "deployments": "category",
    "solve": "SCED",
    "refuse": "refusal",
    **dict.fromkeys(("replay_warning", "interval_note"), "warning"),
    **dict.fromkeys(("mean", "accumulate", "interval_value", "total", "position"), "15-minute value"),
    "previous": "memory",
    "latch": "latch",
    **{same: same for same in ("parameter", "reading", "input", "definition", "service", "note", "output")},
}
_PROSE_PREFIXES = {"if_false": "If false: ", "if_true": "If true: ", "text": "It says: "}
_NOT_CLAUSES = ("unit", "share", "hint", "title", *_PROSE_PREFIXES)
# For the operations over time, each key's line, in the order that they are read.
_LINES = {
    "previous": {"previous": "previous value of: {}", "at_first": "at first, with no past: {}"},
    "mean": {"value": "mean, over the interval's runs, of: {}", "by": "by: {}"},
    "accumulate": {"value": "accumulated over the interval's runs: {}", "by": "by: {}"},
    "total": {
        "value": "total of: {}",
        "by": "by: {}",
        "over": "over the last: {}",
        "since": "since the start of: the {}",
        "opening": "opening balance: {}",
    },
    "position": {
        "column": "in a portfolio: the column {}",
        "if_blank": "where that is blank: {}",
        "of_resource": "for a resource of the disclosure: {}",
        "of_load": "for all other load: {}",
        "at_point": "at each position's settlement point: {}",
    },
    "latch": {
        "when": "trips when: {}",
        "from": "on from: {}",
        "for": "for: {}",
        "until": "until: {}",
        "renewed_while": "renewed while: {}",
    },
}
_BOUNDARIES = {
    "next_interval": "the next interval",
    "next_hour": "the top of the next hour",
    "next_day": "the next day",
    "day_after_next": "the day after next",
    **{f"{span}_end": f"the end of the {span}" for span in ("day", "month", "year")},
}


def role(node: Node) -> str:
    """Gives the word that a reader would use for this kind of node, such as category."""
    return _ROLES.get(node.operation, "step")


def is_result(node: Node) -> bool:
    """Whether it is a step that results are read from, or a declared output."""
    return node.section == "outputs" or (node.section == "steps" and node.name in RESULT_STEPS)


def prose(node: Node) -> list[str]:
    """Lists the node's sentences, which explain it and change no result."""
    keys = (key for key in _PROSE_PREFIXES if key in node.settings)
    return [node.says, *(_PROSE_PREFIXES[key] + " ".join(str(node.settings[key]).split()) for key in keys)]


def clauses(node: Node) -> list[str]:
    """Lists what the node computes, a line for each dated value, formula and setting."""
    lines = [_dated_line(start, value) for start, value in node.dated]
    lines += _lines_over_time(node)
    worded = _LINES.get(node.operation, {})
    for slot, formula in (pair for pair in node.formulas.items() if pair[0] not in worded):
        prefix = LABELS.get(node.operation, "=" if slot == "value" else f"{slot}:")
        lines += _formula_lines(prefix, formula)
    keys = node.settings.keys() - _NOT_CLAUSES - worded.keys()
    if node.operation in LABELS and node.settings.get("joins") == OPERATIONS[node.operation].joins:
        keys.remove("joins")  # the prefix says so already
    lines += [f"{key}: {_setting_text(node.settings[key])}" for key in sorted(keys)]
    if "unit" in node.settings and (
        worded or not any(line.endswith(node.settings["unit"]) for line in lines)
    ):
        lines.append(f"unit: {node.settings['unit']}")
    return lines


def _lines_over_time(node: Node) -> Iterator[str]:
    settings = {"from": "next_interval", **node.settings}
    for key, line in _LINES.get(node.operation, {}).items():
        if key in node.formulas:
            yield line.format(node.formulas[key])
        elif key in settings:
            yield line.format(_BOUNDARIES.get(settings[key], settings[key]))


def _dated_line(start: datetime | None, value: Expr) -> str:
    when = f"from {date_or_minute(start)}" if start else "at first"
    return f"{when}: {value}"


def _formula_lines(prefix: str, formula: Expr) -> Iterator[str]:
    if not (formula.op == "if" and prefix == "="):
        yield f"{prefix} {formula}"
        return
    while formula.op == "if":
        condition, then, formula = formula.args
        yield f"when {condition}: {then}"
    yield f"otherwise: {formula}"


def _setting_text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} = {_setting_text(item)}" for key, item in sorted(value.items()))
    if isinstance(value, list):
        return f"[{', '.join(map(str, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value)
