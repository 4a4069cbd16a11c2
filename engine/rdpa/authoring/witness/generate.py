"""Random candidates. This file knows the case format; words and thresholds come from the rules compared."""

from collections.abc import Mapping

from rdpa.authoring.witness.candidate import FLEET, TIMES, Candidate, CandidateRow
from rdpa.authoring.witness.random_values import RandomValues
from rdpa.case.layout import RESOURCE
from rdpa.common.fields import CASE_FIELDS, DEPLOYMENT_FIELDS, INPUTS_PREFIX, KINDS, RESOURCE_FIELDS, Field

ALWAYS_SET = (*RESOURCE.required, "kind", "offer")
_WITHIN_LIMITS = ("hasl", "lasl", "hdl", "ldl", "base_point", "qse_hsl")
_ORDC = ("reserves.rtolcap", "reserves.rtoffcap", "reserves.mu", "reserves.sigma")
_FACTORS = (-0.5, -0.5, -0.5, -0.2, 0.5)
_CAP_KEYS = ("contract", "moc", "costs.")
# For each prefix of a key, the kinds of resource that may have it.
_ONLY_FOR = {"soc.": ("esr",), "qse_": ("generator",), "costs.": ("generator",), "offer": KINDS[:3]}


def random_candidate(rng: RandomValues) -> Candidate:
    services = _services(rng)
    lines = [f"LINE_{number}" for number in range(1, rng.pick((0, 1, 1, 2)) + 1)]
    units = [
        _resource(rng, f"UNIT_{number}", services, lines)
        for number in range(1, rng.pick((1, 1, 2, 2, 4)) + 1)
    ]
    demand = {rng.hints.services[service]: _demand_curve(rng) for service in services}
    gtbd = rng.pick((FLEET["output"],) * 7 + (500, 9500, FLEET["hsl"] + rng.amount("MW")))
    candidate = {
        "gtbd_mw": gtbd,
        "eea_level": rng.pick((0, 0, 1, 2, 3, 3)),
        **_system_keys(rng),
        **_case_inputs(rng),
        "demand_curves": demand,
        "resources": [random_fleet(rng, services), *units],
        "deployments": [_deployment(rng, lines) for _ in range(rng.pick((0, 1, 1, 1, 2, 3)))],
        "constraints": [random_line(rng, line, units) for line in lines],
    }
    return {
        key: value
        for key, value in candidate.items()
        if value or key == "gtbd_mw" or key.startswith(INPUTS_PREFIX)
    }


def _optional_keys(
    rng: RandomValues, fields: Mapping[str, Field], prefix: str = "", skip: tuple[str, ...] = ()
) -> CandidateRow:
    chosen = (name for name in fields if name not in skip and rng.uses(prefix + name))
    return {name: rng.value(prefix + name, fields[name]) for name in chosen}


def _system_keys(rng: RandomValues) -> Candidate:
    facts = _optional_keys(rng, CASE_FIELDS, skip=("gtbd_mw", "eea_level", *_ORDC))
    if rng.is_enabled(_ORDC[0]) and rng.chance(0.7):
        facts.pop("reserves.rtorpa", None)
        online = rng.amount("MW", 0) + rng.pick((0, 0, 3000))
        reserves = online, rng.amount("MW", 0), rng.amount("MW", 0), rng.pick((500, 1500))
        facts |= dict(zip(_ORDC, reserves, strict=True))
    return {"fuel.fip": rng.pick((2, 3, 5, 10)), "fuel.fop": 15} | facts


def _case_inputs(rng: RandomValues) -> Candidate:
    """Picks the case's inputs. A row's input with no default is among them, so that no row lacks it."""
    fields = {name: field for declared in rng.hints.inputs.values() for name, field in declared.items()}
    required = {name: rng.value(name, field) for name, field in fields.items() if name in rng.hints.required}
    return _optional_keys(rng, rng.hints.inputs["case"]) | required


def _services(rng: RandomValues) -> list[str]:
    known = list(rng.hints.services)
    if not (known and rng.is_enabled("service.demand_curve", least=0.4)):
        return []
    return list(dict.fromkeys(rng.word(known) for _ in range(rng.pick((1, 1, 2, 3)))))


def _demand_curve(rng: RandomValues) -> list[list[float]]:
    peak = rng.pick((100, 500, 1000, rng.amount("$/MWh", least=10)))
    width = rng.amount("MW", least=50) * rng.pick((1, 4))
    return [[0, peak], [width, rng.pick((0, 0, peak))]]


def random_fleet(rng: RandomValues, services: list[str]) -> CandidateRow:
    steeper = {"offer": [FLEET["offer"][0], [FLEET["hsl"], rng.pick((1020, 10_020))]]}
    fleet = {**FLEET, "kind": KINDS[0], **(steeper if rng.chance(0.4) else {})}
    return fleet | (_service_offers(rng, services) if rng.chance(0.4) else {})


