"""A synthetic market and a portfolio whose amounts follow from arithmetic, from before RTC+B."""

from rdpa.ercot.reading.report import RTC_B_BEGAN
from support.reports import renamed, saved
from support.study import fleet, published

LCRA = "+nprr1081-lcra"
GENCO = {"qse": "GENCO", "generation_mwh": 50, "sold_mw": 120, "headroom_mw": 100, "responsibility_mw": 20}
RETAIL = {"qse": "RETAIL", "load_mwh": 200, "bought_mw": 800}
SYSTEM = {"system_load_mw": 40000, "system_headroom_mw": 2000}


def market(folder, adder_at, broken=(), names=("GAS", "CELLS")):
    """One QSE's unit makes 5,000 MW with 5,000 to spare, and another's battery is idle with 400 to spare.

    So $1/MWh for an interval pays the first $1,250 on energy and $1,250 on headroom, and the second $100.
    """
    limits = {"HSL": 400, "HDL": 0, "Resource_Type": "PWRSTR"}
    rows = [
        row
        for time in adder_at
        for row in (
            fleet(time, QSE=names[0], **{"HSL": "oops"} if time in broken else {}),
            fleet(time, 0, "CELL", ((0, 900), (400, 900)), QSE=names[1], **limits),
        )
    ]
    return [saved(folder, "gen.csv", rows), ercots(folder, adder_at)]


def ercots(folder, adder_at):
    """The adder report, in the layout of its runs' era."""
    rows = [published(time, adder) for time, adder in adder_at.items()]
    if min(adder_at).date() >= RTC_B_BEGAN:
        return saved(folder, "rtc-b.csv", rows)
    return saved(folder, "adders.csv", [row | {"RTORPA": 0} for row in renamed(rows, RTRDPA="RTORDPA")])


def portfolio(folder, starts, *holdings):
    """Each holding has a row in each of the intervals with those starts."""
    columns = dict.fromkeys(name for holding in holdings for name in holding)
    rows = [
        {"interval_start": start.isoformat(), **{name: holding.get(name, 0) for name in columns}}
        for start in starts
        for holding in holdings
    ]
    return saved(folder, "portfolio.csv", rows)


def amounts_of(data, rules, key="total", by="qse"):
    """Takes a summary's JSON, and gives each party's total or change."""
    return {row["party"]: row[key] for row in data["amounts"] if (row["rules"], row["by"]) == (rules, by)}


def nets_of(data, rules, key="total", by="qse"):
    return {party: total["dollars"]["net"] for party, total in amounts_of(data, rules, key, by).items()}
