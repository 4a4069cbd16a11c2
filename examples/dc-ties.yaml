# Curtailed DC Tie exports count only with NPRR904.
# Synthetic. GAS's offer rises $0.01 per MW, so the 300 MW import gives an adder of $3. nprr904 also counts the
# curtailed export, up to the 500 MW that the tie's advisory limit allows, and the adder becomes $8.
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
