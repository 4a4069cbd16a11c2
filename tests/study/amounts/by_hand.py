"""The adder's settlement amounts in plain loops, from the Protocols' formulas. It uses nothing of rdpa's."""

import csv
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from zoneinfo import ZoneInfo

CENTRAL = ZoneInfo("America/Chicago")
INTERVAL, HOUR = 900, 3600
RTCB, ECRS_BEGINS, NPRR1093 = "2025-12-05", "2023-06-10", "2022-05-27"
SERVICES = ("regup", "regdn", "rrs", "ecrs", "nonspin")
FLOOR = -251
LOAD, PORTFOLIO = "(load)", "(portfolio)"


def local(time):
    return datetime.fromtimestamp(time, CENTRAL)


def day_of(time):
    return local(time).date().isoformat()


def at(text, fold=0):
    time = datetime.fromisoformat(text)
    return int((time if time.tzinfo else time.replace(tzinfo=CENTRAL, fold=fold)).timestamp())


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


@dataclass
class Resource:
    """A row of the disclosure. A load's `output` is its consumption, and its `lsl` is its low limit."""

    name: str
    qse: str
    type: str = "CCGT90"
    status: str = "ON"
    hsl: float = 0
    lsl: float = 0
    output: float = 0
    services: dict = field(default_factory=dict)
    kind: str = "generator"  # or clr, or load
    is_rmr: bool = False
    opted_out: bool = False
    node: str = ""

    def mw(self, *services):
        return sum(self.services.get(service, 0) for service in services)

    @property
    def is_on_line(self):
        others = ("FRRSUP", "FRRSDN", "OFFQS", "STARTUP", "SHUTDOWN")
        return self.status.startswith("ON") or self.status in others


@dataclass
class Run:
    """A SCED run. Its adder is None if it failed or needs offers."""

    time: int
    adder: float | None
    service_adders: dict = field(default_factory=dict)
    resources: list = field(default_factory=list)
    reserve_adder: float = 0
    lmps: dict = field(default_factory=dict)
    node_adders: dict = field(default_factory=dict)


def runs_by_interval(runs):
    """Each interval's runs, with the share of its covered time that each one has."""
    seconds = defaultdict(list)
    for run, following in zip(runs, [*runs[1:], None], strict=True):
        to_boundary = INTERVAL - run.time % INTERVAL
        if following and following.time - run.time <= 18 * 60:
            end = following.time
        else:
            end = run.time + (to_boundary if to_boundary <= 450 else 300)
        for start in range(run.time - run.time % INTERVAL, end, INTERVAL):
            seconds[start].append((run, min(end, start + INTERVAL) - max(run.time, start)))
    return {
        start: [(run, part / sum(part for _, part in parts)) for run, part in parts]
        for start, parts in seconds.items()
    }


def span_of(row):
    """The start and end of a portfolio's row, in any of the three layouts."""
    if "start" in row:
        return at(row["start"]), at(row["end"])
    if "interval_start" in row:
        return at(row["interval_start"]), at(row["interval_start"]) + INTERVAL
    day = datetime.strptime(row["Delivery Date"], "%m/%d/%Y").date()
    hour = int(row["Delivery Hour"]) - 1
    start = at(f"{day}T{hour:02}:00", fold=int(row["Repeated Hour Flag"] == "Y"))
    if "Delivery Interval" not in row:
        return start, start + HOUR
    start += (int(row["Delivery Interval"]) - 1) * INTERVAL
    return start, start + INTERVAL


def portfolio_by_interval(rows):
    """The quantities by interval, QSE and settlement point."""
    found = defaultdict(lambda: defaultdict(lambda: defaultdict(dict)))
    for row in rows:
        first, last = span_of(row)
        for start in range(first - first % INTERVAL, last, INTERVAL):
            overlap = min(last, start + INTERVAL) - max(first, start)
            own = found[start][row.get("qse", PORTFOLIO)][row.get("settlement_point", "")]
            for column, cell in row.items():
                if cell != "" and column.endswith(("_mwh", "_mw", "_share")):
                    part = overlap / (last - first if column.endswith("_mwh") else INTERVAL)
                    own[column] = own.get(column, 0) + float(cell) * part
    return found


def earns_headroom(unit):
    if not unit.is_on_line or unit.type == "NUC" or unit.is_rmr:
        return False
    if unit.status == "ONRUC" and not unit.opted_out:
        return False
    if unit.status == "STARTUP" and unit.mw("nonspin") > 0:
        return True
    return unit.status not in ("ONTEST", "STARTUP", "SHUTDOWN") and unit.output >= 0.95 * unit.lsl


def headroom_mw(resources, day):
    """The headroom of one QSE's resources in one run."""
    fast = ("rrs", "ecrs") if day >= ECRS_BEGINS else ("rrs",)
    headroom = relay_room = relay_reserves = 0
    for unit in resources:
        if unit.kind == "generator" and earns_headroom(unit):
            headroom += unit.hsl - min(unit.output, unit.hsl)
        elif unit.kind == "clr" and unit.is_on_line:
            headroom += unit.output - unit.lsl
        elif unit.kind == "load" and unit.is_on_line and unit.mw(*fast) > 0:
            relay_room += unit.output - unit.lsl
            relay_reserves += unit.mw(*fast)
    return headroom + min(max(relay_room, 0), 1.5 * relay_reserves)


def responsibility_mw(resources, day):
    responsibility = 0
    for unit in resources:
        if unit.is_on_line and not unit.is_rmr:
            responsibility += unit.mw("regup", "rrs")
            if day >= ECRS_BEGINS:
                responsibility += unit.mw("ecrs")
            if unit.kind == "generator" or (unit.kind == "load" and day < NPRR1093):
                responsibility += unit.mw("nonspin")
    return responsibility


