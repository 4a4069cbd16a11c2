"""A case while it is searched for and shrunk.

It is a case's mapping, but nested keys are dotted, deployments' times are minutes before the case's, and a
constraint has `room_mw` for its limit and flow. So any part can be dropped without mending the others.
"""

from datetime import UTC, datetime, timedelta
from typing import Any

from rdpa.case.load import load_case
from rdpa.case.model import Case
from rdpa.case.write import nested
from rdpa.common.schema import FORMAT

Sketch = dict[str, Any]
# Every sketch has one large unit on a slope, so that each MW moves the price: here by a cent.
FLEET: Sketch = {"name": "FLEET", "hsl": 10_000, "lsl": 0, "output": 5000, "offer": [[0, 20], [10_000, 120]]}
TIMES = ("start", "recall")
_LIMIT_MW = 1000


def case_from(sketch: Sketch, time: datetime) -> Case:
    names = {row.get("name") for row in sketch.get("resources", ())}
    lines = [row.get("name") for row in sketch.get("constraints", ())]
    rows = {
        "resources": [_resource(row, lines) for row in sketch.get("resources", ())],
        "deployments": [_deployment(row, time) for row in sketch.get("deployments", ())],
        "constraints": [_constraint(row, names) for row in sketch.get("constraints", ())],
    }
    return load_case({"format": FORMAT, "time": time.isoformat(), **nested(sketch), **rows})


def _resource(row: Sketch, lines: list[str]) -> Sketch:
    kept = [line for line in row.get("contract_constraints", ()) if line in lines]
    others = {key: value for key, value in row.items() if key != "contract_constraints"}
    return nested(others) | ({"contract_constraints": kept} if kept else {})


def _deployment(row: Sketch, time: datetime) -> Sketch:
    moments = {key: time.astimezone(UTC) - timedelta(minutes=row[key]) for key in TIMES if key in row}
    return row | {key: moment.isoformat() for key, moment in moments.items()}


def _constraint(row: Sketch, names: set[str]) -> Sketch:
    factors = {name: factor for name, factor in row.get("shift_factors", {}).items() if name in names}
    others = {key: value for key, value in row.items() if key != "room_mw"}
    flow = _LIMIT_MW - row.get("room_mw", 0)
    return others | {"limit_mw": _LIMIT_MW, "flow_mw": flow, "shift_factors": factors}
