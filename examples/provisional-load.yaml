# NPRR1325 caps a Provisional CLR's bid, so that SCED curtails it instead of violating a limit.
# Synthetic. DATA_CENTER bids $5,000, which is more than its relief is worth, 70 + 0.5 x 3,500 = $1,820. With its
# bid capped a cent below that, SCED curtails it by 20 / 0.5 = 40 MW.
#   rdpa compare example:provisional-load in-force +nprr1325
format: 1
time: 2026-09-01T19:30:00-05:00
gtbd_mw: 5000
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 5100, offer: [[0, 70]]}
  - {name: DATA_CENTER, kind: clr, hsl: 100, lsl: 0, output: 100, offer: [[0, 5000]], inputs: {provisional_clr: true}}
constraints:
  - name: INTO_POCKET
    competitive: false
    limit_mw: 1000
    flow_mw: 1020
    max_shadow_price: 3500
    previous_shadow_price: 3500
    shift_factors: {DATA_CENTER: -0.5}
