"""An example's inputs and figures, as a review words them."""

from collections.abc import Mapping
from typing import Any

from rdpa.authoring.examples.expectations import step_at
from rdpa.authoring.review import names
from rdpa.common.fields import Field
from rdpa.common.small_figures import amount_text, is_small
from rdpa.common.times import parse_time
from rdpa.common.wording import clock, joined
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.outputs import output_unit, reported_unit

_MOST_POINTS = 6
_UNITS_OF_KINDS = {"deployments": "MW", "run": "", "flag": ""}


def row_text(row: Mapping[str, Any], fields: Mapping[str, Field]) -> str:
    """Words a resource, a constraint or a deployment, which leads with its MW and kind."""
    own = dict(row)
    is_deployment = own.keys() >= {"mw", "kind"}
    lead = f"{value_text(own.pop('mw'))} MW of {names.in_words(own.pop('kind'))}" if is_deployment else ""
    return "; ".join(filter(None, (lead, fields_text(own, fields))))


def fields_text(row: Mapping[str, Any], fields: Mapping[str, Field], prefix: str = "") -> str:
    texts = []
    for key, value in row.items():
        field = fields.get(prefix + key)
        name = key if prefix.endswith(("shift_factors.", "fixed_congestion.")) else names.in_words(key)
        name = name.replace("as ", "AS ", 1) if key.startswith("as_") else name
        name = name.removesuffix(field.unit).strip() if field else name
        if isinstance(value, Mapping):
            texts += [f"{name} ({fields_text(value, fields, f'{prefix}{key}.')})"] if value else []
        elif isinstance(value, list) and value and isinstance(value[0], Mapping):
            texts += [f"{name} ({fields_text(item, fields, f'{prefix}{key}.')})" for item in value]
        elif isinstance(value, bool):
            texts.append(name if value else f"not {name}")
        else:
            texts.append(f"{name} {_field_value(value, field)}".strip())
    return (", " if prefix else "; ").join(texts)


def _field_value(value: Any, field: Field | None) -> str:
    if field is None or value is None:
        return value_text(value)
    if field.type == "curve":
        return curve_text(value, field.unit)
    if field.type == "time":
        return clock(parse_time(value))
    if isinstance(value, str):
        return names.in_words(value) if value.islower() else value
    return _quantity(value, field.unit)


def _quantity(value: float, unit: str) -> str:
    return names.with_unit(value_text(value), unit)


def curve_text(points: list[list[float]], unit: str) -> str:
    texts = [f"{_quantity(price, unit.replace('$/MWh', '$'))} at {value_text(mw)} MW" for mw, price in points]
    return ", ".join(texts if len(texts) <= _MOST_POINTS else [*texts[: _MOST_POINTS - 1], "...", texts[-1]])


def value_text(value: Any, is_price: bool = False) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        if is_small(value, "$/MWh"):
            return amount_text(value, "")
        text = f"{value + 0.0:,.4f}"
        return text.removesuffix("00") if is_price else text.rstrip("0").removesuffix(".")
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {value_text(item)}" for key, item in value.items()) or "none"
    if isinstance(value, list):
        return (
            ", ".join(f"({value_text(e)})" if isinstance(e, list) else value_text(e) for e in value) or "none"
        )
    return "none" if value is None else str(value)


def expected_text(path: str, expected: Any) -> str:
    quoted = joined([f"“{words}”" for words in (expected if isinstance(expected, list) else [expected])])
    what = "a refusal" if path == "refused" else "a note"
    return f"It expects {what} that says {quoted}." if quoted else "It expects no notes."


def unit_at(path: str, evaluation: Evaluation | None) -> str:
    if not (evaluation and (step := step_at(path, evaluation.compiled))):
        return ""
    if path.startswith("settlement"):
        is_figure = step.type.kind == "number" and not path.endswith(".status")
        return reported_unit(step) if is_figure else ""
    if path.startswith("outputs"):
        return output_unit(step)
    return _UNITS_OF_KINDS.get(step.type.kind, str(step.type.unit))
