"""A synthetic grid of two buses and one line, whose prices follow from arithmetic.

WEST offers 10 + MW / 100 and EAST 30 + MW / 50. With 40% of the load in the west, their factors are 0.6 and
-0.4. While the line binds, WEST makes limit + 0.4 GTBD and EAST the rest, the shadow price is the gap between
their offers, and lambda is 0.4 of WEST's and 0.6 of EAST's. So each MW of ERS adds 0.4 x 0.4 / 100 +
0.6 x 0.6 / 50 = $0.0088. On one bus it adds 1 / 150.
"""

from support.reports import saved
from support.study import every, fleet, published, stamped

ERS_MW = 100
ADDER, ONE_BUS_ADDER = 0.88, ERS_MW / 150
LIMIT = 500
TIMES = every(5, "2025-07-14T12:00:15", 12)
GTBD = [5000 + 100 * (7 * run % 12) for run in range(len(TIMES))]
UNITS = [
    {"RESOURCE_NODE": f"{side}_RN", "UNIT_SUBSTATION": side, "UNIT_NAME": "UNIT1"}
    for side in ("WEST", "EAST")
]


def dispatch(gtbd):
    """WEST's and EAST's MW, and their prices."""
    west = LIMIT + 0.4 * gtbd
    return (west, gtbd - west), (10 + west / 100, 30 + (gtbd - west) / 50)


def true_lambda(gtbd):
    west, east = dispatch(gtbd)[1]
    return 0.4 * west + 0.6 * east


def constraint(time, shadow_price, name="LINE", limit=LIMIT, flow=LIMIT):
    stamp, flag = stamped(time).values()
    head = {"SCEDTimeStamp": stamp, "RepeatedHourFlag": flag, "ConstraintName": name}
    figures = {"ShadowPrice": shadow_price, "MaxShadowPrice": 3500, "Limit": limit, "Value": flow}
    return head | {"ContingencyName": "BASE CASE", **figures, "CCTStatus": "COMP"}


def lmp(time, node, price):
    stamp, flag = stamped(time).values()
    return {"SCEDTimestamp": stamp, "RepeatedHourFlag": flag, "SettlementPoint": node, "LMP": round(price, 2)}


def reports(times=TIMES, adder=ADDER):
    """Rows by report, for a test to alter."""
    found = {"gen": [], "adders": [], "constraints": [], "lmps": [], "units": list(UNITS)}
    for time, gtbd in zip(times, GTBD, strict=False):
        (west_mw, east_mw), (west, east) = dispatch(gtbd)
        found["gen"] += [
            fleet(time, west_mw, "WEST_UNIT1", ((0, 10), (10000, 110))),
            fleet(time, east_mw, "EAST_UNIT1", ((0, 30), (10000, 230))),
        ]
        found["adders"].append(published(time, adder, SystemLambda=true_lambda(gtbd), RTDERS=ERS_MW))
        found["constraints"].append(constraint(time, east - west))
        found["lmps"] += [lmp(time, "WEST_RN", west), lmp(time, "EAST_RN", east)]
    return found


def written(folder, tables):
    for name, rows in tables.items():
        saved(folder, f"{name}.csv", rows)
    return folder
