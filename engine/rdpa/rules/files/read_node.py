"""Turns one schema-valid entry of a revision's file into a node."""

from contextlib import suppress
from datetime import datetime
from types import MappingProxyType
from typing import Any

from rdpa.common.documents.document import Document
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.limits import FORMULA_DEPTH
from rdpa.common.times import parse_time
from rdpa.rules.faults import raise_any, recording
from rdpa.rules.formula.parse import parse
from rdpa.rules.formula.percent import is_named_in_percent
from rdpa.rules.formula.tree import Expr, Source
from rdpa.rules.node import DatedValues, Node
from rdpa.rules.operations import OPERATIONS
from rdpa.rules.operations.categories import SHAPE_OF
from rdpa.rules.operations.memory import LATCH
from rdpa.rules.operations.settlement import BY_POINT, INTERVAL_NOTE, INTERVAL_VALUE
from rdpa.rules.parameters import amount_for, literal

_STEP_OPERATIONS = [name for name, operation in OPERATIONS.items() if operation.section == "steps"]
_ONE_FORMULA = [name for name in _STEP_OPERATIONS if OPERATIONS[name].slots.keys() == {"value"}]
_STEP_KEYS = tuple(dict.fromkeys((*_ONE_FORMULA, "cases", *_STEP_OPERATIONS)))  # `cases` is a form of `value`
_OF_SECTION = {operation.section: name for name, operation in OPERATIONS.items()}  # where it has only one
_RIVAL_KEYS = (("restoration", "after_recall"), ("mw", "ramp"), ("mw", "restoration"), ("mw", "after_recall"))
_SETTLEMENT_KEYS = ("value", "cases", "mean", "accumulate", "total", "position", "latch", "note")
_GOES_WITH = {
    "over": ("total",),
    "since": ("total",),
    "opening": ("since",),
    "by": ("total", "mean", "accumulate"),
    "amount": ("report",),
}
_ANSWERS = {"true": True, "yes": True, "false": False, "no": False}
_COMMON_KEYS = ("cite", "says", "mark", "only_with")


def time_at(document: Document, text: Any, *path: str | int) -> datetime:
    try:
        return parse_time(str(text))
    except RdpaError as error:
        raise RdpaError(error.cause, error.hint, document.place(*path), "bad-value") from None


