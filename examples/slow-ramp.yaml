# Widened limits alone make an adder under NPRR1105, and NPRR904 undoes it.
# Synthetic. STEAM is dear but can fall only to 950 MW in five minutes. With nprr1105, voltage reduction starts
# a pricing run, where STEAM falls to 400 MW and GAS makes up 550 MW at a cent each: $5.50. With nprr904 too,
# STEAM keeps the limit that it sits on, and there is no adder.
#   rdpa compare example:slow-ramp nprr1311 +nprr1105 +nprr1105+nprr904
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 5950
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 5000, offer: [[0, 20], [8000, 100]]}
  - {name: STEAM, hsl: 1200, lsl: 300, output: 1000, ramp_up: 10, ramp_down: 10, offer: [[0, 90]]}
deployments:
  - {kind: voltage_reduction, mw: 150}
