"""How a case file lays out the fields: what nests where, what is required, and its other keys."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from rdpa.common.documents.schema import FORMAT
from rdpa.common.fields import CASE_FIELDS, CONSTRAINT_FIELDS, DEPLOYMENT_FIELDS, RESOURCE_FIELDS, Field

SERVICE_ALIASES = {"rrs_pfr": "rrs"}


@dataclass(frozen=True)
class Structure:
    """A key that holds a list or a mapping of the given shape, where a field holds one value."""

    shape: Literal[
        "rows",
        "names",
        "blocks",
        "mw_by_service",
        "curve_by_service",
        "factor_by_name",
        "price_by_name",
        "factor_by_constraint",
        "value_by_input",
    ]
    means: str


@dataclass(frozen=True)
class MappingLayout:
    """The keys that one mapping of the file takes."""

    keys: Mapping[str, "Field | Structure | MappingLayout"]
    required: tuple[str, ...] = ()


_REQUIRED_IN = {
    "costs.": ("commercial_operations_date",),
    "costs.quick_start.": ("start_om", "start_fuel"),
    "soc.": ("mwh", "min_mwh", "max_mwh"),
}


def _nested(fields: Mapping[str, Field], prefix: str = "") -> dict[str, Field | Structure | MappingLayout]:
    keys: dict[str, Field | Structure | MappingLayout] = {}
    for name in fields:
        key, dot, _ = name.removeprefix(prefix).partition(".")
        if name.startswith(prefix) and key not in keys:
            inner = f"{prefix}{key}."
            required = _REQUIRED_IN.get(inner, ())
            keys[key] = MappingLayout(_nested(fields, inner), required) if dot else fields[name]
    return keys


_OWN_INPUTS = Structure("value_by_input", "This row's values of [inputs](#inputs) that a revision declares")
RESOURCE = MappingLayout(
    {
        **_nested(RESOURCE_FIELDS),
        "contract_constraints": Structure("names", "The constraints that the resource is contracted for"),
        "as_capability": Structure("mw_by_service", "The most MW of each service that it can provide"),
        "qse_as_capability": Structure("mw_by_service", "`as_capability` in the QSE's own configuration"),
        "as_offers": Structure(
            "blocks", "Service offers; a block's MW are shared by the services that it prices"
        ),
        "inputs": _OWN_INPUTS,
    },
    required=("name", "hsl", "lsl", "output"),
)
DEPLOYMENT = MappingLayout(
    {
        **_nested(DEPLOYMENT_FIELDS),
        "shift_factors": Structure(
            "factor_by_constraint", "Flow for each MW injected at its location; use this or `node`"
        ),
        "inputs": _OWN_INPUTS,
    },
    required=("kind", "mw"),
)
CONSTRAINT = MappingLayout(
    {
        **_nested(CONSTRAINT_FIELDS),
        "shift_factors": Structure(
            "factor_by_name", "Flow for each MW that a resource injects; 0 if left out"
        ),
    },
    required=("name", "competitive", "limit_mw", "flow_mw", "max_shadow_price", "shift_factors"),
)
CASE = MappingLayout(
    {
        "format": Field("format", "number", "The version of this format", least=FORMAT, most=FORMAT),
        "time": Field("time", "time", "The SCED timestamp"),
        **_nested(CASE_FIELDS),
        "inputs": Structure("value_by_input", "Values of [inputs](#inputs) that a revision declares"),
        "demand_curves": Structure("curve_by_service", "Each service's demand curve, up to its last point"),
        "resources": Structure("rows", "The resources"),
        "deployments": Structure("rows", "What ERCOT directed outside the market"),
        "constraints": Structure("rows", "The transmission constraints"),
        "fixed_congestion": Structure(
            "price_by_name", "The part of lambda less a resource's LMP that no constraint explains, in $/MWh"
        ),
    },
    required=("format", "time", "gtbd_mw", "resources"),
)
ROWS = {"resources": RESOURCE, "deployments": DEPLOYMENT, "constraints": CONSTRAINT}
