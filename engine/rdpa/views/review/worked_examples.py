"""A review's examples: each one's inputs in words, and its figures without the revision and with it."""

from collections.abc import Iterator, Mapping

from rdpa.authoring.diff.price_effects import price_moves
from rdpa.authoring.examples.worked import WorkedExample
from rdpa.authoring.review import names
from rdpa.authoring.review.parts import ReviewParts
from rdpa.case.model import Case
from rdpa.case.write import case_to_dict
from rdpa.common.errors import RdpaError
from rdpa.common.fields import CASE_FIELDS, CONSTRAINT_FIELDS, DEPLOYMENT_FIELDS, RESOURCE_FIELDS
from rdpa.common.text import settings_texts
from rdpa.common.wording import ABSENT, cents, clock, counted, rules_name, to_the_minute
from rdpa.evaluate.result import Result
from rdpa.views.kit.blocks import Alert, Block, Facts, Section
from rdpa.views.kit.tables import Table, number_columns
from rdpa.views.review.value_texts import (
    curve_text,
    expected_text,
    fields_text,
    row_text,
    unit_at,
    value_text,
)
from rdpa.views.review.worked_series import series_facts, series_figures

_MOST_ROWS = 8  # of resources, of deployments or of constraints
_MOST_OTHER_MOVES = 4
_LONGEST_FIGURE = 24  # letters; a longer value is no figure, and must be free to wrap


def examples_section(review: ReviewParts) -> Section:
    if not (examples := review.worked_examples):
        return Section("Examples", ["There are none, so nothing shows that it works as its author means."])
    passed = sum(worked.tested.passed for worked in examples)
    run = "SCED run" if review.real_case_files else "synthetic SCED run"
    has_series = any("series" in worked.example.entry for worked in examples)
    run += ", or a series of them," if has_series else ""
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
        figures = series_figures if worked.tested.moments else _figures
        blocks.append(Section(title, [*_failures(worked, review), *facts, *figures(worked, review)]))
        earlier = inputs
    return Section("Examples", blocks)


def _failures(worked: WorkedExample, review: ReviewParts) -> Iterator[Alert]:
    tested = worked.tested
    wrong = (
        f"{names.figure_name(value.path)[0]} is {value_text(value.actual)}, not {value_text(value.expected)}"
        + (f", at {to_the_minute(value.time)}" if value.time else "")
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
    yield "System", f"{clock(case.time)}; {fields_text(data, CASE_FIELDS)}"
    for service, points in curves.items():
        yield f"{names.in_words(service)} demand", curve_text(points, "$/MWh")
    for kind, rows, fields in (
        ("Resource", resources, RESOURCE_FIELDS),
        ("Constraint", constraints, CONSTRAINT_FIELDS),
        ("Deployment", deployments, DEPLOYMENT_FIELDS),
    ):
        for number, row in enumerate(rows[:_MOST_ROWS], 1):
            label = f"{kind} {row.pop('name', number if rows[1:] else '')}".strip()
            yield label, row_text(row, fields)
        if rows[_MOST_ROWS:]:
            yield f"Other {kind.lower()}s", f"{len(rows) - _MOST_ROWS:,} more, in the example's file"
    yield from series_facts(worked)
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
        is_old_unit = move.output and move.unit != unit_at(move.figure, tested.evaluation)
        label = names.figure_label(move.figure, move.unit)
        rows[label if is_old_unit else move.figure] = [label, *move.texts[:2], ""]
    expectations = []
    for checked in tested.checked_values:
        if checked.path in ("notes", "refused"):
            expectations.append(expected_text(checked.path, checked.expected))
            continue
        label = names.figure_label(checked.path, unit_at(checked.path, tested.evaluation))
        values = (worked.values_before.get(checked.path, ABSENT), checked.actual, checked.expected)
        rows[checked.path] = [label, *(value_text(value, "($" in label) for value in values)]
    if rows:
        is_wordy = any(len(cell) > _LONGEST_FIGURE for row in rows.values() for cell in row[1:])
        sides = "Without", "With", "Expected"
        yield Table(["Figure", *(sides if is_wordy else number_columns(*sides))], rows.values())
    yield from expectations
    for side, outcome in (("Without", before), ("With", after)):
        if isinstance(outcome, RdpaError) and not tested.error:
            yield f"{side} the revision, the case is refused: {names.without_folders(outcome.cause, review)}"
