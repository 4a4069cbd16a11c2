"""Small synthetic cases as text, for tests of the loader."""

import pytest

from rdpa.case.load import case_of
from rdpa.common.documents.document import parse_document
from rdpa.common.errors import RdpaError

HEAD = "format: 1\ntime: 2026-08-12T19:30\ngtbd_mw: 50\n"
UNIT = {"name": "A", "hsl": "100", "lsl": "0", "output": "50", "offer": "[[0, 20]]"}

EVERY_KEY = """\
format: 1
time: 2026-11-01T01:30:00-06:00
gtbd_mw: 1250.5
eea_level: 2
hold_unknown_statuses: true
reserves: {rtolcap: 6400, rtoffcap: 2000, mu: -900, sigma: 1300}
fuel: {fip: 3.25, fop: 15}
demand_curves:
  rrs: [[0, 7051], [200, 50]]
resources:
  - name: Peñascal
    status: ONRUC
    technology: combined_cycle
    hsl: 700
    lsl: 450
    output: 460
    offer: [[0, -20], [500, 25], [500, 40]]
    hasl: 690
    lasl: 455
    ramp_up: 10
    ramp_down: 12
    hdl: 510
    ldl: 455
    base_point: 470
    ruc_opt_out: true
    rmr: true
    qse_hsl: 300
    deployed_for: nonspin
    contract: transmission
    contract_moc: 1500
    contract_constraints: [WEST]
    mitigated: true
    moc: [[0, 90]]
    offer_is_proxy: true
    costs:
      commercial_operations_date: 1965-05-01
      heat_rate: [[0, 7], [700, 9]]
      om: 5
      fuel_adder: 0.25
      gas_pct: 70
      oil_pct: 20
      solid_pct: 10
      wafp: 20
      wafp_basis: combined
      wafp_purchased_pct: 50
      capacity_factor_pct: 12
      quick_start: {start_om: 1505, start_fuel: 100, run_hours: 1, heat_rate_gap: 2.5}
    as_capability: {regup: 20, rrs: 50}
    qse_as_capability: {rrs: 10}
    as_mw: {regup: 1, regdn: 2, rrs: 3, rrs_ffr: 4, rrs_ufr: 5, ecrs: 6, nonspin: 7}
    as_offers: [{mw: 50, regup: 12, rrs: 9}, {mw: 5, rrs: 0}]
  - name: BATTERY
    kind: esr
    status: OFF
    hsl: 100
    lsl: -100
    output: -5
    offer: [[-100, 10], [100, 60]]
    soc: {mwh: 20, min_mwh: 0, max_mwh: 200, charge_efficiency: 0.9}
deployments:
  - kind: load_resource
    mw: 400
    start: 2026-11-01T01:10:00-05:00
    recall: 2026-11-01T01:05:00-06:00
    service: ecrs
    unrestored_mw: 30
    highest_eea_level: 3
    contracted_mw: 350
    tie: DC_E
    reason: local_transmission
    advisory_limit_mw: 400
    scheduled_mw: 150
    plan: mitigation_plan
    node: BATTERY
    published: true
constraints:
  - {name: EAST, competitive: true, limit_mw: 9, flow_mw: -1, max_shadow_price: 2800, shift_factors: {}}
  - name: WEST
    competitive: false
    limit_mw: 950
    flow_mw: 1000
    max_shadow_price: 3500
    previous_shadow_price: 40
    factor_error: 0.001
    shift_factors: {Peñascal: -0.5, BATTERY: 0.25}
fixed_congestion: {BATTERY: -1.25}
"""


def case_text(after="", **keys):
    """One resource, on line 5, with these keys changed or (by None) removed. `after` begins on line 6."""
    pairs = ", ".join(f"{key}: {value}" for key, value in (UNIT | keys).items() if value is not None)
    return f"{HEAD}resources:\n  - {{{pairs}}}\n{after}"


def load_text(text):
    return case_of(parse_document(text, "case.yaml"))


def refusal(read, *args):
    with pytest.raises(RdpaError) as caught:
        read(*args)
    return caught.value
