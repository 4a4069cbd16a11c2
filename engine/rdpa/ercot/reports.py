"""The reports and tables that we read, with every spelling of their columns."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from rdpa.common.fields import DEPLOYMENT_FIELDS, RESOURCE_FIELDS

SERVICE_SPELLINGS = {
    "regup": ("regup", "urs"),
    "regdn": ("regdn", "regdown", "drs"),
    "rrs": ("rrspfr", "rrspf", "rrs"),
    "rrs_ffr": ("rrsffr", "rrsff"),
    "rrs_ufr": ("rrsufr", "rrsuf"),
    "ecrs": ("ecrs",),
    "nonspin": ("nspin", "nonspin", "ns"),
}


def key_of(header: str) -> str:
    """A header without the case, spaces and punctuation in which the spellings differ."""
    return re.sub(r"[^a-z0-9]", "", header.casefold())


@dataclass(frozen=True, eq=False)
class Report:
    """A layout. Each column lists its spellings, the preferred first; `#` stands for a point's number."""

    id: str
    title: str
    found_at: str
    texts: Mapping[str, str]
    numbers: Mapping[str, str]
    # Each need is met by any one of its columns, and is named as ERCOT spells it.
    needs: Mapping[str, str]
    marks: str
    # Patterns of keys: its columns that we do not read, and those that only its look-alikes have.
    unread: str = ""
    never: str = ""
    # Where a look-alike has the very same columns: the pattern of each one's keyed values in this report.
    holds: Mapping[str, str] = field(default_factory=dict)
    since: date = date.min  # its first operating day

    @property
    def name(self) -> str:
        return self.title.partition(" ")[0]


def _by_service(column: str, *patterns: str) -> dict[str, str]:
    return {
        column.format(service): " ".join(pattern.format(each) for pattern in patterns for each in spellings)
        for service, spellings in SERVICE_SPELLINGS.items()
    }


def _points(curve: str, *prefixes: str) -> dict[str, str]:
    return {f"{curve}.{part}#": " ".join(f"{p}{part}#" for p in prefixes) for part in ("mw", "price")}


def _product(number: str) -> str:
    return f"Get data product {number} from ercot.com."


_OWN = "See docs/ercot-files.md for its columns."
_DISCLOSURE = _product("NP3-965-ER (60-Day SCED Disclosure)")
RTC_B_BEGAN = date(2025, 12, 5)
_UNREAD_OF_RESOURCES = r"qse(name)?|dme(name)?|as(resp|award|reg|rrs|nsrs|ecrs).*|ancillaryservice.*"
_FLAG = {"repeated": "repeatedhourflag repeathourflag dstflag repeatedhour"}
_STAMP = {"stamp": "scedtimestamputc scedtimestamp scedtimestamplocal scedtime time timestamp", **_FLAG}
_HOUR = {
    "stamp": "intervalstartutc intervalstart intervalstartlocal",
    "date": "deliverydate",
    "hour": "hourending deliveryhour",
    **_FLAG,
}
_RESOURCE = {**_STAMP, "name": "resourcename", "status": "telemeteredresourcestatus telresstatus"}
_LIMITS = {
    **{limit: limit for limit in ("hdl", "ldl", "hasl", "lasl")},
    "base_point": "basepoint",
    "ramp_up": "ramprateup normalramprateup",
    "ramp_down": "rampratedown normalrampratedown",
    **_by_service("can.{}", "ascapability{}", "ascap{}"),
}
_NEEDS_STAMP = {"SCED Time Stamp": "stamp"}
_NEEDS_RESOURCE = {**_NEEDS_STAMP, "Resource Name": "name", "Telemetered Resource Status": "status"}

