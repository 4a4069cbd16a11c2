"""A review's examples: each one's inputs in words, and its figures without the revision and with it."""

from collections.abc import Iterator, Mapping
from typing import Any

from rdpa.authoring.diff.price_effects import price_moves
from rdpa.authoring.examples.expectations import step_at
from rdpa.authoring.examples.worked import WorkedExample
from rdpa.authoring.review import names
from rdpa.authoring.review.parts import ReviewParts
from rdpa.case.model import Case
from rdpa.case.write import case_to_dict
from rdpa.common.errors import RdpaError
from rdpa.common.fields import CASE_FIELDS, CONSTRAINT_FIELDS, DEPLOYMENT_FIELDS, RESOURCE_FIELDS, Field
from rdpa.common.small_figures import amount_text, is_small
from rdpa.common.text import settings_texts
from rdpa.common.times import parse_time
from rdpa.common.wording import ABSENT, cents, clock, counted, joined, rules_name
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.outputs import output_unit
from rdpa.evaluate.result import Result
from rdpa.views.kit.blocks import Alert, Block, Facts, Section
from rdpa.views.kit.tables import Table, number_columns

_MOST_ROWS = 8  # of resources, of deployments or of constraints
_MOST_OTHER_MOVES = 4
_MOST_POINTS = 6
_LONGEST_FIGURE = 24  # letters; a longer value is no figure, and must be free to wrap
_UNITS_OF_KINDS = {"deployments": "MW", "run": "", "flag": ""}


def examples_section(review: ReviewParts) -> Section:
    if not (examples := review.worked_examples):
        return Section("Examples", ["There are none, so nothing shows that it works as its author means."])
    passed = sum(worked.tested.passed for worked in examples)
    run = "SCED run" if review.real_case_files else "synthetic SCED run"
    blocks: list[Block] = [
        f"{passed:,} of {counted(len(examples), 'example')} {'passes' if passed == 1 else 'pass'}. Each is "
        f"one {run} with the values that its author expects. It is priced on the rules that its revision "
        "builds on, without the revision and with it."
    ]
    earlier: dict[str, str] = {}
    for worked in examples:
        earlier = earlier if worked.example.index else {}
        inputs = dict(_inputs(worked))
        owner = f"{rules_name(worked.revision)}, example" if len(review.examples) > 1 else "Example"
        title = f"{owner} {worked.example.index + 1}: {worked.example.name}"
        facts = [Facts(_new_inputs(inputs, earlier, worked.example.index))] if inputs else []
        blocks.append(Section(title, [*_failures(worked, review), *facts, *_figures(worked, review)]))
        earlier = inputs
    return Section("Examples", blocks)


def _failures(worked: WorkedExample, review: ReviewParts) -> Iterator[Alert]:
    tested = worked.tested
    wrong = (
        f"{names.figure_name(value.path)[0]} is {_value(value.actual)}, not {_value(value.expected)}"
        for value in tested.checked_values
        if not value.passed
    )
    if not tested.passed:
        why = names.without_folders(tested.error, review) if tested.error else "; ".join(wrong)
        yield Alert(names.sentence(f"This example fails: {why}"))


def _new_inputs(inputs: Mapping[str, str], earlier: Mapping[str, str], number: int) -> list[tuple[str, str]]:
    """Most examples vary the one before, so what they share is only named."""
    same = [label for label, text in inputs.items() if earlier.get(label) == text]
    facts = [(label, text) for label, text in inputs.items() if label not in same]
    return [(f"As in example {number}", "; ".join(same)), *facts] if same else facts


def _inputs(worked: WorkedExample) -> Iterator[tuple[str, str]]:
    try:
        case: Case = worked.example.case
    except RdpaError:
        return  # the example's failure gives the reason
    data = {key: value for key, value in case_to_dict(case).items() if key not in ("format", "time")}
    resources, deployments, constraints = (
        data.pop(key, []) for key in ("resources", "deployments", "constraints")
    )
    curves = data.pop("demand_curves", {})
    yield "System", f"{clock(case.time)}; {_fields_text(data, CASE_FIELDS)}"
    for service, points in curves.items():
        yield f"{names.in_words(service)} demand", _curve_text(points, "$/MWh")
    for kind, rows, fields in (
        ("Resource", resources, RESOURCE_FIELDS),
        ("Constraint", constraints, CONSTRAINT_FIELDS),
        ("Deployment", deployments, DEPLOYMENT_FIELDS),
    ):
        for number, row in enumerate(rows[:_MOST_ROWS], 1):
            label = f"{kind} {row.pop('name', number if rows[1:] else '')}".strip()
            lead = f"{_value(row.pop('mw'))} MW of {names.in_words(row.pop('kind'))}" if "mw" in row else ""
            yield label, "; ".join(filter(None, (lead, _fields_text(row, fields))))
        if rows[_MOST_ROWS:]:
            yield f"Other {kind.lower()}s", f"{len(rows) - _MOST_ROWS:,} more, in the example's file"
    entry = worked.example.entry
    if worked.real_case_file:
        yield "Read from", worked.real_case_file
    if others := entry.get("with"):
        yield (
            "Also applied",
            rules_name(", ".join(map(str, others if isinstance(others, list) else [others]))),
        )
    if values := entry.get("set"):
        yield "Values set", ", ".join(settings_texts(values))


