"""Seeded random drafts that use every operator and function of the language, and every sort of node."""

import json
import random

from support.priced_days import USERS_KINDS
from support.random_draft import node

# The forms of a formula, by what it gives. A name in braces is a further formula of that sort. The forms
# before None have no such name, or lead quickly to one that has none.
_FORMS = {
    "price": [
        *["lambda_rise"] * 4,
        *[
            "system_lambda",
            "pricing_lambda",
            "room_under_voll",
            "reserve_adder",
            "voll",
            "{dollars}",
            "0 $/MWh",
        ],
        *["(pricing_run.system_lambda - dispatch_run.system_lambda)", "pricing_step_two.system_lambda"],
        None,
        *["({price} + {price})", "({price} - {price})", "(-{price})", "abs({price})"],
        *["min({price}, {price})", "max({price}, {price})", "min({price}, {price}, {dollars})"],
        *["({price} if {flag} else {price})"] * 3,
        *["({price} * {share})", "({price} / 4)", "default({maybe}, {price})"],
        *["default({maybe}, {maybe}, {price})", "({mw} / 100 MW * 1 $/MWh)"],
        *["price_at(steps, {mw})", "price_below(steps, {mw})", "peak(min(steps, {price}))", "peak(steps)"],
        *["(area(steps, 0 MW, {mw}) / 100 MW)", "price_at(splice(steps, 100 MW, {price}), {mw})"],
    ],
    "maybe": [
        *["fuel.fip * 10 MMBtu/MWh", "optional_price"],
        None,
        *["({price} if {flag} else missing)"] * 2,
        *["({price} * (1 $/MWh / {price}))", "({maybe} + {price})", "min({maybe}, {price})"],
        *["max({price}, {maybe})", "highest({by_resource})", "lowest({price} if {of_resource} else missing)"],
        *["lowest({price} if {of_deployment} else missing)", "({maybe} * {share})"],
        "highest(highest_over_resources(shift_factor * {price}))",
    ],
    "dollars": [f"{dollars} $/MWh" for dollars in (1, 5, 30, 200, 1000, 2500)] + [None],
    "share": [
        *["0.5", "2", "0", "-1", "eea_level"],
        None,
        *["normal_cdf({price} / 100 $/MWh)", "exp(-abs({price}) / 500 $/MWh)", "(1 if {flag} else 0)"],
        *["count({of_deployment})", "count({of_resource})", "({mw} / 1000 MW)"],
    ],
    "mw": [
        *["sum(ers.mw)", "gtbd_adjustment", "prc", "150 MW", "sum(deployment.mw)", "width(steps)"],
        None,
        *["sum(deployment.mw if {of_deployment} else 0)", "sum(hsl if {of_resource} else 0)"],
        *["sum(capped(deployment.mw, deployment.advisory_limit_mw, deployment.tie))", "(gtbd_mw / 10)"],
        *[
            "default(highest(deployment.mw), 0)",
            "min({mw}, {mw})",
            "default(highest(sum_by(hsl if {of_resource} else 0, technology)), 0)",
            "sum(sum_over_resources(shift_factor * hsl))",
        ],
    ],
    "flag": [
        *["any_category_active"] * 2,
        *["ers.active", "any(ruc)", "any(relaxed)", "eea_level >= 2", "region == 'west'", "prc < 3000 MW"],
        None,
        *[f"({{price}} {sign} {{price}})" for sign in ("<", "<=", ">", ">=", "==", "!=")],
        *["({price} < {dollars})", "({maybe} >= {dollars})", "({maybe} != {price})", "given({maybe})"],
        *["({flag} and {flag})", "({flag} or {flag})", "(not {flag})", "({flag} if {flag} else {flag})"],
        *["any({of_deployment})", "any({of_resource})", "({mw} > 100 MW)", "region not in ['west']"],
    ],
    "of_deployment": [
        *[
            "deployment.kind == 'ers'",
            "deployment.published",
            "deployment.mw > 200 MW",
            "given(deployment.plan)",
        ],
        *["deployment.since_start < 10 minutes", "given(deployment.since_recall)", "ers.mw > 0 MW"],
        *[
            "permits(deployment.plan, 'load_shed_before_contingency')",
            "deployment.reason != 'local_transmission'",
        ],
        None,
        *["({of_deployment} and {flag})", "({of_deployment} or {of_deployment})", "(not {of_deployment})"],
    ],
    "of_resource": [
        *[
            "ruc",
            "relaxed",
            "online",
            "is_rmr",
            "known(status)",
            "deployed_for == 'nonspin'",
            "given(qse_hsl)",
        ],
        *["costs.wafp_basis == 'purchases'", "always_at(dispatch_run, hdl, 1 MW)", "status in ['ON']"],
        None,
        *["({of_resource} and {flag})", "({of_resource} or {of_resource})", "(not {of_resource})"],
    ],
    "by_resource": [
        *["dispatch_run.lmp", "peak(offer)"],
        None,
        *["({price} if {of_resource} else 0)"] * 2,
        "({by_resource} - {price})",
    ],
}
_SERVICE_FORMS = {
    "price": ["default(highest(mcpc), 0)", "sum(default(mcpc, 0) if {of_service} else 0)"],
    "flag": ["any({by_service} > {dollars})"],
    "share": ["count({of_service})"],
    "of_service": ["service.name == 'rrs'", "service.name in ['regup', 'ecrs']", None, "(mcpc > {price})"],
    "by_service": [
        *["max(pricing_mcpc - mcpc, 0)"] * 3,
        *["mcpc", "pricing_mcpc", "(voll - mcpc)", "peak(service.demand_curve)"],
        None,
        *["min({by_service}, {price})", "({by_service} * {share})", "max({by_service}, {by_service})"],
        "with_products(default({by_service}, 0))",
        *["({by_service} if {of_service} else {price})", "({by_service} if {flag} else 0)"],
    ],
}
_PROBES = ("price", "price", "maybe", "flag", "flag", "mw", "share")