def _resource(rng: RandomValues, name: str, services: list[str], lines: list[str]) -> CandidateRow:
    kind = rng.word(KINDS) if rng.chance(0.6) else KINDS[0]
    hsl = rng.pick((100, 200, 400, 1000))
    lsl = -hsl if kind == "esr" and rng.chance(0.7) else rng.pick((0, hsl // 4, hsl // 2))

    def within() -> float:
        return float(rng.pick((lsl, hsl, (lsl + hsl) / 2, (lsl + 3 * hsl) / 4)))

    output = lsl * rng.amount("", 0, 1) if lsl > 0 and rng.chance(0.25) else within()
    row = {"name": name, "kind": kind, "hsl": hsl, "lsl": lsl, "output": round(output, 2)}
    row["offer"] = rng.curve("$/MWh", lsl, hsl, rising=kind != "clr")
    row |= _optional_keys(rng, RESOURCE_FIELDS, skip=ALWAYS_SET)
    row |= _optional_keys(rng, rng.hints.inputs["resource"])
    row |= {key: within() for key in _WITHIN_LIMITS if key in row}
    if "status" not in row and rng.chance(0.15):
        row["status"] = rng.value("status", RESOURCE_FIELDS["status"])
    # A limit can be widened only where a ramp rate sets it.
    if rng.is_enabled("ramp_up", least=0.6):
        row = dict.fromkeys(("ramp_up", "ramp_down"), rng.amount("MW/min", 0)) | row
    row = _with_one_offer_cap(rng, row)
    if _may_have_notice(row) and lines:
        row["contract_constraints"] = lines
    if "qse_hsl" in row:
        row["qse_as_capability"] = {service: rng.amount("MW", 0) for service in services}
    row |= _service_offers(rng, services) if rng.chance(0.8) else {}
    return make_valid(rng, row)


def _may_have_notice(row: CandidateRow) -> bool:
    return "contract" in row or bool(row.get("rmr"))


def _with_one_offer_cap(rng: RandomValues, row: CandidateRow) -> CandidateRow:
    """Usually keeps one kind of offer cap, on a mitigated unit with a high offer, so that the cap matters."""
    cap_keys = [key for key in row if key.startswith(_CAP_KEYS)]
    if not cap_keys or rng.chance(0.3):
        return row
    chosen = rng.pick(cap_keys)
    other_caps = tuple(prefix for prefix in _CAP_KEYS if not chosen.startswith(prefix))
    kept = {key: value for key, value in row.items() if not key.startswith(other_caps)}
    return kept | {"mitigated": True, "offer": [[row["lsl"], rng.pick((1000, 6000))]]}


def make_valid(rng: RandomValues, row: CandidateRow) -> CandidateRow:
    """Makes a resource valid: adds keys that its other keys require, and drops keys that it may not have."""

    def need(*names: str) -> None:
        row.update({name: rng.value(name, RESOURCE_FIELDS[name]) for name in names if name not in row})

    def has(prefix: str) -> bool:
        return any(key.startswith(prefix) for key in row)

    if has("costs.quick_start."):
        need("costs.quick_start.start_om", "costs.quick_start.start_fuel", "costs.heat_rate")
    if has("costs.") or (row.get("mitigated") and "moc" not in row):
        need("costs.commercial_operations_date")
    if has("soc.") or (row["kind"] == "esr" and rng.chance(0.3)):
        need("soc.mwh")
        row |= {"soc.min_mwh": 0, "soc.max_mwh": row["soc.mwh"] + rng.amount("MWh", 0)}
    if not _may_have_notice(row):
        row.pop("contract_moc", None)
        row.pop("contract_constraints", None)
    if "qse_hsl" not in row:
        row.pop("qse_as_capability", None)
    shares = [key for key in ("costs.gas_pct", "costs.oil_pct", "costs.solid_pct") if key in row]
    row |= {key: min(row[key], 100 // len(shares)) for key in shares}
    barred = tuple(prefix for prefix, kinds in _ONLY_FOR.items() if row["kind"] not in kinds)
    return {key: value for key, value in row.items() if not key.startswith(barred)}


def _service_offers(rng: RandomValues, services: list[str]) -> CandidateRow:
    mw = rng.pick((50, 100, 1000))
    block = {"mw": mw, **{service: rng.pick((1, 5, 20)) for service in services}}
    return {"as_capability": dict.fromkeys(services, mw), "as_offers": [block]} if services else {}


def _deployment(rng: RandomValues, lines: list[str]) -> CandidateRow:
    kind = rng.value("deployment.kind", DEPLOYMENT_FIELDS["kind"])
    row = {"kind": kind, "mw": rng.amount("MW", least=10)}
    row |= _optional_keys(rng, DEPLOYMENT_FIELDS, "deployment.", skip=(*row, *TIMES, "published", "node"))
    row |= _optional_keys(rng, rng.hints.inputs["deployment"])
    if rng.hints.has_places and lines:
        row["shift_factors"] = {line: rng.pick(_FACTORS) for line in lines}
    start, recall = (rng.amount("min", least=0) for _ in TIMES)
    if rng.uses("deployment.since_recall", least=0.1):
        row["recall"] = recall
    if rng.uses("deployment.since_start", least=0.1):
        row["start"] = start + row.get("recall", 0)
    return row


def random_line(rng: RandomValues, name: str, units: list[CandidateRow]) -> CandidateRow:
    line: CandidateRow = {
        "name": name,
        "competitive": rng.chance(0.25),
        "room_mw": rng.pick((-100, -50, -20, -20, 0, 20)),
        "max_shadow_price": rng.pick((500, 3500, 5000)),
        "shift_factors": {
            unit["name"]: rng.pick(_FACTORS)
            for unit in units
            if rng.chance(0.9 if unit.get("mitigated") else 0.5)
        },
    }
    if rng.uses("constraint.previous_shadow_price"):
        line["previous_shadow_price"] = rng.pick((0, 1, 1)) * line["max_shadow_price"]
    return line