def _fields_text(row: Mapping[str, Any], fields: Mapping[str, Field], prefix: str = "") -> str:
    texts = []
    for key, value in row.items():
        field = fields.get(prefix + key)
        name = key if prefix.endswith(("shift_factors.", "fixed_congestion.")) else names.in_words(key)
        name = name.replace("as ", "AS ", 1) if key.startswith("as_") else name
        name = name.removesuffix(field.unit).strip() if field else name
        if isinstance(value, Mapping):
            texts += [f"{name} ({_fields_text(value, fields, f'{prefix}{key}.')})"] if value else []
        elif isinstance(value, list) and value and isinstance(value[0], Mapping):
            texts += [f"{name} ({_fields_text(item, fields, f'{prefix}{key}.')})" for item in value]
        elif isinstance(value, bool):
            texts.append(name if value else f"not {name}")
        else:
            texts.append(f"{name} {_field_value(value, field)}".strip())
    return (", " if prefix else "; ").join(texts)


def _field_value(value: Any, field: Field | None) -> str:
    if field is None:
        return _value(value)
    if field.type == "curve":
        return _curve_text(value, field.unit)
    if field.type == "time":
        return clock(parse_time(value))
    if isinstance(value, str):
        return names.in_words(value) if value.islower() else value
    return _quantity(value, field.unit)


def _quantity(value: float, unit: str) -> str:
    return names.with_unit(_value(value), unit)


def _curve_text(points: list[list[float]], unit: str) -> str:
    texts = [f"{_quantity(price, unit.replace('$/MWh', '$'))} at {_value(mw)} MW" for mw, price in points]
    return ", ".join(texts if len(texts) <= _MOST_POINTS else [*texts[: _MOST_POINTS - 1], "...", texts[-1]])


def _value(value: Any, is_price: bool = False) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        if is_small(value, "$/MWh"):
            return amount_text(value, "")
        text = f"{value + 0.0:,.4f}"
        return text.removesuffix("00") if is_price else text.rstrip("0").removesuffix(".")
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {_value(item)}" for key, item in value.items()) or "none"
    if isinstance(value, list):
        return ", ".join(f"({_value(e)})" if isinstance(e, list) else _value(e) for e in value) or "none"
    return "none" if value is None else str(value)


def _figures(worked: WorkedExample, review: ReviewParts) -> Iterator[Block]:
    before, after, tested = worked.before, worked.after, worked.tested
    old, new = (outcome if isinstance(outcome, Result) else None for outcome in (before, after))
    rows: dict[str, list[str]] = {}
    if old or new:
        for table in ("adders", "prices"):
            figures = (cents(getattr(result, table)["energy"]) if result else ABSENT for result in (old, new))
            rows[f"{table}.energy"] = [names.figure_label(f"{table}.energy"), *figures, ""]
    moves = [move for move in price_moves(old, new) if move.figure not in rows] if old and new else []
    for move in moves[:_MOST_OTHER_MOVES]:
        # An output whose unit the revision changes has a row in each.
        is_old_unit = move.output and move.unit != _unit(move.figure, tested.evaluation)
        label = names.figure_label(move.figure, move.unit)
        rows[label if is_old_unit else move.figure] = [label, *move.texts[:2], ""]
    expectations = []
    for checked in tested.checked_values:
        if checked.path in ("notes", "refused"):
            expectations.append(_expected_text(checked.path, checked.expected))
            continue
        label = names.figure_label(checked.path, _unit(checked.path, tested.evaluation))
        values = (worked.values_before.get(checked.path, ABSENT), checked.actual, checked.expected)
        rows[checked.path] = [label, *(_value(value, "($" in label) for value in values)]
    if rows:
        is_wordy = any(len(cell) > _LONGEST_FIGURE for row in rows.values() for cell in row[1:])
        sides = "Without", "With", "Expected"
        yield Table(["Figure", *(sides if is_wordy else number_columns(*sides))], rows.values())
    yield from expectations
    for side, outcome in (("Without", before), ("With", after)):
        if isinstance(outcome, RdpaError) and not tested.error:
            yield f"{side} the revision, the case is refused: {names.without_folders(outcome.cause, review)}"


def _expected_text(path: str, expected: Any) -> str:
    quoted = joined([f"“{words}”" for words in (expected if isinstance(expected, list) else [expected])])
    what = "a refusal" if path == "refused" else "a note"
    return f"It expects {what} that says {quoted}." if quoted else "It expects no notes."


def _unit(path: str, evaluation: Evaluation | None) -> str:
    if not (evaluation and (step := step_at(path, evaluation.compiled))):
        return ""
    if path.startswith("outputs"):
        return output_unit(step)
    return _UNITS_OF_KINDS.get(step.type.kind, str(step.type.unit))