class WideDraft:
    """`text` is a revision on those rules. Its steps named in `probes` are formulas that nothing reads."""

    def __init__(self, seed, in_force):
        self.draw, self.steps = random.Random(seed), in_force.compiled.steps
        self.has_services = bool(in_force.compiled.services)
        self.forms = dict(_FORMS)
        for sort, forms in _SERVICE_FORMS.items() if self.has_services else ():
            self.forms[sort] = [*_FORMS.get(sort, ()), *forms]
        self.patch = {}
        self.put("add", "parameters", "steps", unit="$/MWh", value=[[0, 2], [100, 2], [100, 9], [900, 50]])
        self.put("add", "inputs", "prc", unit="MW", **self.draw.choice([{}, {"default": "4000 MW"}]))
        self.put("add", "inputs", "region", type="text", default="coast")
        self.put("add", "inputs", "optional_price", unit="$/MWh", default="missing")
        for change in sorted(self.draw.sample(_CHANGES, self.draw.choice([1, 1, 2, 3])), key=_CHANGES.index):
            change(self)
        sorts = (*_PROBES, *["by_service"] * 2 * self.has_services)
        self.probes = [f"probe_{number}" for number in range(len(sorts))]
        for name, sort in zip(self.probes, sorts, strict=True):
            self.put("add", "steps", name, value=self.formula(sort, 3))
        head = {"format": 1, "id": "wide", "title": "Random", "status": "draft"}
        self.text = json.dumps(head | {"extends": list(in_force.revisions)} | self.patch, indent=1)

    def formula(self, sort, depth=2):
        forms = self.forms[sort]
        simple, compound = forms[: forms.index(None)], forms[forms.index(None) + 1 :]
        first, *rest = self.draw.choice(
            compound if compound and self.draw.random() < depth / 3 else simple
        ).split("{")
        parts = (part.partition("}") for part in rest)
        return first + "".join(self.formula(inner, depth - 1) + after for inner, _, after in parts)

    def put(self, verb, section, name, **keys):
        self.patch.setdefault(verb, {}).setdefault(section, {})[name] = node(**keys)

    def replace(self, name, value):
        self.put("replace", "steps", name, value=value)


def _adder(draft):
    price = draft.formula("price", 3)
    draft.replace("energy_adder", draft.draw.choice([price, *[f"{price} if any_category_active else 0"] * 2]))


def _rise(draft):
    forms = ["max({}, 0)", "abs({})", "{}", "min({}, 300 $/MWh)", "{0} if {0} < 200 $/MWh else 0"]
    draft.put("add", "steps", "moved_rise", value="pricing_step_two.system_lambda")
    gap = draft.draw.choice(["(pricing_lambda - system_lambda)", "(min(moved_rise, voll) - system_lambda)"])
    draft.replace("lambda_rise", draft.draw.choice(forms).format(gap))


def _room(draft):
    cap = draft.draw.choice(["voll", "2 * voll", "1500 $/MWh", "(voll if eea_level == 3 else 300 $/MWh)"])
    draft.replace("room_under_voll", f"max({cap} - reserve_adder - system_lambda, 0)")


def _voll(draft):
    draft.put(
        "replace", "parameters", "voll", unit="$/MWh", value=draft.draw.choice([900, 2000, 4000, 12000])
    )
    voll = draft.steps["voll"].formulas["value"].value
    if not draft.has_services and draft.draw.random() < 0.3:  # the penalty curve stays as it was
        draft.replace(
            "shortage_price",
            f"min(splice(shortage_steps, width(shortage_steps), {voll + 1} $/MWh), {voll + 1} $/MWh)",
        )