RESOURCES = Report(
    "resources",
    "60d_SCED_Gen_Resource_Data or 60d_ESR_Data_in_SCED",
    _DISCLOSURE,
    {**_RESOURCE, "type": "resourcetype", "offer": "sced1offercurve", "moc": "sced2offercurve"},
    {
        **_LIMITS,
        "hsl": "hsl",
        "lsl": "lsl",
        "output": "telemeterednetoutput",
        "soc.mwh": "stateofcharge soc",
        "soc.min_mwh": "minimumsoc minsoc",
        "soc.max_mwh": "maximumsoc maxsoc",
        **_points("offer", "sced1curve"),
        **_points("moc", "sced2curve"),
    },
    {
        **_NEEDS_RESOURCE,
        **{limit.upper(): limit for limit in ("hsl", "lsl", "hdl", "ldl")},
        "Base Point": "base_point",
        "Telemetered Net Output": "output",
        "SCED1 Curve-MW1": "offer offer.mw1",
    },
    "output offer offer.mw1",
    unread=rf"{_UNREAD_OF_RESOURCES}|outputschedule|bidtype|startup.*|mingencost|.*tpo.*|proxyextension",
)
LOADS = Report(
    "loads",
    "60d_Load_Resource_Data_in_SCED",
    _DISCLOSURE,
    {**_RESOURCE, "offer": "scedbidtobuycurve scedbidcurve"},
    {
        **_LIMITS,
        "hsl": "maxpowerconsumption",
        "lsl": "lowpowerconsumption",
        "output": "realpowerconsumption",
        **_points("offer", "scedbidtobuycurve", "scedbidcurve"),
        **_by_service("self.{}", "selfprovided{}", "self{}"),
    },
    {
        **_NEEDS_RESOURCE,
        "Max Power Consumption": "hsl",
        "Low Power Consumption": "lsl",
        "Real Power Consumption": "output",
    },
    "hsl output",
    unread=_UNREAD_OF_RESOURCES,
)
OFFERS = Report(
    "offers",
    "60d_SCED_Resource_AS_OFFERS",
    _DISCLOSURE,
    {**_STAMP, "name": "resourcename", "type": "offertype curvetype", **_by_service("{}", "{}offercurve")},
    {"mw#": "quantitymw#", **_by_service("{}.price#", "price#{}")},
    {
        **_NEEDS_STAMP,
        "Resource Name": "name",
        "QUANTITY_MW1": "mw1 regup",
        "PRICE1_REGUP": "regup.price1 regup",
    },
    "regup regup.price1 regdn.price1",
    never=r"50xfip|fipx50|rtmcpc|sasmid|multihourblock.*",
    since=RTC_B_BEGAN,
)
DEMAND = Report(
    "demand",
    "NP4-212-CD (Ancillary Service demand curves)",
    _product("NP4-212-CD"),
    {
        **_HOUR,
        "service": "astype",
        "posted": "publishtimeutc publishtime publishtimelocal posteddatetime postdatetime",
    },
    {"point": "demandcurvepoint", "mw": "quantity", "price": "price"},
    {
        "DeliveryDate": "stamp date",
        "HourEnding": "stamp hour",
        "ASType": "service",
        "DemandCurvePoint": "point",
        "Quantity": "mw",
        "Price": "price",
    },
    "point",
    never=r".?ruc(time|id).*",
    since=RTC_B_BEGAN,
)
ADDERS = Report(
    "adders",
    "NP6-323-CD (price adders by SCED run)",
    _product("NP6-323-CD (or NP6-792-ER, for a year)"),
    _STAMP,
    {
        "lambda": "cappedsystemlambda systemlambda systemlamda cappedsystemlamda",
        "adder.energy": "rtrdpa rtordpa",
        "adder.regup": "rtrdparus",
        "adder.regdn": "rtrdpards",
        "adder.rrs": "rtrdparrs",
        "adder.ecrs": "rtrdpaecrs",
        "adder.nonspin": "rtrdpanss",
        "rtorpa": "rtorpa",
        "ruc": "rtrruc",
        "rmr": "rtrrmr",
        "deployed.load_resource": "rtdnclr",
        "deployed.ers": "rtders",
        "deployed.dc_tie_import": "rtdctieimport",
        "deployed.dc_tie_export": "rtdctieexport",
        "deployed.blt_import": "rtbltimport",
        "deployed.blt_export": "rtbltexport",
        "rtdll": "rtdll",
    },
    {**_NEEDS_STAMP, "SystemLambda": "lambda", "RTRDPA": "adder.energy rtorpa"},
    "adder.energy rtorpa",
    unread=r"batchid|prc|uncappedsystemlamb?da|rt(off|ol|bp|clr|nclr|cst|ruccst).*",
    never=r"rtdtimestamp.*|meter(name|lmp)",
)
QUARTER_ADDERS = Report(
    "quarter_adders",
    "NP6-324-CD (15-minute price adders)",
    _product("NP6-324-CD"),
    {**_HOUR, "quarter": "deliveryinterval"},
    {
        "adder.energy": "rtrdpa rtrdp",
        "adder.regup": "rtrdpru",
        "adder.regdn": "rtrdprd",
        "adder.rrs": "rtrdprrs",
        "adder.ecrs": "rtrdpecrs",
        "adder.nonspin": "rtrdpns",
    },
    {
        "DeliveryDate": "stamp date",
        "DeliveryHour": "stamp hour",
        "DeliveryInterval": "stamp quarter",
        "RTRDPA": "adder.energy",
    },
    "adder.energy",
    unread=r"rtrsvp.*",
    never=r".*hcap.*|rtsystemlambda.*",
)
MCPCS = Report(
    "mcpcs",
    "NP6-332-CD (MCPCs by SCED run)",
    _product("NP6-332-CD"),
    {**_STAMP, "service": "astype"},
    {"mcpc": "cappedmcpc mcpc"},
    {**_NEEDS_STAMP, "ASType": "service", "MCPC": "mcpc"},
    "mcpc",
    unread=r"uncappedmcpc",
    never=r"rtdtimestamp.*|delivery(hour|int.*)|.*(original|corrected)",
    since=RTC_B_BEGAN,
)
CONSTRAINTS = Report(
    "constraints",
    "NP6-86-CD (binding constraints)",
    _product("NP6-86-CD"),
    {**_STAMP, "name": "constraintname", "contingency": "contingencyname", "test": "cctstatus"},
    {"shadow_price": "shadowprice", "max_shadow_price": "maxshadowprice", "limit": "limit", "flow": "value"},
    {
        **_NEEDS_STAMP,
        "ConstraintName": "name",
        "ShadowPrice": "shadow_price",
        "MaxShadowPrice": "max_shadow_price",
        "Limit": "limit",
        "Value": "flow",
        "CCTStatus": "test",
    },
    "shadow_price",
    unread=r"constraintid|limitingfacility|violatedmw|(from|to)station(kv)?",
    never=r".?ruc(time|id).*|.*(original|corrected)",
)
LMPS = Report(
    "lmps",
    "NP6-788-CD (LMPs by settlement point)",
    _product("NP6-788-CD"),
    {
        **_STAMP,
        "name": "settlementpoint settlementpointname location",
        "market": "market",
        "place": "locationtype",
    },
    {"lmp": "lmp"},
    {**_NEEDS_STAMP, "SettlementPoint": "name", "LMP": "lmp"},
    "lmp",
    unread=r"settlementpointtype|uncappedlmp",
    never=r"rtdtimestamp.*|electricalbus|busname|meter(name|lmp)|.*(original|corrected)",
    holds={"market": r"(realtimesced)?", "place": r"(?!electricalbus).*"},
)
_MAPPING = _product("NP4-160-SG (Settlement Points List and Electrical Buses Mapping)")
UNIT_NODES = Report(
    "unit_nodes",
    "NP4-160-SG (Resource_Node_to_Unit)",
    _MAPPING,
    {"node": "resourcenode", "substation": "unitsubstation", "unit": "unitname"},
    {},
    {"RESOURCE_NODE": "node", "UNIT_SUBSTATION": "substation", "UNIT_NAME": "unit"},
    "substation",
    unread=r"publishdate",
)
TRAIN_NODES = Report(
    "train_nodes",
    "NP4-160-SG (CCP_Resource_Names)",
    _MAPPING,
    {"train": "ccpname", "node": "logicalreourcenodename logicalresourcenodename"},
    {},
    {"CCP_NAME": "train", "LOGICALREOURCENODENAME": "node"},
    "train",
    unread=r"publishdate",
)
SHIFT_FACTORS = Report(
    "shift_factors",
    "a table of shift factors",
    _OWN,
    {
        **_STAMP,
        "constraint": "constraint constraintname",
        "contingency": "contingency contingencyname",
        "name": "resource resourcename name",
        "through": "through",
    },
    {"factor": "shiftfactor factor"},
    {"constraint": "constraint", "resource": "name", "shift_factor": "factor"},
    "factor",
)