class Interval:
    """The prices of one interval, and the amounts that follow from them."""

    def __init__(self, start, runs):
        self.runs, self.day = runs, day_of(start)
        self.reserves = "services" if self.day >= RTCB else "headroom"
        self.rtrdp = self.mean(lambda run: run.adder)

    def mean(self, of_run):
        return sum(of_run(run) * share for run, share in self.runs)

    def pays_reserves(self):
        if self.reserves == "headroom":
            return self.rtrdp != 0
        return any(adder for run, _ in self.runs for adder in run.service_adders.values())

    def worth_at(self, point):
        """The point's price with the adder less its price without, or RTRDP if it has no known price."""
        if not all(point in run.lmps for run, _ in self.runs):
            return self.rtrdp
        without = self.mean(lambda run: run.lmps[point] + run.reserve_adder)
        adder = self.mean(lambda run: run.node_adders.get(point, run.adder))
        return max(without + adder, FLOOR) - max(without, FLOOR)

    def of_portfolio(self, points):
        energy = reserves = 0
        for point, own in points.items():
            mwh = own.get("generation_mwh", 0) - own.get("load_mwh", 0)
            energy -= self.worth_at(point) * (mwh + (own.get("bought_mw", 0) - own.get("sold_mw", 0)) / 4)
            if self.reserves == "headroom":
                reserves -= self.rtrdp * (own.get("headroom_mw", 0) - own.get("responsibility_mw", 0)) / 4
                continue
            for service in SERVICES:
                unsold = own.get(f"{service}_awarded_mw", 0) - own.get(f"{service}_sold_mw", 0)
                reserves -= unsold * self.mean(lambda run, name=service: run.service_adders.get(name, 0)) / 4
        return {"energy": energy, self.reserves: reserves}

    def of_resources(self, is_own):
        """The amounts of the resources that `is_own` picks, which are taken as one QSE's."""
        energy = reserves = 0
        for run, share in self.runs:
            own = [unit for unit in run.resources if is_own(unit)]
            for unit in own:
                if unit.kind == "generator":
                    energy -= self.worth_at(unit.node) * unit.output * share / 4
                if self.reserves == "services":
                    paid = sum(unit.mw(service) * adder for service, adder in run.service_adders.items())
                    reserves -= paid * share / 4
            if self.reserves == "headroom":
                spare = headroom_mw(own, self.day) - responsibility_mw(own, self.day)
                reserves -= self.rtrdp * spare * share / 4
        return {"energy": energy, self.reserves: reserves}

    def disclosed_load_mwh(self):
        return self.mean(lambda run: sum(u.output for u in run.resources if u.kind == "generator")) / 4


def with_uplift(own, market_total, share):
    """Adds the uplift, which is None if its total or the share is unknown, and the net of what is known."""
    factors = (market_total, share)
    uplift = 0 if 0 in factors else None if None in factors else -market_total * share
    return own | {"uplift": uplift, "net": sum(own.values()) + (uplift or 0)}


def amounts_by_qse(runs, portfolio=(), system_load_mw=None, system_headroom_mw=None):
    """The amounts by interval and QSE, then by word. An interval whose adder is unknown has None."""
    covered, found = portfolio_by_interval(portfolio), {}
    named = {qse for qses in covered.values() for qse in qses}
    for start, parts in runs_by_interval(runs).items():
        if any(run.adder is None for run, _ in parts):
            found[start] = None
            continue
        interval = Interval(start, parts)
        qses = {unit.qse for run, _ in parts for unit in run.resources}
        disclosed = {qse: interval.of_resources(lambda unit, qse=qse: unit.qse == qse) for qse in qses}
        total = sum(own[interval.reserves] for own in disclosed.values())
        if not qses and interval.pays_reserves():
            total = None
        if system_headroom_mw is not None and interval.reserves == "headroom":
            total = -interval.rtrdp * system_headroom_mw / 4
        system_mwh = system_load_mw / 4 if system_load_mw else interval.disclosed_load_mwh()
        found[start] = {qse: with_uplift(disclosed[qse], 0, 0) for qse in qses - named}
        other_mwh, other_share = system_mwh, 1
        for qse, points in covered[start].items():
            mwh = sum(own.get("load_mwh", 0) for own in points.values())
            given = [own["load_ratio_share"] for own in points.values() if "load_ratio_share" in own]
            share = sum(given) if given else mwh / system_mwh if system_mwh else None if mwh else 0
            found[start][qse] = with_uplift(interval.of_portfolio(points), total, share)
            other_mwh, other_share = other_mwh - mwh, other_share - (share or 0)
        if qses:
            own = {"energy": interval.rtrdp * other_mwh, interval.reserves: 0}
            found[start][LOAD] = with_uplift(own, total, other_share)
    return found


def amounts_by_type(runs, portfolio=()):
    """The same by Resource Type. A whole portfolio is one row, and the load is another."""
    by_qse, found = amounts_by_qse(runs, portfolio), {}
    named = {row.get("qse", PORTFOLIO) for row in portfolio}
    for start, parts in runs_by_interval(runs).items():
        interval = Interval(start, parts)
        rows = [(PORTFOLIO, own) for qse, own in by_qse[start].items() if qse in named]
        for group in {(unit.qse, unit.type) for run, _ in parts for unit in run.resources}:
            if group[0] not in named:
                own = interval.of_resources(lambda unit, group=group: (unit.qse, unit.type) == group)
                rows.append((group[1], with_uplift(own, 0, 0)))
        found[start] = defaultdict(lambda: defaultdict(float), {LOAD: by_qse[start][LOAD]})
        for code, own in rows:
            for word, dollars in own.items():
                found[start][code][word] += dollars
    return found
