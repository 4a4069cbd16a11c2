"""Random cases. This file knows the case format; the words and thresholds come from the rules compared."""

from collections.abc import Mapping

from rdpa.case.layout import RESOURCE
from rdpa.common.fields import CASE_FIELDS, DEPLOYMENT_FIELDS, KINDS, RESOURCE_FIELDS, Field
from rdpa.review.witness.dice import Dice
from rdpa.review.witness.sketch import FLEET, TIMES, Sketch

ALWAYS_SET = (*RESOURCE.required, "kind", "offer")
_WITHIN_LIMITS = ("hasl", "lasl", "hdl", "ldl", "base_point", "qse_hsl")
_ORDC = ("reserves.rtolcap", "reserves.rtoffcap", "reserves.mu", "reserves.sigma")
_FACTORS = (-0.5, -0.5, -0.5, -0.2, 0.5)
_CAP_KEYS = ("contract", "moc", "costs.")
# The kinds of resource that may have keys which begin so.
_ONLY_FOR = {"soc.": ("esr",), "qse_": ("generator",), "costs.": ("generator",), "offer": KINDS[:3]}


def random_sketch(dice: Dice) -> Sketch:
    services = _services(dice)
    lines = [f"LINE_{number}" for number in range(1, dice.pick((0, 1, 1, 2)) + 1)]
    units = [_resource(dice, f"UNIT_{n}", services, lines) for n in range(1, dice.pick((1, 1, 2, 2, 4)) + 1)]
    demand = {dice.leads.services[service]: _demand(dice) for service in services}
    gtbd = dice.pick((FLEET["output"],) * 7 + (500, 9500, FLEET["hsl"] + dice.amount("MW")))
    sketch = {
        "gtbd_mw": gtbd,
        "eea_level": dice.pick((0, 0, 1, 2, 3, 3)),
        **_facts(dice),
        "demand_curves": demand,
        "resources": [random_fleet(dice, services), *units],
        "deployments": [_deployment(dice) for _ in range(dice.pick((0, 1, 1, 1, 2, 3)))],
        "constraints": [random_line(dice, line, units) for line in lines],
    }
    return {key: value for key, value in sketch.items() if value or key == "gtbd_mw"}


def _optional(
    dice: Dice, fields: Mapping[str, Field], prefix: str = "", skip: tuple[str, ...] = ()
) -> Sketch:
    chosen = (name for name in fields if name not in skip and dice.uses(prefix + name))
    return {name: dice.value(prefix + name, fields[name]) for name in chosen}


def _facts(dice: Dice) -> Sketch:
    facts = _optional(dice, CASE_FIELDS, skip=("gtbd_mw", "eea_level", *_ORDC))
    if dice.in_play(_ORDC[0]) and dice.chance(0.7):
        facts.pop("reserves.rtorpa", None)
        reserves = (
            dice.amount("MW", 0) + dice.pick((0, 0, 3000)),
            dice.amount("MW", 0),
            dice.amount("MW", 0),
        )
        facts |= dict(zip(_ORDC, (*reserves, dice.pick((500, 1500))), strict=True))
    return {"fuel.fip": dice.pick((2, 3, 5, 10)), "fuel.fop": 15} | facts


def _services(dice: Dice) -> list[str]:
    known = list(dice.leads.services)
    if not (known and dice.in_play("service.demand_curve", least=0.4)):
        return []
    return list(dict.fromkeys(dice.word(known) for _ in range(dice.pick((1, 1, 2, 3)))))


def _demand(dice: Dice) -> list[list[float]]:
    peak = dice.pick((100, 500, 1000, dice.amount("$/MWh", least=10)))
    width = dice.amount("MW", least=50) * dice.pick((1, 4))
    return [[0, peak], [width, dice.pick((0, 0, peak))]]


def random_fleet(dice: Dice, services: list[str]) -> Sketch:
    steeper = {"offer": [FLEET["offer"][0], [FLEET["hsl"], dice.pick((1020, 10_020))]]}
    fleet = {**FLEET, "kind": KINDS[0], **(steeper if dice.chance(0.4) else {})}
    return fleet | (_service_offers(dice, services) if dice.chance(0.4) else {})


