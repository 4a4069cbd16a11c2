# Synthetic. FLEET serves 5,000 MW for $70, and each MW more costs a cent. The 100 MW of ERS add $1 under any rules.
format: 1
time: 2026-09-01T19:30:00-05:00
gtbd_mw: 5000
inputs: {prc: 2800}
resources:
  - {name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}
  - {name: PEAKER, hsl: 200, lsl: 0, output: 0, offer: [[0, 900]], inputs: {standby_rate: 4}}
deployments:
  - {kind: ers, mw: 100, start: 2026-09-01T19:00}
