"""The rule written a second time, one resource at a time in plain Python, as an oracle for the rulesets.

It shares only the dispatch with the engine, and the dispatch has its own oracle.
"""

from collections import defaultdict
from datetime import datetime
from itertools import pairwise
from math import inf, nan
from statistics import NormalDist

import numpy as np

from rdpa.common.arrays import Labels
from rdpa.common.curves import Curves
from rdpa.dispatch.model.sced import AwardLimit, Network, Sced, Services, Storage
from rdpa.dispatch.solver import Solver

OFF = {"OFF", "OUT", "OUTL", "OFFNS", "EMR", "EMRSWGR", "DRRS", ""}
FLOORS = {"nuclear": -250, "hydro": -250, "wind": -100, "coal": -20, "combined_cycle": -20}
STEPS = [
    (5, 250),
    (10, 300),
    (20, 400),
    (30, 500),
    (40, 1000),
    (50, 2250),
    (100, 4500),
    (150, 6000),
    (200, 7500),
]
ONLY = {
    **dict.fromkeys(("OUT", "ONTEST", "ONHOLD", "STARTUP", "SHUTDOWN"), ()),
    "OFF": ("nonspin", "drrs"),
    "OFFNS": ("nonspin",),
    "DRRS": ("drrs",),
    "OFFQS": ("ecrs", "nonspin", "drrs"),
    "ONSC": ("rrs", "rrs_ffr", "rrs_ufr", "ecrs", "drrs"),
}
MULTIPLIERS = [(50, 1.1), (30, 1.15), (20, 1.2), (10, 1.25), (5, 1.3), (1, 1.4), (0, 1.5)]
ADDED_WITH = {
    "tdsp_load_management": "nprr1006",
    "voltage_reduction": "nprr1105",
    "vecl": "nprr1238",
    "precontingency_load_shed": "nprr1307",
    "contracted_demand_response": "nprr1315-companion",
    "contracted_sog": "nprr1315-companion",
}


def at(curve, mw):
    return float(np.interp(mw, *zip(*curve, strict=True)))


def flat(price):
    return [(0, price)]


def envelope(pick, a, b):
    """Of two curves. A vertical step is a ramp a ten-millionth of a MW wide."""
    grid = sorted({mw for mw, _ in [*a, *b]})
    for low, high in pairwise(list(grid)):
        gap, next_gap = at(a, low) - at(b, low), at(a, high) - at(b, high)
        if gap * next_gap < 0:
            grid.append(low + (high - low) * gap / (gap - next_gap))
    return [(mw, pick(at(a, mw), at(b, mw))) for mw in sorted(grid)]


def above(mw, below_it, above_it):
    joint = [(mw, at(below_it, mw)), (mw + 1e-7, at(above_it, mw))]
    return [p for p in below_it if p[0] < mw] + joint + [p for p in above_it if p[0] > mw + 1e-7]


def relief(r, constraint):
    return -constraint["shift_factors"].get(r["name"], 0)