def _resource(dice: Dice, name: str, services: list[str], lines: list[str]) -> Sketch:
    kind = dice.word(KINDS) if dice.chance(0.6) else KINDS[0]
    hsl = dice.pick((100, 200, 400, 1000))
    lsl = -hsl if kind == "esr" and dice.chance(0.7) else dice.pick((0, hsl // 4, hsl // 2))

    def within() -> float:
        return float(dice.pick((lsl, hsl, (lsl + hsl) / 2, (lsl + 3 * hsl) / 4)))

    output = lsl * dice.amount("", 0, 1) if lsl > 0 and dice.chance(0.25) else within()
    row = {"name": name, "kind": kind, "hsl": hsl, "lsl": lsl, "output": round(output, 2)}
    row["offer"] = dice.curve("$/MWh", lsl, hsl, rising=kind != "clr")
    row |= _optional(dice, RESOURCE_FIELDS, skip=ALWAYS_SET)
    row |= {key: within() for key in _WITHIN_LIMITS if key in row}
    if "status" not in row and dice.chance(0.15):
        row["status"] = dice.value("status", RESOURCE_FIELDS["status"])
    # A limit can be widened only where a ramp holds it in.
    if dice.in_play("ramp_up", least=0.6):
        row = dict.fromkeys(("ramp_up", "ramp_down"), dice.amount("MW/min", 0)) | row
    row = _capped(dice, row)
    if "contract" in row and lines:
        row["contract_constraints"] = lines
    if "qse_hsl" in row:
        row["qse_as_capability"] = {service: dice.amount("MW", 0) for service in services}
    row |= _service_offers(dice, services) if dice.chance(0.8) else {}
    return completed(dice, row)


def _capped(dice: Dice, row: Sketch) -> Sketch:
    """An offer cap's keys tell only on a mitigated unit with a dear offer, and only one sort at a time."""
    sorts = [key for key in row if key.startswith(_CAP_KEYS)]
    if not sorts or dice.chance(0.3):
        return row
    chosen = dice.pick(sorts)
    rivals = tuple(prefix for prefix in _CAP_KEYS if not chosen.startswith(prefix))
    kept = {key: value for key, value in row.items() if not key.startswith(rivals)}
    return kept | {"mitigated": True, "offer": [[row["lsl"], dice.pick((1000, 6000))]]}


def completed(dice: Dice, row: Sketch) -> Sketch:
    """Adds the keys that others need, and drops those that its kind may not have."""

    def need(*names: str) -> None:
        row.update({name: dice.value(name, RESOURCE_FIELDS[name]) for name in names if name not in row})

    def has(prefix: str) -> bool:
        return any(key.startswith(prefix) for key in row)

    if has("costs.quick_start."):
        need("costs.quick_start.start_om", "costs.quick_start.start_fuel", "costs.heat_rate")
    if has("costs.") or (row.get("mitigated") and "moc" not in row):
        need("costs.commercial_operations_date")
    if has("soc.") or (row["kind"] == "esr" and dice.chance(0.3)):
        need("soc.mwh")
        row |= {"soc.min_mwh": 0, "soc.max_mwh": row["soc.mwh"] + dice.amount("MWh", 0)}
    if "contract" not in row:
        row.pop("contract_moc", None)
        row.pop("contract_constraints", None)
    if "qse_hsl" not in row:
        row.pop("qse_as_capability", None)
    shares = [key for key in ("costs.gas_pct", "costs.oil_pct", "costs.solid_pct") if key in row]
    row |= {key: min(row[key], 100 // len(shares)) for key in shares}
    barred = tuple(prefix for prefix, kinds in _ONLY_FOR.items() if row["kind"] not in kinds)
    return {key: value for key, value in row.items() if not key.startswith(barred)}


def _service_offers(dice: Dice, services: list[str]) -> Sketch:
    mw = dice.pick((50, 100, 1000))
    block = {"mw": mw, **{service: dice.pick((1, 5, 20)) for service in services}}
    return {"as_capability": dict.fromkeys(services, mw), "as_offers": [block]} if services else {}


def _deployment(dice: Dice) -> Sketch:
    row = {
        "kind": dice.value("deployment.kind", DEPLOYMENT_FIELDS["kind"]),
        "mw": dice.amount("MW", least=10),
    }
    row |= _optional(dice, DEPLOYMENT_FIELDS, "deployment.", skip=(*row, *TIMES, "published"))
    start, recall = (dice.amount("min", least=0) for _ in TIMES)
    if dice.uses("deployment.since_recall", least=0.1):
        row["recall"] = recall
    if dice.uses("deployment.since_start", least=0.1):
        row["start"] = start + row.get("recall", 0)
    return row


def random_line(dice: Dice, name: str, units: list[Sketch]) -> Sketch:
    return {
        "name": name,
        "competitive": dice.chance(0.25),
        "room_mw": dice.pick((-100, -50, -20, -20, 0, 20)),
        "max_shadow_price": dice.pick((500, 3500, 5000)),
        "shift_factors": {
            unit["name"]: dice.pick(_FACTORS)
            for unit in units
            if dice.chance(0.9 if unit.get("mitigated") else 0.5)
        },
    }
