"""Every field of a case. The loader, the readers, the schema and the formula checker all use this table.

A nested key has a dotted name. A number that is not given is NaN, and the rules say what replaces it.
"""

from dataclasses import dataclass
from typing import Literal

FieldType = Literal["number", "flag", "text", "curve", "date", "time"]
KEPT_HOURS_AFTER_RECALL = 24  # a recalled deployment from a table stays in the cases this long


@dataclass(frozen=True)
class Field:
    name: str
    type: FieldType
    means: str
    unit: str = ""
    default: str = ""
    choices: tuple[str, ...] = ()
    least: float | None = None
    most: float | None = None


# A row may have any number of these, with names that the case chooses.
INPUTS_PREFIX = "inputs."  # kept as written, since only the rules know an input's type and unit
FACTORS_PREFIX = "shift_factors."
NAMED_PREFIXES = (INPUTS_PREFIX, FACTORS_PREFIX)


def named_field(name: str) -> Field:
    """Makes the field for a column such as `inputs.fuel_cost` or `shift_factors.WEST_EXPORT`."""
    if not name.startswith(NAMED_PREFIXES):
        raise KeyError(name)
    return Field(name, "text" if name.startswith(INPUTS_PREFIX) else "number", "")


def _by_name(*fields: Field) -> dict[str, Field]:
    return {field.name: field for field in fields}


def _percent(name: str, means: str) -> Field:
    return Field(name, "number", f"{means}, 0 to 100", least=0, most=100)


KINDS = ("generator", "esr", "clr", "load")
TECHNOLOGIES = (
    "nuclear",
    "hydro",
    "wind",
    "solar",
    "qf",
    "coal",
    "combined_cycle",
    "gas_steam",
    "combustion_turbine",
    "other",
)

CASE_FIELDS = _by_name(
    Field("gtbd_mw", "number", "Generation To Be Dispatched, not counting CLR consumption", "MW"),
    Field("eea_level", "number", "Energy Emergency Alert level, 0 to 3", least=0, most=3),
    Field("hold_unknown_statuses", "flag", "Hold a resource of unknown status at its Base Point"),
    Field("reserves.rtorpa", "number", "The reserve adder, as published", "$/MWh", least=0),
    Field("reserves.rtolcap", "number", "On-line reserves", "MW"),
    Field("reserves.rtoffcap", "number", "Off-line reserves", "MW"),
    Field("reserves.mu", "number", "Mean of the reserve error, including its shift", "MW"),
    Field("reserves.sigma", "number", "Standard deviation of the reserve error", "MW", least=0),
    Field("fuel.fip", "number", "Fuel Index Price", "$/MMBtu"),
    Field("fuel.fop", "number", "Fuel Oil Price", "$/MMBtu"),
)

# What ERCOT publishes about each run. Only an observation can read these, as `published.NAME`.
PUBLISHED_FIELDS = _by_name(
    Field("system_lambda", "number", "System Lambda, in NP6-323-CD", "$/MWh"),
    Field("reserve_adder", "number", "RTORPA, in NP6-323-CD before RTC+B", "$/MWh"),
    Field("adder", "number", "The energy adder: RTRDPA or RTORDPA, in NP6-323-CD", "$/MWh"),
    Field("service_adder", "number", "Each service's adder, in NP6-323-CD", "$/MWh"),
    Field("mcpc", "number", "Each service's MCPC, in NP6-332-CD", "$/MWh"),
    Field("ruc_mw", "number", "The RUC capacity that was relaxed: RTRRUC, in NP6-323-CD", "MW"),
    Field("rmr_mw", "number", "The RMR capacity that was relaxed: RTRRMR, in NP6-323-CD", "MW"),
)
PUBLISHED_BY_SERVICE = ("service_adder", "mcpc")

AS_MW_PREFIX = "as_mw."
_SERVICE_TITLES = {
    "regup": "Reg-Up",
    "regdn": "Reg-Down",
    "rrs": "RRS, apart from the next two",
    "rrs_ffr": "RRS by Fast Frequency Response",
    "rrs_ufr": "RRS by under-frequency relay",
    "ecrs": "ECRS",
    "nonspin": "Non-Spin",
}