# The disclosure gives these itself, so a table of facts may not.
_DISCLOSED = {"kind", "status", "offer", *RESOURCES.numbers}
_FACTS = {
    **{
        name: f"{key_of(name)} {key_of(name.split('.')[-1])}"
        for name in RESOURCE_FIELDS
        if name not in _DISCLOSED
    },
    "contract_constraints": "contractconstraints",
    "node": "node",
    **_by_service("qse_as_capability.{}", "qseascapability{}"),
    "qse_as_capability.drrs": "qseascapabilitydrrs",
}
FACTS = Report(
    "facts",
    "a table of resource facts",
    _OWN,
    {**_FACTS, "name": "name resourcename resource", "start": "start starttime", "end": "end endtime"},
    {},
    {"name": "name"},
    " ".join(name for name in _FACTS if name != "name"),
)
DEPLOYMENTS = Report(
    "deployments",
    "a table of deployments",
    _OWN,
    {
        **{name: key_of(name) for name in DEPLOYMENT_FIELDS},
        "start": "start starttime",
        "recall": "recall recalltime end endtime",
        "eea_level": "eealevel eea",
    },
    {},
    {"kind": "kind eea_level", "mw": "mw eea_level"},
    "kind eea_level",
)
FUEL = Report(
    "fuel",
    "a table of fuel prices",
    _OWN,
    {"date": "date deliverydate", "fuel.fip": "fip fuelfip", "fuel.fop": "fop fuelfop"},
    {},
    {"fip": "fuel.fip"},
    "fuel.fip",
)

OWN_TABLES = (DEPLOYMENTS, FACTS, FUEL)
BY_RUN = (RESOURCES, LOADS, OFFERS, ADDERS, MCPCS, CONSTRAINTS, LMPS, SHIFT_FACTORS)
# Every posting of these is kept, and the one that counts depends on the time.
BY_POSTING = (DEMAND, UNIT_NODES, TRAIN_NODES)
REPORTS = {report.id: report for report in (*BY_RUN, *BY_POSTING, QUARTER_ADDERS, *OWN_TABLES)}
