"""An example that is a series, in a review: what changes when, and a table of its figures by time."""

from collections.abc import Iterator, Mapping
from typing import Any

from rdpa.authoring.examples.expectations import values_under
from rdpa.authoring.examples.worked import WorkedExample
from rdpa.authoring.review import names
from rdpa.authoring.review.parts import ReviewParts
from rdpa.common.errors import RdpaError
from rdpa.common.fields import CASE_FIELDS, CONSTRAINT_FIELDS, DEPLOYMENT_FIELDS, RESOURCE_FIELDS
from rdpa.common.grouping import grouped
from rdpa.common.times import from_seconds
from rdpa.common.wording import ABSENT, to_the_minute
from rdpa.views.kit.blocks import Block
from rdpa.views.kit.tables import Table, number_columns
from rdpa.views.review.value_texts import expected_text, fields_text, row_text, unit_at, value_text

_ROW_FIELDS = {
    "resources": RESOURCE_FIELDS,
    "deployments": DEPLOYMENT_FIELDS,
    "constraints": CONSTRAINT_FIELDS,
}


def series_facts(worked: WorkedExample) -> Iterator[tuple[str, str]]:
    if not (worked.tested.moments and (schedule := worked.example.schedule)):
        return
    end, minutes = to_the_minute(from_seconds(schedule.end)), schedule.spacing / 60
    yield "Series", f"A SCED run every {f'{minutes:g} minutes' if minutes != 1 else 'minute'}, until {end}"
    for number, row in enumerate(schedule.portfolio.data if schedule.portfolio else (), start=1):
        yield f"Portfolio, row {number}", ", ".join(f"{column} {cell}" for column, cell in row.items())
    for time, key in schedule.changes.items():
        change = worked.example.entry["series"]["changes"][key]
        texts = (_change_text(name, value) for name, value in change.items())
        yield f"From {to_the_minute(from_seconds(time))}", "; ".join(texts)


def _change_text(key: str, value: Any) -> str:
    if value is None or value == []:
        return f"no {names.in_words(key)}"
    if key not in _ROW_FIELDS:
        return fields_text({key: value}, CASE_FIELDS)
    if isinstance(value, Mapping):
        rows = [
            f"{name} ({fields_text(row or {}, _ROW_FIELDS[key]) or 'removed'})" for name, row in value.items()
        ]
    else:
        rows = [row_text(row, _ROW_FIELDS[key]) for row in value]
    return f"{key}: {', and '.join(rows)}"


def series_figures(worked: WorkedExample, review: ReviewParts) -> Iterator[Block]:
    rows, notes = [], list[str]()
    by_time = grouped((value.time, value) for value in worked.tested.checked_values if value.time)
    for time, checked in by_time.items():
        before, lead = worked.moments_before.get(time.timestamp()), to_the_minute(time)
        values_before = values_under(before, checked) if before else {}
        notes += (f"{lead}: {expected_text(c.path, c.expected)}" for c in checked if c.path == "notes")
        for value in (value for value in checked if value.path != "notes"):
            label = names.figure_label(value.path, unit_at(value.path, worked.tested.evaluation))
            figures = (values_before.get(value.path, ABSENT), value.actual, value.expected)
            rows.append([lead, label, *(value_text(figure, "($" in label) for figure in figures)])
            lead = ""
    yield Table(["Time", "Figure", *number_columns("Without", "With", "Expected")], rows)
    yield from notes
    if isinstance(worked.before, RdpaError):
        yield (
            "Without the revision, the series is refused: "
            f"{names.without_folders(worked.before.cause, review)}"
        )
