"""How a case file lays out the fields: what nests where, what is required, and its other keys."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from rdpa.common.fields import CASE_FIELDS, CONSTRAINT_FIELDS, DEPLOYMENT_FIELDS, RESOURCE_FIELDS, Field
from rdpa.common.schema import FORMAT

SERVICE_ALIASES = {"rrs_pfr": "rrs"}


@dataclass(frozen=True)
class Structure:
    """A key that holds a list or a mapping of its own kind."""

    shape: Literal[
        "rows", "names", "blocks", "mw_by_service", "curve_by_service", "factor_by_name", "price_by_name"
    ]
    means: str


@dataclass(frozen=True)
class Section:
    """One mapping of the file, by the keys that it takes."""

    keys: Mapping[str, "Field | Structure | Section"] = field(default_factory=dict)
    required: tuple[str, ...] = ()


_REQUIRED_IN = {
    "costs.": ("commercial_operations_date",),
    "costs.quick_start.": ("start_om", "start_fuel"),
    "soc.": ("mwh", "min_mwh", "max_mwh"),
}


def _nested(fields: Mapping[str, Field], prefix: str = "") -> dict[str, Field | Structure | Section]:
    keys: dict[str, Field | Structure | Section] = {}
    for name in fields:
        key, dot, _ = name.removeprefix(prefix).partition(".")
        if name.startswith(prefix) and key not in keys:
            inner = f"{prefix}{key}."
            keys[key] = Section(_nested(fields, inner), _REQUIRED_IN.get(inner, ())) if dot else fields[name]
    return keys


RESOURCE = Section(
    {
        **_nested(RESOURCE_FIELDS),
        "contract_constraints": Structure("names", "The constraints that it is contracted for"),
        "as_capability": Structure("mw_by_service", "The most of each service that it can hold"),
        "qse_as_capability": Structure("mw_by_service", "The same, for the configuration of `qse_hsl`"),
        "as_offers": Structure(
            "blocks", "Service offers; a block's MW are shared by the services that it prices"
        ),
    },
    required=("name", "hsl", "lsl", "output"),
)
DEPLOYMENT = Section(_nested(DEPLOYMENT_FIELDS), required=("kind", "mw"))
CONSTRAINT = Section(
    {
        **_nested(CONSTRAINT_FIELDS),
        "shift_factors": Structure(
            "factor_by_name", "Flow for each MW that a resource injects; 0 if left out"
        ),
    },
    required=("name", "competitive", "limit_mw", "flow_mw", "max_shadow_price", "shift_factors"),
)
CASE = Section(
    {
        "format": Field("format", "number", "The version of this format", least=FORMAT, most=FORMAT),
        "time": Field("time", "time", "The SCED timestamp"),
        **_nested(CASE_FIELDS),
        "demand_curves": Structure("curve_by_service", "What each service is worth; ends at its last point"),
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
