# Load that a Transmission Operator sheds by itself counts only in Vistra's variant of NPRR1307.
# Synthetic. GAS's offer rises $0.01 per MW. The 400 MW that ERCOT directed give an adder of $4 under NPRR1307. The
# variant also counts the Transmission Operator's 150 MW, which makes it $5.50.
#   rdpa compare example:operator-load-shed +nprr1307 +nprr1307-vistra
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 5000
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 5000, offer: [[0, 20], [8000, 100]]}
deployments:
  - {kind: precontingency_load_shed, mw: 400, plan: mitigation_plan}
  - {kind: precontingency_load_shed, mw: 150, plan: mitigation_plan, inputs: {directed_by: TO}}
