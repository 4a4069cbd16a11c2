"""A node as lines that a reader of the Protocols can follow, in one spelling whatever the file's layout."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from rdpa.rules.formula.tree import Expr
from rdpa.rules.node import Node

_ROLES = {
    "resources": "category",
    "deployments": "category",
    "solve": "SCED",
    "refuse": "refusal",
    **{same: same for same in ("parameter", "reading", "definition", "service", "note")},
}
_VALUE_LEADS = {"add_to_gtbd": "add to GTBD:", "subtract_from_gtbd": "subtract from GTBD:"}
_PROSE = {"title": "", "if_false": "If false: ", "if_true": "If true: ", "text": "It says: "}
_UNSAID = ("unit", "hint", *_PROSE)


def role(node: Node) -> str:
    """What a reader would call it."""
    return _ROLES.get(node.operation, "step")


def prose(node: Node) -> list[str]:
    """Its sentences, which change no result."""
    more = (
        lead + " ".join(str(node.settings[key]).split())
        for key, lead in _PROSE.items()
        if lead and key in node.settings
    )
    return [node.says, *more]


def clauses(node: Node) -> list[str]:
    """All that it computes."""
    lines = list(_dated_lines(node))
    for slot, formula in node.formulas.items():
        lines += _formula_lines(
            _VALUE_LEADS.get(node.operation, "=" if slot == "value" else f"{slot}:"), formula
        )
    implied = (
        ("joins",) if node.operation in _VALUE_LEADS and node.settings["joins"] == "gtbd_adjustment" else ()
    )
    settings = sorted(node.settings.keys() - {*_UNSAID, *implied})
    lines += [f"{key}: {_setting(node.settings[key])}" for key in settings]
    if "unit" in node.settings and not any(line.endswith(node.settings["unit"]) for line in lines):
        lines.append(f"unit: {node.settings['unit']}")
    return lines


def moment_text(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M}".removesuffix(" 00:00")


def _dated_lines(node: Node) -> Iterator[str]:
    for start, value in node.dated:
        yield f"from {moment_text(start)}: {value}" if start else f"at first: {value}"


def _formula_lines(lead: str, formula: Expr) -> Iterator[str]:
    if not (formula.op == "if" and lead == "="):
        yield f"{lead} {formula}"
        return
    while formula.op == "if":
        condition, then, formula = formula.args
        yield f"when {condition}: {then}"
    yield f"otherwise: {formula}"


def _setting(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} = {_setting(each)}" for key, each in sorted(value.items()))
    return str(value).lower() if isinstance(value, bool) else str(value)
