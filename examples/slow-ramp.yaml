# Under NPRR1105, widened dispatch limits alone create an adder, and NPRR904 removes it.
# Synthetic. STEAM is expensive, but can fall only to 950 MW in five minutes. With nprr1105, voltage reduction
# triggers a pricing run, in which STEAM falls to 400 MW. GAS makes up the 550 MW at $0.01 per MW, so the adder is
# $5.50. With nprr904 too, STEAM keeps its LDL, because its Base Point is at that limit, and there is no adder.
#   rdpa compare example:slow-ramp nprr1311 +nprr1105 +nprr1105+nprr904
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 5950
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 5000, offer: [[0, 20], [8000, 100]]}
  - {name: STEAM, hsl: 1200, lsl: 300, output: 1000, ramp_up: 10, ramp_down: 10, offer: [[0, 90]]}
deployments:
  - {kind: voltage_reduction, mw: 150}
