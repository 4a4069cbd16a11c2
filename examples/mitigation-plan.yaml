# Pre-contingency Load shed counts only with NPRR1307.
# Synthetic. GAS's offer rises $0.01 per MW, so the Mitigation Plan's 400 MW give an adder of $4. A Remedial Action
# Plan may not shed Load, so its 100 MW never count.
#   rdpa compare example:mitigation-plan in-force +nprr1307
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 5000
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 5000, offer: [[0, 20], [8000, 100]]}
deployments:
  - {kind: precontingency_load_shed, mw: 400, plan: mitigation_plan}
  - {kind: precontingency_load_shed, mw: 100, plan: remedial_action_plan}
