"""A candidate: a case in the loose form that the search generates, varies and shrinks.

It is a case's mapping, but nested keys are dotted, deployments' times are minutes before the case's, and a
constraint has `room_mw` for its limit and flow. So any part can be dropped without changing the others.
"""

from datetime import UTC, datetime, timedelta
from typing import Any

from rdpa.case.load import load_written_case
from rdpa.case.model import Case
from rdpa.case.write import nest_keys
from rdpa.common.documents.schema import FORMAT

Candidate = dict[str, Any]
CandidateRow = dict[str, Any]  # a resource, a deployment or a constraint
# Every candidate has one large unit with a sloped offer, so that each MW moves the price: here by a cent.
FLEET: CandidateRow = {
    "name": "FLEET",
    "hsl": 10_000,
    "lsl": 0,
    "output": 5000,
    "offer": [[0, 20], [10_000, 120]],
}
TIMES = ("start", "recall")
_LIMIT_MW = 1000


def case_from(candidate: Candidate, time: datetime) -> Case:
    names = {row.get("name") for row in candidate.get("resources", ())}
    lines = [row.get("name") for row in candidate.get("constraints", ())]
    rows = {
        "resources": [_resource(row, lines) for row in candidate.get("resources", ())],
        "deployments": [_deployment(row, time, lines) for row in candidate.get("deployments", ())],
        "constraints": [_constraint(row, names) for row in candidate.get("constraints", ())],
    }
    return load_written_case({"format": FORMAT, "time": time.isoformat(), **nest_keys(candidate), **rows})


def _resource(row: CandidateRow, lines: list[str]) -> CandidateRow:
    kept = [line for line in row.get("contract_constraints", ()) if line in lines]
    others = {key: value for key, value in row.items() if key != "contract_constraints"}
    return nest_keys(others) | ({"contract_constraints": kept} if kept else {})


def _deployment(row: CandidateRow, time: datetime, lines: list[str]) -> CandidateRow:
    if "shift_factors" in row:
        kept = {line: factor for line, factor in row["shift_factors"].items() if line in lines}
        row = row | {"shift_factors": kept}
    moments = {key: time.astimezone(UTC) - timedelta(minutes=row[key]) for key in TIMES if key in row}
    return nest_keys(row) | {key: moment.isoformat() for key, moment in moments.items()}


def _constraint(row: CandidateRow, names: set[str]) -> CandidateRow:
    factors = {name: factor for name, factor in row.get("shift_factors", {}).items() if name in names}
    others = {key: value for key, value in row.items() if key != "room_mw"}
    flow = _LIMIT_MW - row.get("room_mw", 0)
    return others | {"limit_mw": _LIMIT_MW, "flow_mw": flow, "shift_factors": factors}