class Reference:
    def __init__(self, case, revisions):
        self.case, self.has = case, set(revisions)
        self.rtc = "rtc-b" in self.has
        self.day = day = case["time"][:10]
        self.voll = 9000 if day < "2021-03-04" else 2000 if day < "2022-01-01" else 5000
        self.inputs = case.get("inputs", {})
        if self.inputs.get("emergency_pricing") or self.inputs.get("low_offer_cap"):
            self.voll = 2000
        self.rtswcap = 2000 if self.rtc else self.voll
        self.penalty = self.voll + self.rtswcap + 4052.01
        curves = case.get("demand_curves", {}) if self.rtc else {}
        self.demand = {
            name: curve for name, curve in curves.items() if name != "drrs" or "nprr1309" in self.has
        }
        self.units = [self.unit({"kind": "generator", "status": "ON", **each}) for each in case["resources"]]

    def unit(self, r):
        out, status = r["output"], r["status"]
        r["high"] = r["hsl"] if self.demand else r.get("hasl", r["hsl"])
        r["low"] = r["lsl"] if self.demand else r.get("lasl", r["lsl"])
        rising, falling = ("ramp_down", "ramp_up") if r["kind"] == "clr" else ("ramp_up", "ramp_down")
        r["up"] = up = r.get(rising, max((r["hdl"] - out) / 5, 0) if "hdl" in r else inf)
        r["down"] = down = r.get(falling, max((out - r["ldl"]) / 5, 0) if "ldl" in r else inf)
        ldl, hdl = max(out - 5 * down, r["low"]), min(out + 5 * up, r["high"])
        if status == "STARTUP" and up < inf:
            ldl = hdl = out + 5 * up
        elif status == "SHUTDOWN" and down < inf:
            ldl = hdl = max(out - 5 * down, 0)
        elif status in ("STARTUP", "SHUTDOWN", "ONHOLD", "ONSC"):
            ldl = hdl = 0 if r["kind"] == "esr" else out
        ldl, hdl = r.get("ldl", ldl), r.get("hdl", hdl)
        if status in OFF or r["kind"] == "load":
            ldl = hdl = 0
        elif status == "ONTEST":
            ldl = hdl = out
        r["limits"] = min(ldl, hdl), hdl
        r["ruc"] = status == "ONRUC" and (self.day < "2017-06-01" or not r.get("ruc_opt_out"))
        r["train"] = r["ruc"] and "qse_hsl" in r and self.day >= "2020-05-29"
        brought = {"nonspin": "nprr1091", "drrs": "nprr1309"}.get(r.get("deployed_for")) in self.has
        r["relaxed"] = r["ruc"] or (status not in OFF and (r.get("rmr") or "contract" in r or brought))
        r["curve"] = offer = r.get("offer", flat(0))
        if r["ruc"]:
            floor = 1500 if self.day < "2022-05-13" else 250
            if "nprr1019" in self.has and r.get("inputs", {}).get("switched_by_ruc"):
                floor = min(4500, self.voll)
            raised = envelope(max, offer, flat(floor))
            r["curve"] = above(r["qse_hsl"], offer, raised) if r["train"] else raised
            if "nprr930" in self.has and self.inputs.get("aan_moved_outage"):
                r["curve"] = flat(min(4500, self.voll))
            offers = r.get("as_offers", ())
            prices = {p: max([250, *(o.get(p, 0) for o in offers)]) for p in r.get("as_capability", ())}
            r["as_offers"] = [{"mw": r["hsl"], **prices}]
        return r

    def cap(self, r):
        if r["kind"] == "esr":
            return flat(self.rtswcap)
        if r.get("contract") == "transmission" and "nprr1315-companion" in self.has:
            return flat(min(r["contract_moc"], self.rtswcap))
        if self.day >= "2026-08-01":
            as_rmr = r.get("rmr") and "contract" not in r and "nprr826" not in self.has
            if (as_rmr or r.get("contract") == "transmission") and "contract_moc" in r:
                return flat(r["contract_moc"])
            if as_rmr and "moc" not in r and "contract_constraints" in r:
                own = (c for c in self.case["constraints"] if c["name"] in r["contract_constraints"])
                return flat(min(relief(r, c) * c["max_shadow_price"] for c in own))
        if "contract" in r or "moc" in r:
            return flat(self.voll + 1) if "contract" in r else r["moc"]
        costs, fip, proxy = r["costs"], self.case["fuel"]["fip"], r.get("offer_is_proxy")
        wafp, basis = costs.get("wafp", 0), costs.get("wafp_basis")
        too_few = basis != "contract" and costs.get("wafp_purchased_pct", 100) < 10
        if wafp <= fip + 1.5 or too_few or (basis != "purchases" and (proxy or "nprr1279" in self.has)):
            wafp = 0
        generic = flat(
            (10.5 if costs["commercial_operations_date"] <= "2004-01-01" else 14.5) * max(fip, wafp)
        )
        if r["technology"] == "hydro" or "heat_rate" not in costs:
            return envelope(max, generic, flat(self.rtswcap if r["technology"] == "hydro" else 0))
        oil, solid = costs["oil_pct"] / 100, costs["solid_pct"] / 100
        fuel = max(wafp, fip + 0.5) * (1 - oil - solid) + self.case["fuel"]["fop"] * oil + 2 * solid * proxy
        times = next(w for least, w in MULTIPLIERS if costs.get("capacity_factor_pct", 100) >= least)
        times = times if self.day < "2024-08-22" else 1
        own = [(mw, (rate * fuel + costs["om"]) * times) for mw, rate in costs["heat_rate"]]
        return envelope(max, generic, own)

    def cap_between_steps(self, r, first):
        """NPRR826's cap for an RMR unit, or None."""
        caps = []
        for c in self.case["constraints"]:
            rivals = [
                (o, lmp)
                for o, lmp in zip(self.units, first.lmp, strict=True)
                if o["kind"] in ("generator", "esr") and o["status"] not in OFF and not o.get("rmr")
                if relief(o, c) >= 0.05
            ]
            if relief(r, c) <= 0.02 or relief(r, c) * r["hsl"] / c["limit_mw"] <= 0.05 or not rivals:
                continue
            costs = (
                (at(self.mitigated(o, lmp, first, o["curve"]), o["hsl"]) - first.system_lambda) / relief(o, c)
                for o, lmp in rivals
                if "contract" not in o
            )
            dearest = max((cost for cost in costs if cost < c["max_shadow_price"]), default=0)
            if dearest <= 0:
                return None
            caps.append(min(dearest + 0.01, c["max_shadow_price"] - 1) * relief(r, c))
        return flat(first.system_lambda + min(caps)) if caps else None

    def bid(self, r, system_lambda):
        worth = [
            relief(r, c) * c["max_shadow_price"]
            for c in self.case["constraints"]
            if relief(r, c) >= 0.02 and c.get("previous_shadow_price", 0) >= 0.9 * c["max_shadow_price"]
        ]
        if worth and "nprr1325" in self.has and r.get("inputs", {}).get("provisional_clr"):
            return envelope(min, r["curve"], flat(system_lambda + min(worth) - 0.01))
        return r["curve"]

    def mitigated(self, r, lmp, first, offer):
        if r["kind"] in ("clr", "load"):
            return self.bid(r, first.system_lambda)
        floor = -250 if r["kind"] == "esr" else FLOORS.get(r.get("technology"), -50)
        curve = envelope(max, offer, flat(min(lmp, floor)))
        if not r.get("mitigated"):
            return curve
        is_rmr = "nprr826" in self.has and r.get("rmr") and "contract" not in r
        cap = (is_rmr and self.cap_between_steps(r, first)) or self.cap(r)
        ceiling = envelope(max, cap, flat(lmp + 0.01 * at(cap, r["lsl"])))
        if r["kind"] == "esr":
            ceiling = envelope(max, ceiling, flat(at(curve, 0)))
        return envelope(min, curve, ceiling)

    def counts(self, d):
        kind, eea, reason, ties = d["kind"], self.case["eea_level"], d.get("reason"), "nprr904" in self.has
        if self.day < "2018-07-01" and kind.startswith(("dc_tie", "blt")):
            return False
        return {
            "load_resource": d.get("service") != "ecrs"
            or "nprr1148" in self.has
            or "nprr1093" not in self.has,
            "dc_tie_import": eea or (ties and reason == "transmission_emergency"),
            "blt_import": eea,
            "firm_load_shed": eea == 3 and self.has & {"nprr1081", "puct-51617"},
            "dc_tie_import_curtailment": ties and reason != "transmission_emergency",
            "dc_tie_export_curtailment": ties and (eea or reason != "neighbor_emergency"),
        }.get(kind, kind not in ADDED_WITH or ADDED_WITH[kind] in self.has)

    def mw_now(self, d):
        now, kind = datetime.fromisoformat(self.case["time"]), d["kind"]
        begun, ended = (
            (now - datetime.fromisoformat(d[key])).total_seconds() / 60 if key in d else never
            for key, never in (("start", inf), ("recall", -inf))
        )
        slow = kind == "vecl" or (d.get("service") == "nonspin" and "nprr1093" in self.has)
        ramp = 30 if slow else 10 if kind == "load_resource" else 0
        level = min(d["mw"], d.get("contracted_mw", inf)) * (
            min((begun - max(ended, 0)) / ramp, 1) if ramp else 1
        )
        if begun < 0 or ended < 0:
            return 0 if begun < 0 else level
        restoration = 600 if self.day < "2020-06-10" else 270
        tail = {"ers": restoration, "tdsp_load_management": restoration, "vecl": 60}.get(kind)
        return level * max(1 - ended / tail, 0) if tail else d.get("unrestored_mw", 0)

    def deployed(self):
        """MW by kind, and what they add to GTBD."""
        counted = [(d, self.mw_now(d)) for d in self.case["deployments"] if self.counts(d)]
        mw, on_tie, curtailed = defaultdict(float), defaultdict(float), defaultdict(float)
        for d, now in counted:
            mw[d["kind"]] += now
            on_tie[d["kind"], d.get("tie")] += now
        for d, now in counted:
            if d["kind"].endswith("curtailment") and now:
                share = min((d["advisory_limit_mw"] - d["scheduled_mw"]) / on_tie[d["kind"], d["tie"]], 1)
                curtailed[d["reason"] if "import" in d["kind"] else "export"] += now * share
        added = (
            sum(mw[kind] for kind in ("load_resource", "ers", "blt_import", *ADDED_WITH))
            - mw["voltage_reduction"]
        )
        added += min(mw["dc_tie_import"], 1250) - min(
            mw["dc_tie_export"], 1250 if "nprr904" in self.has else inf
        )
        added += sum(min(total, 1250) * (1 if key == "export" else -1) for key, total in curtailed.items())
        return mw, added - mw["blt_export"] + (mw["firm_load_shed"] if "puct-51617" in self.has else 0)

    def pricing_limits(self, index, dispatch):
        r = self.units[index]
        (ldl, hdl), status = r["limits"], r["status"]
        if r["relaxed"]:
            return min(ldl, r["qse_hsl"]) if r["train"] else min(0, hdl), hdl
        excluded = {
            "generator": status in ("ONRUC", "ONTEST", "STARTUP", "SHUTDOWN")
            or r["output"] < 0.95 * r["lsl"],
            "esr": status in ("ONTEST", "ONHOLD"),
            "clr": status in ("ONTEST", "ONHOLD") and "nprr1188" in self.has,
        }.get(r["kind"], True)
        if excluded or status in OFF:
            return ldl, hdl

        def kept(limit):
            if not ("nprr904" in self.has or (self.rtc and r["kind"] == "esr")):
                return False
            if "base_point" in r:
                return abs(r["base_point"] - limit) <= 0.01 + 1e-9
            return dispatch.always_at(np.full(len(self.units), float(limit)), 0.01)[index]

        high = hdl if kept(hdl) else min(r["output"] + 60 * r["up"], r["high"])
        low = ldl if kept(ldl) else max(r["output"] - 60 * r["down"], r["low"])
        if "as-operated" in self.has:
            low, high = min(low, ldl), max(high, hdl)
        return min(low, high), high

    def capability(self, r, product, pricing):
        mw = r.get("as_capability", {}).get(product, 0) * (product in ONLY.get(r["status"], (product,)))
        if product == "drrs":
            lacks_nonspin = r["status"] == "OFF" and "nonspin" not in r.get("as_capability", ())
            mw *= r["kind"] == "generator" and not lacks_nonspin
            mw = mw if r["status"] in OFF | {"OFFQS"} else min(mw, r["hsl"] - r["lsl"])
        if pricing and r["relaxed"]:
            return min(mw, r["qse_as_capability"].get(product, 0)) if r["train"] else 0
        return mw

    def services(self, ldl, hdl, storage, pricing):
        names = list(self.demand)
        products = names + (["rrs_ffr", "rrs_ufr"] if "rrs" in names else [])
        hours = {"rrs_ffr": 0.25, "ecrs": 1, "nonspin": 2 if "nprr1309" in self.has else 4, "drrs": 4}
        blocks = [(row, block) for row, r in enumerate(self.units) for block in r.get("as_offers", ())]
        idle = self.column(lambda r: r["output"] if r["kind"] == "load" else 0)

        def limit(which, mw, loads_only=False):
            awards = [
                [p in which and (r["kind"] == "load" or not loads_only) for r in self.units] for p in products
            ]
            return AwardLimit("_".join(which), np.array(awards), mw)

        rrs, ecrs = (self.demand.get(name, flat(0))[-1][0] for name in ("rrs", "ecrs"))
        return Services(
            names=tuple(names),
            demand=Curves.from_points(list(self.demand.values())),
            products=tuple(products),
            meets=np.array([names.index(p.split("_")[0]) for p in products]),
            upward=np.array([p != "regdn" for p in products]),
            ramp_share=np.array([5 / 7 * p.startswith("reg") for p in products]),
            hours=np.array([hours.get(p, 0.5) for p in products]),
            capability=np.array(
                [[self.capability(r, p, pricing) for r in self.units] for p in products], float
            ),
            block_resource=np.array([row for row, _ in blocks], dtype=np.intp),
            block_mw=np.array([block["mw"] for _, block in blocks], float),
            block_price=np.array([[block.get(p, nan) for _, block in blocks] for p in products], float),
            floor=np.minimum(self.column(lambda r: r["lsl"]) - idle, ldl),
            ceiling=np.maximum(self.column(lambda r: r["hsl"]) - idle, hdl),
            storage=storage,
            limits=(
                limit(["rrs_ffr"], 450),
                limit(["rrs_ffr", "rrs_ufr"], 0.6 * rrs),
                limit(["ecrs"], ecrs / 2, True),
            ),
        )

    def column(self, read):
        return np.array([read(r) for r in self.units], float)

    def network(self, constraints):
        return Network(
            tuple(c["name"] for c in constraints),
            *(
                np.array([c[key] for c in constraints], float)
                for key in ("limit_mw", "flow_mw", "max_shadow_price")
            ),
            np.array([[c["shift_factors"].get(r["name"], 0) for r in self.units] for c in constraints]),
            self.column(lambda r: 0 if r["kind"] == "load" else r["output"]),
        )

    def two_steps(self, gtbd, limits, first_offers, extras, pricing):
        ldl, hdl = np.array(limits, float).T
        stored = self.column(lambda r: r["soc"]["mwh"] if self.rtc and "soc" in r else nan)
        give, take = np.maximum(stored - 10, ldl / 12), np.maximum(200 - stored, -0.85 * hdl / 12)
        storage = Storage(1 / 12, give, take, np.full(len(ldl), 0.85))
        services = self.services(ldl, hdl, storage, pricing) if self.demand else None
        if not services:
            hdl = np.maximum(np.fmin(hdl, 12 * give), ldl)
            ldl = np.minimum(np.fmax(ldl, -12 * take / 0.85), hdl)
        stairs = [(0, 250)] + [
            (mw, p) for (mw, low), (_, high) in pairwise([*STEPS, (0, inf)]) for p in (low, high)
        ]
        shortage = (
            flat(self.penalty) if self.rtc else [(mw, min(price, self.voll + 1)) for mw, price in stairs]
        )

        def solve(offers, constraints):
            return Solver(fast=True).solve(
                Sced(
                    *("reference", Labels.of(r["name"] for r in self.units), gtbd),
                    np.array([r["kind"] in ("clr", "load") for r in self.units]),
                    *(ldl, hdl, Curves.from_points(offers), Curves.from_points([shortage]), -250.0),
                    tuple(f"extra{index}" for index in range(len(extras))),
                    Curves.from_points([[(0, 300), (mw, 700)] for mw in extras]),
                    *(self.network(constraints) if constraints else None, services),
                )
            )

        first = solve(first_offers, [c for c in self.case["constraints"] if c["competitive"]])
        offers = first_offers if "as-operated" in self.has else [r["curve"] for r in self.units]
        rows = zip(self.units, first.lmp, offers, strict=True)
        second = solve(
            [self.mitigated(r, lmp, first, offer) for r, lmp, offer in rows], self.case["constraints"]
        )
        prices = dict(zip(["energy", *self.demand], [second.system_lambda, *second.mcpc], strict=True))
        return second, {name: min(price, self.voll if self.rtc else inf) for name, price in prices.items()}

    def reserve_adder(self, worth):
        given = self.case.get("reserves")
        if self.rtc or not given or "rtorpa" in given:
            return 0 if self.rtc or not given else min(given["rtorpa"], worth)
        least, online, mu, sigma = (
            2000 if self.day < "2022-01-01" else 3000,
            given["rtolcap"],
            given["mu"],
            given["sigma"],
        )
        halves = ((online, mu / 2, 0.707 * sigma), (online + given["rtoffcap"], mu, sigma))
        chance = sum(1 if mw <= least else 1 - NormalDist(m, s).cdf(mw - least) for mw, m, s in halves)
        floor = 0 if self.day < "2023-11-01" or online > 7000 else 10 if online > 6500 else 20
        return min(max(worth / 2 * chance, floor), worth)

    def step_one_offer(self, r):
        if not (self.rtc and r["relaxed"]) or r["kind"] in ("clr", "load"):
            return r["curve"]
        return above(r["qse_hsl"], r["curve"], flat(self.penalty)) if r["train"] else flat(self.penalty)

    def capped_lmp(self, lmp, system_lambda):
        excess = max(system_lambda - self.voll, 0) if self.rtc else 0
        if self.day < "2026-08-27":
            return lmp - excess
        return max(self.voll, lmp - excess) if lmp > self.voll else lmp

    def priced(self):
        """The dispatch run's prices and capped LMPs, the reserve adder and the adders."""
        gtbd, units = self.case["gtbd_mw"], self.units
        dispatch, prices = self.two_steps(
            gtbd, [r["limits"] for r in units], [r["curve"] for r in units], [], False
        )
        reserve = self.reserve_adder(max(self.voll - prices["energy"], 0))
        room = max(self.voll - prices["energy"] - reserve, 0)
        mw, added = self.deployed()
        adders = dict.fromkeys(prices, 0)
        if mw["firm_load_shed"] and "nprr1081" in self.has:
            tops = {
                name: self.voll if "nprr1311" in self.has else curve[0][1]
                for name, curve in self.demand.items()
            }
            adders = {"energy": room, **{name: max(top - prices[name], 0) for name, top in tops.items()}}
        elif any(mw.values()) or any(r["relaxed"] for r in units):
            limits = [self.pricing_limits(index, dispatch) for index in range(len(units))]
            extras = [mw[kind] for kind in ("load_resource", "vecl") if mw[kind]]
            _, higher = self.two_steps(
                gtbd + added, limits, list(map(self.step_one_offer, units)), extras, True
            )
            adders = {name: max(higher[name] - prices[name], 0) for name in prices}
            adders["energy"] = min(adders["energy"], inf if self.rtc else room)
        return prices, [self.capped_lmp(lmp, dispatch.system_lambda) for lmp in dispatch.lmp], reserve, adders