RESOURCE_FIELDS = _by_name(
    Field("name", "text", "The resource's name, unique in the case"),
    Field("kind", "text", "Its type; a `load` provides services only", default="generator", choices=KINDS),
    Field("status", "text", "Telemetered status, in upper case; the rulesets list them", default="ON"),
    Field("technology", "text", "Decides the Mitigated Offer Floor", default="other", choices=TECHNOLOGIES),
    Field("hsl", "number", "High Sustained Limit", "MW"),
    Field("lsl", "number", "Low Sustained Limit", "MW"),
    Field("output", "number", "Telemetered MW: signed for an ESR, consumption for a load", "MW"),
    Field("offer", "curve", "Energy offer, or a CLR's bid", "$/MWh"),
    Field("hasl", "number", "HSL net of reserves", "MW"),
    Field("lasl", "number", "LSL net of reserves", "MW"),
    Field("ramp_up", "number", "Ramp rate up", "MW/min", least=0),
    Field("ramp_down", "number", "Ramp rate down", "MW/min", least=0),
    Field("hdl", "number", "High Dispatch Limit, as published", "MW"),
    Field("ldl", "number", "Low Dispatch Limit, as published", "MW"),
    Field("base_point", "number", "Base Point, as published", "MW"),
    *(
        Field(AS_MW_PREFIX + name, "number", f"Responsibility or award, as published: {title}", "MW", least=0)
        for name, title in _SERVICE_TITLES.items()
    ),
    Field("ruc_opt_out", "flag", "Its QSE opted out of RUC Settlement"),
    Field("rmr", "flag", "It is a Reliability Must-Run unit"),
    Field("qse_hsl", "number", "COP HSL of the configuration that RUC moved a train up from", "MW", least=0),
    Field("deployed_for", "text", "The service that an off-line unit was brought on line for"),
    Field(
        "contract",
        "text",
        "Why it is contracted under 6.5.1.1(4)",
        choices=("capacity_insufficiency", "transmission"),
    ),
    Field("contract_moc", "number", "A contracted or RMR unit's offer cap, from the Market Notice", "$/MWh"),
    Field("mitigated", "flag", "It failed the competitiveness test"),
    Field("moc", "curve", "Mitigated Offer Cap", "$/MWh"),
    Field("offer_is_proxy", "flag", "The offer is a proxy that ERCOT made, and not the QSE's"),
    Field("costs.commercial_operations_date", "date", "Decides the generic heat rate"),
    Field("costs.heat_rate", "curve", "Verifiable incremental heat rate", "MMBtu/MWh"),
    Field("costs.om", "number", "Variable operations and maintenance cost", "$/MWh"),
    Field("costs.fuel_adder", "number", "What it pays for fuel above the index", "$/MMBtu"),
    _percent("costs.gas_pct", "Share of gas in its fuel"),
    _percent("costs.oil_pct", "Share of oil in its fuel"),
    _percent("costs.solid_pct", "Share of solid fuel in its fuel"),
    _percent("costs.capacity_factor_pct", "Its capacity factor over the last 12 months"),
    Field("costs.wafp", "number", "Weighted Average Fuel Price", "$/MMBtu"),
    Field(
        "costs.wafp_basis",
        "text",
        "What the WAFP is based on",
        default="purchases",
        choices=("purchases", "contract", "combined"),
    ),
    _percent("costs.wafp_purchased_pct", "Share of the hour's fuel that the purchases cover"),
    Field("costs.quick_start.start_om", "number", "O&M cost of one start", "$", least=0),
    Field("costs.quick_start.start_fuel", "number", "Fuel for one start", "MMBtu", least=0),
    Field("costs.quick_start.run_hours", "number", "Expected run after a start", "h", least=0),
    Field(
        "costs.quick_start.heat_rate_gap",
        "number",
        "Average heat rate minus incremental heat rate, at the middle of its range",
        "MMBtu/MWh",
    ),
    Field("soc.mwh", "number", "State of charge", "MWh"),
    Field("soc.min_mwh", "number", "Minimum state of charge", "MWh"),
    Field("soc.max_mwh", "number", "Maximum state of charge", "MWh"),
    Field("soc.charge_efficiency", "number", "Share of charging energy that is stored", least=0, most=1),
)

DEPLOYMENT_FIELDS = _by_name(
    Field("kind", "text", "The name of a category in some ruleset"),
    Field("mw", "number", "The MW that ERCOT directed", "MW", least=0),
    Field("start", "time", "When it began; without one it is fully ramped"),
    Field("recall", "time", "When it was recalled"),
    Field(
        "highest_eea_level",
        "number",
        "The highest EEA level from its start to its recall. For firm Load shed, a table works it out",
        least=0,
        most=3,
    ),
    Field("service", "text", "A Load Resource's service", default="rrs", choices=("rrs", "ecrs", "nonspin")),
    Field("unrestored_mw", "number", "Telemetered MW not yet restored after recall", "MW", least=0),
    Field("contracted_mw", "number", "An upper limit on `mw`", "MW", least=0),
    Field("tie", "text", "The name of the DC Tie"),
    Field(
        "reason",
        "text",
        "Why ERCOT directed a DC Tie, or shed Load other than system-wide",
        choices=("transmission_emergency", "local_transmission", "neighbor_emergency"),
    ),
    Field("advisory_limit_mw", "number", "The higher of the tie's 0600 and later advisory limits", "MW"),
    Field("scheduled_mw", "number", "The MW that remained scheduled on the tie", "MW", least=0),
    Field("plan", "text", "The plan that Load was shed under; the rulesets define them"),
    Field("node", "text", "Its location, given as the name of a resource at the same node"),
    Field("published", "flag", "ERCOT published these MW, already ramped and found eligible"),
)

# Above this `factor_error`, a constraint's shift factors count as poorly known.
LARGEST_TRUSTED_FACTOR_ERROR = 0.005

CONSTRAINT_FIELDS = _by_name(
    Field("name", "text", "The constraint's name, unique in the case"),
    Field("competitive", "flag", "It is a Competitive Constraint"),
    Field("limit_mw", "number", "The limit on its flow", "MW"),
    Field("flow_mw", "number", "The flow with every resource at its `output`", "MW"),
    Field("max_shadow_price", "number", "The price at which SCED may violate it", "$/MWh", least=0),
    Field("previous_shadow_price", "number", "Its shadow price in the previous SCED run", "$/MWh", least=0),
    Field("factor_error", "number", "The likely error in its shift factors, where they were fitted", least=0),
)