class NodeReader:
    def __init__(
        self,
        document: Document,
        revision: str,
        verb: str,
        section: str,
        name: str,
        node_names: frozenset[str],
    ) -> None:
        self._node_names = node_names
        self._document = document
        self._revision = revision
        self._path = (verb, section, name)
        self._entry: dict[str, Any] = document.data[verb][section][name]
        self._faults: list[RdpaError] = []

    def read(self) -> Node:
        """Returns the node, or raises a RulesetError with every fault of its formulas."""
        _, section, name = self._path
        settings = dict(self._entry)  # each key that is read as something else is removed
        given = [key for key in _COMMON_KEYS if key in settings]
        common: dict[str, Any] = {key: " ".join(str(settings.pop(key)).split()) for key in given}
        dated: DatedValues = ()
        operation = _OF_SECTION[section]
        match section:
            case "steps":
                operation, formulas = self._step(settings, _STEP_KEYS)
            case "parameters":
                formulas, dated = self._parameter(settings)
                formulas |= self._slots(operation, settings)
            case "inputs":
                formulas = self._input(settings)
            case "outputs":
                _, formulas = self._step(settings, ("value", "cases"))
            case "settlement":
                operation, formulas = self._settlement(settings)
            case "readings":
                formulas = {"value": self._literal(settings.pop("value", False), "", "value")}
            case _:
                operation = self._category(settings) if section == "categories" else operation
                formulas = self._slots(operation, settings)
        raise_any(self._faults)
        if OPERATIONS[operation].joins:
            settings.setdefault("joins", OPERATIONS[operation].joins)
        frozen = MappingProxyType(formulas), MappingProxyType(settings)
        return Node(name, section, operation, self._revision, self._place(), *frozen, dated=dated, **common)

    def _place(self, *path: str) -> SourceLocation:
        return self._document.key_place(*self._path, *path)

    def _one_of(self, keys: tuple[str, ...]) -> str:
        given = [key for key in keys if key in self._entry]
        if len(given) == 1:
            return given[0]
        has = f"has {' and '.join(given)}" if given else "lacks the key that gives its value"
        hint = f"Give it exactly one of: {', '.join(keys)}."
        code = "bad-value" if given else "missing-key"
        raise RdpaError(f"'{self._path[2]}' {has}.", hint, self._place(), code)

    def _step(self, settings: dict[str, Any], keys: tuple[str, ...]) -> tuple[str, dict[str, Expr]]:
        key = self._one_of(keys)
        if key != "cases" and not OPERATIONS[key].slots:  # its value is a setting, as in `collect: sum`
            return key, {}
        body = settings.pop(key)
        if key == "cases":
            return "value", {"value": self._cases(body)}
        if key in _ONE_FORMULA:
            return key, {"value": self._formula(body, key)}
        settings.update(body)
        for end in body.keys() & {"from", "until"}:
            time_at(self._document, body[end], *self._path, key, end)
        return key, self._slots(key, settings, key)

    def _settlement(self, settings: dict[str, Any]) -> tuple[str, dict[str, Expr]]:
        key = self._one_of(_SETTLEMENT_KEYS)
        for option, owners in _GOES_WITH.items():
            if option in settings and not settings.keys() & owners:
                cause = f"`{option}` goes only with {' or '.join(f'`{owner}`' for owner in owners)}."
                raise RdpaError(cause, "Remove it, or use that key.", self._place(option), "bad-value")
        if key in ("value", "cases"):
            return INTERVAL_VALUE.name, self._step(settings, (key,))[1]
        body = settings.pop(key)
        if key in ("position", "latch", "note"):
            settings.update(body)
            operation = self._latch(body) if key == "latch" else INTERVAL_NOTE.name if key == "note" else key
            return operation, self._slots(operation, settings, key)
        if key == "total" and not ("by" in settings and settings.keys().isdisjoint(("over", "since"))):
            self._need_a_span(settings)
        elif key != "total" and settings.get("by", BY_POINT) != BY_POINT:
            hint = f"Write `by: {BY_POINT}`. To add up resources by a text, use `total` with `by`."
            raise RdpaError(
                f"A `{key}` cannot be by '{settings['by']}'.", hint, self._place("by"), "bad-value"
            )
        return key, {"value": self._formula(body, key), **self._slots(key, settings)}

    def _need_a_span(self, total: dict[str, Any]) -> None:
        if total.keys().isdisjoint(("over", "since")):
            cause = f"The total '{self._path[2]}' does not say what it adds up."
            hint = (
                "Add a window, as in `over: 24 hours`, a start, as in `since: day`, or a text, "
                "as in `by: qse`."
            )
            raise RdpaError(cause, hint, self._place("total"), "missing-key")
        self._one_of(("over", "since"))

    def _latch(self, body: dict[str, Any]) -> str:
        place, name = self._place("latch"), self._path[2]
        if body.keys().isdisjoint(("for", "until")):
            hint = "Give it a length, as in `for: 24 hours`, or `until: day_end`, `month_end` or `year_end`."
            raise RdpaError(f"The latch '{name}' has no end.", hint, place, "missing-key")
        if "until" in body and (rival := next((key for key in ("for", "renewed_while") if key in body), "")):
            hint = "Keep `for` and any `renewed_while`, or else `until` alone."
            cause = f"The latch '{name}' has both `until` and `{rival}`."
            raise RdpaError(cause, hint, self._place("latch", rival), "bad-value")
        return LATCH.name

    def _category(self, settings: dict[str, Any]) -> str:
        if "resources" in settings:
            self._one_of(("resources", *OPERATIONS["deployments"].slots))
            return "resources"
        for rivals in _RIVAL_KEYS:
            if all(key in settings for key in rivals):
                self._one_of(rivals)
        for period, shape in SHAPE_OF.items():
            if shape in settings and period not in settings:
                cause, hint = f"`{shape}` means nothing without `{period}`.", f"Add `{period}`, or remove it."
                raise RdpaError(cause, hint, self._place(shape), "missing-key")
        return "deployments"

    def _input(self, settings: dict[str, Any]) -> dict[str, Expr]:
        default = settings.pop("default", None)
        answer = _ANSWERS.get(str(default).lower())
        settings.setdefault("of", "case")
        settings.setdefault(
            "type", "text" if "choices" in settings else "number" if answer is None else "condition"
        )
        written = [str(value) for value in (default, settings.get("least"), settings.get("most"))]
        if any(text.endswith("%") for text in written) and not is_named_in_percent(self._path[2]):
            settings["share"] = True
        for key in settings.keys() & {"least", "most"}:
            bound = self._literal(settings[key], settings.get("unit", "").replace("date", ""), key)
            settings[key] = amount_for(self._path[2], bound)
        if default is None:
            return {}
        if settings["type"] == "condition" and answer is not None:
            return {"default": self._literal(answer, "", "default")}
        if settings["type"] == "text":
            place = self._document.place(*self._path, "default")
            return {"default": Expr("text", (), str(default), Source(str(default), place))}
        with suppress(RdpaError):  # a bare number is in the input's own unit, as a parameter's is
            return {"default": self._literal(default, settings.get("unit", ""), "default")}
        return {"default": self._formula(default, "default")}

    def _parameter(self, settings: dict[str, Any]) -> tuple[dict[str, Expr], DatedValues]:
        key = self._one_of(("value", "values", "formula"))
        body, unit = settings.pop(key), settings.get("unit", "")
        if key == "formula":
            return {"value": self._formula(body, key)}, ()
        if key == "value":
            return {"value": self._literal(body, unit, key)}, ()
        dated: list[tuple[datetime | None, Expr]] = []
        for index, entry in enumerate(body):
            path = (*self._path, key, index)
            start = time_at(self._document, entry["from"], *path, "from") if "from" in entry else None
            before = dated[-1][0] if dated else None
            if (start is None) != (index == 0) or (start and before and start <= before):
                hint = "Give the first value no `from`, and each other one a later `from` than the last."
                cause = "These dates overlap, or leave a time with no value."
                raise RdpaError(cause, hint, self._document.place(*path), "overlapping-dates")
            dated.append((start, self._literal(entry["value"], unit, key, index, "value")))
        return {}, tuple(dated)

    def _slots(self, operation: str, settings: dict[str, Any], *path: str) -> dict[str, Expr]:
        given = [slot for slot in OPERATIONS[operation].slots if slot in settings]
        return {slot: self._formula(settings.pop(slot), *path, slot) for slot in given}

    def _cases(self, cases: list[dict[str, Any]]) -> Expr:
        *tested, last = cases
        well_formed = set(last) == {"otherwise"} and all(set(case) == {"when", "then"} for case in tested)
        if not well_formed or len(cases) > FORMULA_DEPTH:
            hint = f"Write {FORMULA_DEPTH} cases at most, each with `when` and `then`, and `otherwise` last."
            raise RdpaError("These cases are not well formed.", hint, self._place("cases"), "bad-value")
        chain = self._formula(last["otherwise"], "cases", len(tested), "otherwise")
        for index, case in reversed(list(enumerate(tested))):
            when, then = (self._formula(case[key], "cases", index, key) for key in ("when", "then"))
            chain = Expr("if", (when, then, chain), "cases", when.source, when.start, when.end)
        return chain

    def _literal(self, value: Any, unit: str, *path: str | int) -> Expr:
        return literal(value, unit, self._document.place(*self._path, *path))

    def _formula(self, written: Any, *path: str | int) -> Expr:
        if isinstance(written, list):
            return self._literal(written, "", *path)
        text = str(written).lower() if isinstance(written, bool) else str(written)
        source = Source(text, self._document.place(*self._path, *path), self._document.text, self._node_names)
        with recording(self._faults):
            return parse(source)
        return Expr("name", (), "missing", source)
