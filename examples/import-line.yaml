# Our sketch of NPRR1214, which is not ERCOT's text, gives each node its own adder.
# Synthetic. The line into the city is at its limit. Without the RUC unit's 80 MW, CITY would rise from 100 to 150
# MW, and the city's LMP from $30 to $40. WEST stays at $20. So CITY is paid (40 - 30) x 50 = 500 $/h.
#   rdpa compare example:import-line in-force +nprr1214-sketch
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 680
resources:
  - {name: WEST, hsl: 1000, lsl: 0, output: 500, offer: [[0, 20]]}
  - {name: MIDWAY, hsl: 100, lsl: 0, output: 0, offer: [[0, 90]]}
  - {name: CITY, hsl: 150, lsl: 0, output: 100, offer: [[0, 30]]}
  - {name: PEAKER, hsl: 100, lsl: 0, output: 0, offer: [[0, 40]]}
  - {name: RUC_UNIT, status: ONRUC, hsl: 200, lsl: 80, output: 80, offer: [[0, 60]]}
constraints:
  - name: IMPORT
    competitive: true
    limit_mw: 500
    flow_mw: 500
    max_shadow_price: 3500
    shift_factors: {WEST: 1, MIDWAY: 0.5}
