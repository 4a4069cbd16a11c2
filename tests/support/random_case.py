"""Seeded synthetic cases that use every key of the case format."""

import random
from datetime import datetime, timedelta

EARLY_TIMES = ["2016-08-01", "2018-01-15", "2019-08-01", "2020-06-01"]
TIMES = [
    "2020-09-01",
    "2021-02-16",
    "2021-08-01",
    "2022-08-01",
    "2024-01-15",
    "2025-03-01",
    *["2026-02-01", "2026-08-12", "2027-05-01"] * 2,
]
STATUSES = (
    ["ON"] * 12
    + ["ONRUC"] * 3
    + ["ONTEST", "ONHOLD", "STARTUP", "SHUTDOWN", "OFF", "OFFNS", "OFFQS", "ONSC", "OUT", "DRRS", "ONOS"]
)
TECHNOLOGIES = ["nuclear", "hydro", "wind", "solar", "coal", "combined_cycle", "other"]
SERVICES = ["regup", "regdn", "rrs", "ecrs", "nonspin", "drrs"]
PRODUCTS = [*SERVICES, "rrs_ffr", "rrs_ufr"]
REASONS = ["transmission_emergency", "local_transmission", "neighbor_emergency"]
KINDS = [
    "load_resource",
    "load_resource",
    "ers",
    "dc_tie_import",
    "dc_tie_export",
    "blt_import",
    "blt_export",
    "firm_load_shed",
    "dc_tie_import_curtailment",
    "dc_tie_export_curtailment",
    "tdsp_load_management",
    "voltage_reduction",
    "vecl",
    "precontingency_load_shed",
    "contracted_demand_response",
    "contracted_sog",
]


def random_case(seed, time=None):
    draw = random.Random(seed)
    now = datetime.fromisoformat(time or draw.choice(TIMES)) + timedelta(hours=15)
    resources = [_resource(draw, f"R{index}") for index in range(draw.randint(3, 9))]
    resources.append({"name": "FLEET", "hsl": 2000, "lsl": 0, "output": 900, "offer": _curve(draw, 0, 2000)})
    supplied = sum(
        each["output"] for each in resources if each.get("kind", "generator") in ("generator", "esr")
    )
    case = {
        "format": 1,
        "time": now.isoformat(),
        "gtbd_mw": round(supplied * draw.uniform(0.5, 1.5), 2),
        "eea_level": draw.choice([0, 0, 1, 3]),
        "fuel": {"fip": round(draw.uniform(2, 6), 2), "fop": 15},
        "resources": resources,
        "deployments": [_deployment(draw, now) for _ in range(draw.randint(0, 4))],
        "constraints": [
            _constraint(draw, f"C{index}", resources) for index in range(draw.choice([0, 0, 1, 3]))
        ],
    }
    if draw.random() < 0.7:
        bought = draw.sample(SERVICES, draw.randint(1, 6))
        case["demand_curves"] = {name: _demand(draw) for name in bought}
    if draw.random() < 0.5:
        ordc = {"rtolcap": draw.uniform(1500, 8000), "rtoffcap": 900, "mu": 800, "sigma": 1200}
        case["reserves"] = draw.choice([ordc, ordc, {"rtorpa": draw.uniform(0, 6000)}])
    _add_later_keys(draw, case)
    return case


def random_pocket(seed):
    """A case with an overloaded line that a mitigated RMR unit and a Provisional CLR relieve."""
    case, draw = random_case(seed, "2026-10-01"), random.Random(seed)
    dear = {"hsl": 400, "lsl": 0, "offer": [[0, 4900]]}
    case["resources"] += [
        {"name": "RMR", "rmr": True, "mitigated": True, "moc": [[0, 1500]], "output": 0, **dear},
        {"name": "CLR", "kind": "clr", "inputs": {"provisional_clr": True}, "output": 400, **dear},
    ]
    line = _constraint(draw, "POCKET", case["resources"]) | {
        "competitive": False,
        "flow_mw": draw.uniform(500, 900),
    }
    line["shift_factors"] |= {"FLEET": 0, "RMR": -draw.uniform(0.05, 0.8), "CLR": -draw.uniform(0.01, 0.8)}
    case["constraints"].append(line | {"previous_shadow_price": line["max_shadow_price"]})
    return case


def _add_later_keys(draw, case):
    """What the revisions of 2026 and the Emergency Pricing Program read."""
    switches = {"emergency_pricing": 0.1, "low_offer_cap": 0.05, "aan_moved_outage": 0.3}
    case["inputs"] = {name: draw.random() < share for name, share in switches.items()}
    for constraint in case["constraints"]:
        constraint["previous_shadow_price"] = constraint["max_shadow_price"] * draw.choice([0.5, 0.95, 1])
    lines = [each["name"] for each in case["constraints"]]
    for each in case["resources"]:
        each["inputs"] = {"switched_by_ruc": draw.random() < 0.5, "provisional_clr": draw.random() < 0.8}
        if "costs" in each and draw.random() < 0.7:
            each["costs"]["capacity_factor_pct"] = draw.choice([0, 3, 5, 15, 25, 40, 80])
        if ("costs" in each or "moc" in each) and "contract" not in each and draw.random() < 0.4:
            each["rmr"] = True
            each |= draw.choice([{}, {"contract_moc": 130}, {"contract_constraints": lines} if lines else {}])


