"""The fields and declared inputs of many runs, as ranges. What the files cannot tell has no bounds."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from rdpa.case.published_runs import PublishedRuns
from rdpa.common.arrays import Flags, Labels
from rdpa.common.errors import RdpaError
from rdpa.common.fields import CASE_FIELDS, INPUTS_PREFIX, RESOURCE_FIELDS
from rdpa.evaluate.calendar import calendar_field
from rdpa.evaluate.published import ranges
from rdpa.evaluate.published.ranges import (
    MAYBE,
    MISSING,
    NEVER,
    SURELY,
    Range,
    exactly,
    pick,
    unknown,
    with_literal,
)
from rdpa.rules.formula.names import CALENDAR, FIELD_NAMES, INPUTS
from rdpa.rules.formula.types import DEPLOYMENT, RESOURCE, SERVICE, Axes, Type
from rdpa.rules.node import Node
from rdpa.rules.operations.declared import input_axes, read_input

# No report of ERCOT's has these, so no resource has them unless the user's table of facts says so.
_USERS_FIELDS = {
    "deployed_for",
    "qse_hsl",
    "contract_moc",
    *(name for name in RESOURCE_FIELDS if "costs." in name),
}
_RMR_FIELDS = ("rmr", "contract")  # the same, unless ERCOT may have relaxed RMR capacity
_SECONDS_A_MINUTE = 60


class RunInputs:
    """What the formulas read from the runs, under rules that have those services."""

    def __init__(self, runs: PublishedRuns, services: tuple[str, ...]) -> None:
        self.runs, self.services = runs, services
        self._fields: dict[str, Range] = {}

    @cached_property
    def deployment_numbers(self) -> Range:
        """Tells the deployments apart, in a fingerprint."""
        return exactly(np.arange(self.runs.deployments.size)[:, None])

    def field(self, name: str) -> Range:
        """Returns a built-in name's value."""
        if name not in self._fields:
            self._fields[name] = self._field(name)
        return self._fields[name]

    def published(self, name: str, axes: Axes) -> Range:
        """Returns one of ERCOT's figures."""
        keys = [f"{name}.{service}" for service in self.services] if axes else [name]
        columns = [self.runs.figure(key) for key in keys]
        figures = np.reshape(columns, (len(keys), len(self.runs)))
        return pick(np.isnan(figures.T), self.by_service(unknown(name), axes), exactly(figures.T))

    def by_deployment(self, value: Range) -> Range:
        """Repeats each run's value for each of its deployments."""
        return value.map(lambda rows: rows if len(rows) == 1 else rows[self.runs.deployment_runs])

    def by_run(self, rows: Flags, axes: Axes) -> Flags:
        """Turns flags for each run or, with those axes, for each deployment into a column of the runs."""
        return np.reshape(self.runs.having(rows) if axes == DEPLOYMENT else rows, (-1, 1))

    def by_service(self, value: Range, axes: Axes) -> Range:
        """Gives an unknown value a fingerprint of its own for each service, if it has those axes."""
        if not axes >= SERVICE:
            return value
        labels = np.array([[ranges.text_fingerprint(name).item() for name in self.services]], np.uint64)
        return replace(value, fingerprint=ranges.fingerprint_of("service", value.fingerprint, labels))

    def is_taken_as_absent(self, name: str) -> Flags:
        """Flags the runs in which a field that only users can give is not given."""
        field = FIELD_NAMES.get(name, name)
        is_unlisted = ~self.has_fact(field)
        if field in _RMR_FIELDS:
            return np.asarray(is_unlisted & (self.runs.figure("rmr_mw") == 0))
        return is_unlisted & (field in _USERS_FIELDS)

    def has_fact(self, field: str) -> Flags:
        """Flags the runs in which the user's table gives that field for some resource."""
        return self.runs.resource_facts.get(field, np.zeros(len(self.runs), dtype=bool))

    def deployment_field(self, name: str) -> Any:
        """Returns a field of the deployments, as the model's formulas read it."""
        table = self.runs.deployments
        if name.startswith("since_"):
            then = table[name.removeprefix("since_")]
            return (self.runs.times[self.runs.deployment_runs] - then) / _SECONDS_A_MINUTE
        return table[name]

    def _field(self, name: str) -> Range:
        type_ = INPUTS[name].type
        anything = self.by_service(unknown(name, is_flag=type_.kind == "flag"), type_.axes)
        if name in CALENDAR:
            return exactly(calendar_field(name, self.runs.times)[:, None])
        if name == "service.name":
            return with_literal(Labels(np.arange(len(self.services))[None, :], self.services), name)
        if type_.axes == DEPLOYMENT:
            column = self.deployment_field(name.removeprefix("deployment."))
            if isinstance(column, Labels):
                return with_literal(Labels(column.codes[:, None], column.values), name)
            is_unknown = (name == "deployment.mw") & np.isnan(column[:, None].astype(float))
            return pick(is_unknown, _unknown_mw(self.runs), exactly(column[:, None]))
        if name in CASE_FIELDS:
            return self._case_field(name, anything)
        is_absent = self.is_taken_as_absent(name)[:, None]
        if type_.kind == "text":
            missing = np.where(is_absent, NEVER, MAYBE).astype(np.int8)
            return replace(
                anything, missing=missing, literal=getattr(RESOURCE_FIELDS.get(name), "default", "")
            )
        return pick(is_absent, ranges.ZERO if type_.kind == "flag" else MISSING, anything)

    def _case_field(self, name: str, anything: Range) -> Range:
        if name == "hold_unknown_statuses":
            return ranges.ONE
        column = self.runs.case_field(name)[:, None]
        if name.startswith("reserves."):
            had_reserves = self.runs.has_figure("reserve_adder")[:, None]
            anything = pick(had_reserves, unknown(name, missing=NEVER), anything)
        elif "." not in name:  # every run had one
            anything = unknown(name, missing=NEVER)
        return pick(np.isnan(column), anything, exactly(column * INPUTS[name].scale))

    def differs_by_resource(self, node: Node) -> Flags:
        """Flags the runs in which resources may have values of their own for a declared input."""
        has_own = self.has_fact(INPUTS_PREFIX + node.written_name) | ("column" in node.settings)
        return has_own & (input_axes(node) == RESOURCE)

    def texts_given(self, node: Node) -> Labels:
        """Returns a declared input as written, by run or by deployment. It leaves out resources' own."""
        name, axes = node.written_name, input_axes(node)
        for_all = self.runs.inputs.get(name) or Labels(np.zeros(len(self.runs), np.intp), ("",))
        if axes != DEPLOYMENT:
            return for_all
        own = self.runs.deployments[INPUTS_PREFIX + name]
        shared = for_all.codes[self.runs.deployment_runs] + len(own.values)
        return Labels(np.where(own.among(("",)), shared, own.codes), own.values + for_all.values)

    def runs_lacking(self, node: Node) -> Flags:
        """Flags the runs in which a declared input is not given."""
        is_blank = self.by_run(self.texts_given(node).among(("",)), input_axes(node))
        return is_blank & ~self.differs_by_resource(node)[:, None]

    def declared(self, node: Node, type_: Type, default: Range | None) -> Range:
        """Returns a declared input's value. A text that cannot be read counts as not given."""
        texts, is_flag = self.texts_given(node), type_.kind == "flag"
        anything = unknown(f"input {node.meaning} {node.written_name}", default or MISSING, is_flag=is_flag)
        is_open = (
            self.differs_by_resource(node)[:, None] if type_.axes == RESOURCE else np.zeros((1, 1), bool)
        )
        values = [_parsed(node, text) for text in texts.values]
        is_absent = np.array([value is None for value in values], bool).take(texts.codes)[:, None]
        if type_.kind == "text":
            fallback = default and _parsed(node, default.literal)
            filled = Labels(texts.codes[:, None], tuple(value or fallback or "" for value in values))
            missing = np.where(is_open | (is_absent & (default is None)), MAYBE, NEVER).astype(np.int8)
            return replace(anything, missing=missing, literal=filled)
        if default is None:
            default = anything if is_flag else ranges.between(-np.inf, np.inf, SURELY, anything.fingerprint)
        given = exactly(np.array(values, float).take(texts.codes)[:, None])
        return pick(is_open, anything, pick(is_absent, default, given))


def _parsed(node: Node, text: str) -> Any:
    try:
        return read_input(node, text, None) if text else None
    except RdpaError:
        return None


def _unknown_mw(runs: PublishedRuns) -> Range:
    kinds = runs.deployments["kind"]
    labels = np.array([ranges.text_fingerprint(kind).item() for kind in kinds.values], np.uint64)
    return ranges.between(0, np.inf, NEVER, labels.take(kinds.codes)[:, None])
