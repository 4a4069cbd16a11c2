"""The names that every ruleset can read: the case's fields, and the parts of categories and SCEDs."""

from collections.abc import Mapping
from dataclasses import dataclass

from rdpa.common.fields import CASE_FIELDS, CONSTRAINT_FIELDS, DEPLOYMENT_FIELDS, RESOURCE_FIELDS, Field
from rdpa.rules.formula.types import CONSTRAINT, DEPLOYMENT, RESOURCE, SCALAR, SERVICE, Axes, Kind, Type
from rdpa.rules.formula.units import DATE, MINUTES, MW, PLAIN, PRICE, UNITS


@dataclass(frozen=True)
class BuiltIn:
    type: Type
    means: str
    scale: float = 1.0  # canonical units in one unit of the case's field


def _from_field(field: Field, axes: Axes) -> BuiltIn:
    if field.type == "flag":
        return BuiltIn(Type("flag", None, axes), field.means)
    if field.type == "text":
        blank = () if field.default else ("",)
        choices = frozenset(field.choices + blank) if field.choices else None
        return BuiltIn(Type("text", None, axes, choices), field.means)
    dimension, scale = (DATE, 1.0) if field.type == "date" else UNITS[field.unit]
    return BuiltIn(Type("curve" if field.type == "curve" else "number", dimension, axes), field.means, scale)


def _from_fields(prefix: str, fields: Mapping[str, Field], axes: Axes) -> dict[str, BuiltIn]:
    return {prefix + name: _from_field(field, axes) for name, field in fields.items() if field.type != "time"}


ANY_CATEGORY_ACTIVE = "any_category_active"
PLACED_MW = "deployment.placed_mw"
RENAMED = {"rmr": "is_rmr"}  # `rmr` is a category's name
FIELD_NAMES = {name: field for field, name in RENAMED.items()}

# Both clocks can read these. A node of the same name hides one.
CALENDAR = {
    "operating_day": BuiltIn(Type("number", DATE), "The date in Central time"),
    "hour_ending": BuiltIn(
        Type("number", PLAIN), "1 to 24; on the day that the clocks go back, two hours are 2"
    ),
}

INPUTS: dict[str, BuiltIn] = {
    **CALENDAR,
    **_from_fields("", CASE_FIELDS, SCALAR),
    **{RENAMED.get(name, name): field for name, field in _from_fields("", RESOURCE_FIELDS, RESOURCE).items()},
    **_from_fields("deployment.", DEPLOYMENT_FIELDS, DEPLOYMENT),
    **_from_fields("constraint.", CONSTRAINT_FIELDS, CONSTRAINT),
    "deployment.since_start": BuiltIn(Type("number", MINUTES, DEPLOYMENT), "Time since its `start`"),
    "deployment.since_recall": BuiltIn(Type("number", MINUTES, DEPLOYMENT), "Time since its `recall`"),
    PLACED_MW: BuiltIn(Type("number", MW, DEPLOYMENT), "The MW that `add_at_place` steps add for it"),
    "shift_factor": BuiltIn(Type("number", PLAIN, RESOURCE | CONSTRAINT), "0 where the case gives none"),
    "contracted_for": BuiltIn(Type("flag", None, RESOURCE | CONSTRAINT), "It is in `contract_constraints`"),
    "service.name": BuiltIn(Type("text", None, SERVICE), "The name of a service of these rules"),
    "service.demand_curve": BuiltIn(Type("curve", PRICE, SERVICE), "Its demand curve in the case"),
    "service.highest_offer": BuiltIn(
        Type("number", PRICE, RESOURCE | SERVICE), "Its highest price in `as_offers`; missing if it has none"
    ),
    "service.mw": BuiltIn(
        Type("number", MW, RESOURCE | SERVICE), "Its MW of the service in `as_mw`; missing if not given"
    ),
    "as_capability": BuiltIn(Type("number", MW, RESOURCE | SERVICE), "The most MW that it can hold, or 0"),
    "qse_as_capability": BuiltIn(Type("number", MW, RESOURCE | SERVICE), "The same, as its QSE committed it"),
    ANY_CATEGORY_ACTIVE: BuiltIn(Type("flag"), "Some category of these rules is active"),
}

PARTS: dict[Kind, dict[str, BuiltIn]] = {
    "deployments": {
        "mw": BuiltIn(Type("number", MW, DEPLOYMENT), "The MW that count now; 0 for other kinds"),
        "active": BuiltIn(Type("flag"), "Some MW count now"),
    },
    "run": {
        "system_lambda": BuiltIn(Type("number", PRICE), "The System Lambda, uncapped"),
        "lmp": BuiltIn(Type("number", PRICE, RESOURCE), "Each resource's LMP"),
        "base_point": BuiltIn(Type("number", MW, RESOURCE), "Each resource's Base Point"),
        "mcpc": BuiltIn(Type("number", PRICE, SERVICE), "Each MCPC, uncapped; missing where not cleared"),
        "award": BuiltIn(Type("number", MW, RESOURCE | SERVICE), "The MW awarded"),
        "shadow_price": BuiltIn(Type("number", PRICE, CONSTRAINT), "0 where it is not enforced"),
        "flow": BuiltIn(
            Type("number", MW, CONSTRAINT), "At the Base Points; missing where it is not enforced"
        ),
        "deployment_lmp": BuiltIn(Type("number", PRICE, DEPLOYMENT), "The LMP at its place, or else lambda"),
    },
}

CONSTANTS: dict[str, tuple[float, Type]] = {
    "missing": (float("nan"), Type("missing")),
    "unlimited": (float("inf"), Type("number")),
}

# A new built-in name must have a prefix that is here already, or it would take a name from users' drafts.
# `as_mw` is left free, since no node has a part that is named for a service.
RESERVED = frozenset(
    {*(name.split(".")[0] for name in INPUTS), *CONSTANTS, "true", "false"}.difference(CALENDAR, ["as_mw"])
)
