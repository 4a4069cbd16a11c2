# A Controllable Load Resource on hold stays there under NPRR1188.
# Synthetic. GAS offers a cent more for each MW. The pricing run serves 500 MW of ERS, but lets MINE, which
# bids only $40, stop its 200 MW: $3. With nprr1188, MINE stays on hold: $5.
#   rdpa compare example:controllable-load nprr1311 nprr1188
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 4800
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 5000, offer: [[0, 20], [8000, 100]]}
  - {name: MINE, kind: clr, status: ONHOLD, hsl: 200, lsl: 0, output: 200, offer: [[0, 40]]}
deployments:
  - {kind: ers, mw: 500}
