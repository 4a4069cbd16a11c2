# Curtailed DC Tie exports count only with NPRR904.
# Synthetic. GAS offers a cent more for each MW. The 300 MW import is worth $3. nprr904 adds the curtailed
# export, held to the 500 MW that its tie's advisory limit leaves, for $8.
#   rdpa compare example:dc-ties nprr1311 nprr904
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 5000
eea_level: 1
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 5000, offer: [[0, 20], [8000, 100]]}
deployments:
  - {kind: dc_tie_import, tie: NORTH, mw: 300}
  - {kind: dc_tie_export_curtailment, tie: EAST, mw: 600, advisory_limit_mw: 600, scheduled_mw: 100}
