"""An independent reference for `memory` and `settlement`: one run after another, in plain Python.

It shares no code with rdpa. A draft's formulas are kept to what Python can also read once the units are gone.
The fleet's lambda is 20 + GTBD / 100, so the pricing run raises it by a cent for each MW that it adds.
"""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

CENTRAL = ZoneInfo("America/Chicago")
INTERVAL, HOUR = 900, 3600
LONGEST_RUN = 18 * 60
IN_FORCE = {
    "add_ers": {"value": "ers_mw"},
    "lambda_rise": {"value": "add_ers / 100"},
    "energy_adder": {"value": "lambda_rise"},
    "energy_price": {"value": "system_lambda + energy_adder"},
}


@dataclass(frozen=True)
class Run:
    time: int  # seconds since 1970
    outputs: dict  # MW by resource
    ers_mw: int

    @property
    def system_lambda(self):
        return 20 + sum(self.outputs.values()) / 100


def local(time):
    return datetime.fromtimestamp(time, CENTRAL)


def midnight(day):
    return int(datetime(day.year, day.month, day.day, tzinfo=CENTRAL).timestamp())


def period(time, name):
    """The first moment of the day, month or year that holds that time, and the first of the next."""
    day = local(time).date()
    first = {"day": day, "month": day.replace(day=1), "year": day.replace(month=1, day=1)}[name]
    later = first + timedelta({"day": 1, "month": 31, "year": 366}[name])
    return midnight(first), midnight(later if name == "day" else later.replace(day=1))


def rounded_up(time, boundary):
    if size := {"next_interval": INTERVAL, "next_hour": HOUR}.get(boundary):
        return -(-time // size) * size
    return period(time - 1, "day")[1]


def run_ends(runs):
    """A run lasts until the next. Before a gap, it lasts to a near boundary, or else 5 minutes."""
    for run, following in zip(runs, [*runs[1:], None], strict=True):
        boundary = run.time - run.time % INTERVAL + INTERVAL
        if following and following.time - run.time <= LONGEST_RUN:
            yield following.time
        else:
            yield boundary if boundary - run.time <= 450 else run.time + 300


@cache
def as_python(formula):
    """Times become hours."""
    text = re.sub(r"(\d+) minutes", r"(\1 / 60)", formula).replace("sum(ers.mw)", "ers_mw")
    text = re.sub(r"(?<=\d) (\$/MWh|\$/MW|MWh|MW|hours)", "", text)
    return compile(re.sub(r"sum\((\w+)\)", r"sum_of('\1')", text), formula, "eval")


class Names(dict):
    """Values that are worked out when they are first read."""

    def __init__(self, work_out, **known):
        super().__init__(known, min=min, max=max, true=True, false=False)
        self.work_out = work_out

    def __missing__(self, name):
        self[name] = self.work_out(name, self)
        return self[name]

    def evaluate(self, formula):
        """Gives None for a formula that reads a missing value."""
        try:
            return eval(as_python(str(formula)), {}, self)
        except TypeError:
            return None


class SerialLoop:
    """`runs` and `intervals` hold every value by its time, and `trips` has the start of each latch."""

    def __init__(self, draft, runs):
        self.steps = IN_FORCE | draft.get("steps", {}) | draft.get("memory", {})
        self.settlement = draft.get("settlement", {})
        self.latches = {name: node["latch"] for name, node in self.settlement.items() if "latch" in node}
        self.spans = dict.fromkeys(self.latches, (0, 0))
        self.runs, self.intervals, self.trips, self.priced = {}, {}, [], []
        self.unfinished = runs[0].time - runs[0].time % INTERVAL
        for run, end in zip(runs, run_ends(runs), strict=True):
            while self.unfinished + INTERVAL <= run.time:
                self.finish_interval()
            self.price(run, end)
        while self.unfinished < end:
            self.finish_interval()

    def clock_and_latches(self, time):
        states = {name: start <= time < end for name, (start, end) in self.spans.items()}
        return states | {"hour_ending": local(time).hour + 1}

    def price(self, run, end):
        follows_on = bool(self.priced) and self.priced[-1][1] == run.time
        before = self.priced[-1][2] if follows_on else {}
        last_interval = self.intervals.get(self.unfinished - INTERVAL)
        last_interval = last_interval if last_interval and last_interval["covered"] else None

        def work_out(name, names):
            node = self.steps[name]
            if "previous" not in node:
                return names.evaluate(node.get("value") or node["add_to_gtbd"])
            past = last_interval if node["previous"] in self.settlement else before.get(names["resource"])
            remembered = past.evaluate(node["previous"]) if past else None
            return names.evaluate(node["at_first"]) if remembered is None else remembered

        known = self.clock_and_latches(run.time) | {"system_lambda": run.system_lambda, "ers_mw": run.ers_mw}
        known["any_category_active"] = run.ers_mw > 0
        known["sum_of"] = lambda name: sum(rows[resource][name] for resource in run.outputs)
        rows = {None: Names(work_out, **known, resource=None)}
        for resource, mw in run.outputs.items():
            rows[resource] = Names(work_out, **known, resource=resource, output=mw)
        for name, node in self.steps.items():
            for resource in run.outputs if node.get("of") == "resource" else [None]:
                rows[resource].evaluate(name)
        self.priced.append((run.time, end, rows))
        self.runs[run.time] = rows[None]

    def finish_interval(self):
        start, end = self.unfinished, self.unfinished + INTERVAL
        overlaps = [
            (min(end, last) - max(start, first), rows[None]) for first, last, rows in self.priced[-20:]
        ]
        covering = [(seconds, run) for seconds, run in overlaps if seconds > 0]
        summed = {}

        def work_out(name, names):
            node = self.settlement[name]
            if "value" in node:
                return names.evaluate(node["value"])
            if "total" in node:
                summed[name] = names.evaluate(node["total"])
                if "since" in node:
                    first = period(start, node["since"])[0]
                else:
                    first = end - round(names.evaluate(node["over"]) * HOUR)
                times = range(max(first, min(self.intervals, default=start)), start, INTERVAL)
                earlier = [self.intervals[time]["summed"][name] for time in times]
                return sum(filter(None, [*earlier, summed[name]]))
            if not covering:
                return None
            formula = node.get("mean") or node["accumulate"]
            weighted = sum(seconds * run.evaluate(formula) for seconds, run in covering)
            return weighted / (sum(seconds for seconds, _ in covering) if "mean" in node else HOUR)

        names = Names(work_out, **self.clock_and_latches(start), summed=summed)
        names["covered"] = sum(seconds for seconds, _ in covering)
        for name in self.settlement:
            names.evaluate(name)
        for name, latch in self.latches.items():
            self.spans[name] = self.next_span(name, latch, names, end)
        self.intervals[start], self.unfinished = names, end

    def next_span(self, name, latch, names, now):
        """When the latch comes on and goes off, as known at the end of an interval."""
        start, end = self.spans[name]
        lasts = round(names.evaluate(latch.get("for", 0)) * HOUR)
        if names[name]:
            is_renewed = names.evaluate(latch.get("renewed_while", False))
            return start, rounded_up(now + lasts, latch["from"]) if is_renewed else end
        is_due = now <= start < end
        if is_due or not names.evaluate(latch["when"]):
            return start, end
        start = rounded_up(now, latch["from"])
        if latch["from"] == "day_after_next":
            start = period(start, "day")[1]
        end = start + lasts if lasts else period(now - 1, latch["until"].removesuffix("_end"))[1]
        self.trips += [(name, start)] if start < end else []
        return start, end