def _parameter(draft):
    choices = [
        ("widening_time", 10, "minutes"),
        ("ruc_offer_floor", 1800, "$/MWh"),
        ("dc_tie_cap_mw", 100, "MW"),
    ]
    choices += [
        ("rhours", 1, "hours"),
        ("deployed_load_first_price", 100, "$/MWh"),
        ("surplus_price", -99, "$/MWh"),
    ]
    choices += (
        [("rtswcap", 900, "$/MWh")] if draft.has_services else [("minimum_contingency_level", 2600, "MW")]
    )
    name, value, unit = draft.draw.choice(choices)
    draft.put("replace", "parameters", name, value=value, unit=unit)


def _new_category(draft):
    draw, kind = draft.draw, draft.draw.choice(USERS_KINDS)
    keys = {"when": draw.choice(["eea_level >= 1", "prc < 3000 MW", "system_lambda > 150 $/MWh"])}
    keys |= {"ramp": "20 minutes", "restoration": draw.choice(["2 hours", "rhours"])}
    keys |= {"restoration_shape": [[0, 1], [0.5, 0.9], [1, 0]]}
    draft.put(
        "add",
        "categories",
        kind,
        **{key: keys[key] for key in keys if key != "restoration_shape" and draw.random() < 0.6},
    )
    mw = draw.choice(
        [f"sum({kind}.mw)", f"sum(capped({kind}.mw, deployment.advisory_limit_mw, deployment.tie))"]
    )
    ways = [{"add_to_gtbd": mw}, {"subtract_from_gtbd": mw}, {"add_at_place": f"{kind}.mw"}]
    ways += [{"offer_curve": {"mw": mw, "first_price": "20 $/MWh", "last_price": "90 $/MWh"}}]
    for number, way in enumerate(draw.sample(ways, draw.randint(0, 2))):
        draft.put("add", "steps", f"use_{number}", **way)
    if draw.random() < 0.3:
        draft.put("replace", "parameters", "restoration_shape", value=keys["restoration_shape"])


def _new_resources(draft):
    which = draft.draw.choice(
        ["online and deployed_for == 'nonspin'", "ruc and hsl > 100 MW", "online and eea_level == 2"]
    )
    draft.put("add", "categories", "held", resources=which, **draft.draw.choice([{}, {"joins": "relaxed"}]))


def _changed_category(draft):
    choices = [("ruc", {"resources": "status == 'ONRUC' and eea_level == 0", "joins": "relaxed"})]
    choices += [("ers", {"ramp": "10 minutes"}), ("rmr", {"resources": "online and is_rmr"})]
    choices += [("firm_load_shed", {"when": "deployment.mw > 300 MW", "ramp": "20 minutes"})] * (
        "firm_load_shed" in draft.steps
    )
    name, keys = draft.draw.choice(choices)
    draft.put("replace", "categories", name, **keys)


def _removal(draft):
    choices = [
        ["rmr"],
        ["dc_tie_export", "subtract_dc_tie_exports"],
        ["load_resource_curve"],
        ["add_blt_imports"],
    ]
    replaced = draft.patch.get("replace", {}).get("categories", ())
    draft.patch["remove"] = draft.draw.choice([names for names in choices if names[0] not in replaced])


def _gtbd(draft):
    mw = draft.draw.choice(
        ["min(sum(ers.mw), 200 MW)", "sum(ers.mw) * eea_level", "sum(ers.mw if prc < 3000 MW else 0)"]
    )
    draft.put("replace", "steps", "add_ers", add_to_gtbd=mw)


def _services(draft):
    if not draft.has_services:
        draft.replace(
            "reserve_adder_floor", draft.draw.choice(["30 $/MWh", "40 $/MWh if eea_level > 0 else 0"])
        )
    elif draft.draw.random() < 0.8:
        draft.replace("service_adder", f"{draft.formula('by_service', 3)} if any_category_active else 0")
    else:
        draft.put("add", "services", "fast", direction="up", eligible="follows_sced", duration="1 hour")


def _output(draft):
    sort = draft.draw.choice(["price", "by_resource", *["by_service"] * draft.has_services])
    value = f"{draft.formula(sort)} * 6 MW if any_category_active else 0"
    draft.put("add", "outputs", "payment", unit="$/h", value=value)


_CHANGES = [*[_adder, _voll, _services] * 2, _rise, _room, _parameter, _new_category, _new_resources]
_CHANGES += [_changed_category, _removal, _gtbd, _output]
