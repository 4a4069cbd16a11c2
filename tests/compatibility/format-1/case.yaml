# Synthetic. GAS serves 4,500 MW for $65. The pricing run moves OLD_STEAM's 500 MW to it, and adds 100 MW of ERS
# and, under ruleset.yaml, half of a 400 MW cut: $65 + 8.
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 5000
eea_level: 1
fuel: {fip: 3, fop: 15}
demand_curves:
  rrs: [[0, 1000], [100, 1000]]
resources:
  - name: GAS
    technology: combined_cycle
    hsl: 8000
    lsl: 0
    output: 4500
    ramp_up: 100
    ramp_down: 100
    offer: [[0, 20], [8000, 100]]
  - {name: OLD_STEAM, status: ONRUC, hsl: 800, lsl: 500, output: 500, offer: [[0, 90]]}
  - name: PEAKER
    hsl: 100
    lsl: 0
    output: 0
    offer: [[0, 900]]
    mitigated: true
    costs: {commercial_operations_date: 2010-01-01, heat_rate: [[0, 30]], om: 5}
  - name: BATTERY
    kind: esr
    hsl: 200
    lsl: 0
    output: 0
    offer: [[0, 500]]
    soc: {mwh: 400, min_mwh: 0, max_mwh: 400}
    as_capability: {rrs: 200}
    as_offers: [{mw: 200, rrs: 4}]
deployments:
  - {kind: ers, mw: 100, start: 2026-08-12T19:00}
  - {kind: load_cut, mw: 400, start: 2026-08-12T19:20}
constraints:
  - {name: LINE, competitive: true, limit_mw: 900, flow_mw: 100, max_shadow_price: 3500, shift_factors: {GAS: 0.1}}