def _curve(draw, low, high, least=-120, step=60):
    price, points = draw.uniform(least, 60), []
    for mw in sorted(draw.sample(range(low, high), draw.randint(2, 4))):
        points.append([mw, round(price, 2)])
        price += draw.uniform(1, step) * draw.choice([1, 1, 1, 12])
    return points


def _demand(draw):
    peak = draw.choice([80, 900, 7051])
    return [[0, peak], [draw.randint(5, 40), peak * 0.9], [draw.randint(50, 200), draw.randint(0, 40)]]


def _resource(draw, name):
    kind = draw.choice(["generator"] * 6 + ["esr", "esr", "clr", "load"])
    hsl = draw.randint(60, 400)
    lsl = -hsl if kind == "esr" else draw.randint(0, hsl // 2)
    output = round(draw.uniform(lsl * 0.8 if lsl > 0 else lsl, hsl), 2)
    each = {
        "name": name,
        "kind": kind,
        "status": draw.choice(STATUSES),
        "hsl": hsl,
        "lsl": lsl,
        "output": output,
    }
    chance = {
        "ramp_up": (0.6, round(draw.uniform(0.2, 8), 2)),
        "ramp_down": (0.6, round(draw.uniform(0.2, 8), 2)),
        "hasl": (0.3, hsl - 10),
        "lasl": (0.3, lsl + 10),
        "hdl": (0.2, min(output + 20, hsl)),
        "ldl": (0.2, max(output - 20, lsl)),
        "base_point": (0.15, min(output + 20, hsl)),
    }
    if kind != "load":
        each["offer"] = _curve(draw, lsl, hsl)
        each |= {key: value for key, (share, value) in chance.items() if draw.random() < share}
    if kind == "clr":
        each["offer"] = [[mw, 700 - price] for mw, price in each["offer"]]
    if kind == "esr":
        each["mitigated"] = draw.random() < 0.3
        each["soc"] = {"mwh": draw.choice([11, 30, 195]), "min_mwh": 10, "max_mwh": 200}
    if kind == "generator":
        each |= _generator_facts(draw, hsl)
    offered = draw.sample(PRODUCTS, draw.randint(0, 5))
    each["as_capability"] = {product: draw.randint(5, 80) for product in offered}
    if offered:
        each["as_offers"] = [
            {"mw": draw.randint(10, 90), **{p: round(draw.uniform(1, 40), 2) for p in offered}}
        ]
    return each


def _generator_facts(draw, hsl):
    facts = {"technology": draw.choice(TECHNOLOGIES)}
    chance = [
        (0.15, {"ruc_opt_out": True}),
        (0.08, {"rmr": True}),
        (0.15, {"deployed_for": draw.choice(["nonspin", "drrs"])}),
        (0.3, {"qse_hsl": hsl // 3, "qse_as_capability": {"rrs": 5, "regup": 4}}),
        (0.06, {"contract": "capacity_insufficiency", "mitigated": True}),
        (0.06, {"contract": "transmission", "contract_moc": draw.choice([90, 2500]), "mitigated": True}),
        (0.15, {"mitigated": True, "moc": _curve(draw, 0, hsl, least=10, step=10)}),
        (0.25, {"mitigated": True, "costs": _costs(draw, hsl), "offer_is_proxy": draw.random() < 0.4}),
    ]
    for share, more in chance:
        if draw.random() < share and not ("contract" in facts and "contract" in more):
            facts |= more
    return facts


def _costs(draw, hsl):
    costs = {"commercial_operations_date": draw.choice(["2004-01-01", "2004-01-02"])}
    if draw.random() < 0.7:
        costs |= {
            "heat_rate": [[0, 8], [hsl, 16]],
            "om": 4,
            "oil_pct": draw.choice([0, 20]),
            "solid_pct": draw.choice([0, 30]),
        }
    if draw.random() < 0.5:
        basis = draw.choice(["purchases", "contract", "combined"])
        costs |= {
            "wafp": draw.uniform(3, 12),
            "wafp_basis": basis,
            "wafp_purchased_pct": draw.choice([5, 10, 60]),
        }
    return costs


def _deployment(draw, now):
    kind = draw.choice(KINDS)
    each = {"kind": kind, "mw": draw.choice([draw.randint(10, 300)] * 4 + [1400])}
    began = draw.choice([-5, 4, 20, 90, 400])
    if draw.random() < 0.6:
        each["start"] = (now - timedelta(minutes=began)).isoformat()
    if draw.random() < 0.35:
        each["recall"] = (now - timedelta(minutes=began - draw.choice([4, 20, 70]))).isoformat()
    if draw.random() < 0.15:
        each["contracted_mw"] = 80
    if kind == "load_resource":
        each |= {"service": draw.choice(["rrs", "ecrs", "nonspin"]), "unrestored_mw": draw.choice([0, 8])}
    if kind.startswith("dc_tie"):
        each |= {"tie": draw.choice(["DC_E", "DC_N"]), "reason": draw.choice(REASONS)}
    if kind.endswith("curtailment"):
        each |= {"advisory_limit_mw": 1500 if each["tie"] == "DC_E" else 220, "scheduled_mw": 100}
    return each


def _constraint(draw, name, resources):
    factors = {
        each["name"]: round(draw.uniform(-0.8, 0.8), 3) for each in resources if each.get("kind") != "load"
    }
    return {
        "name": name,
        "competitive": draw.random() < 0.5,
        "limit_mw": 500,
        "flow_mw": round(draw.uniform(400, 560), 1),
        "max_shadow_price": draw.choice([2800, 3500, 5251]),
        "shift_factors": factors,
    }
