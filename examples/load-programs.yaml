# NPRR1006, NPRR1238 and the NPRR1315 companion would count four more kinds of Load reduction.
# Synthetic. GAS's offer rises $0.01 per MW, so each 100 MW that count add $1. The adder is $1 with nprr1006, $2
# with nprr1238, and $3.50 with nprr1315-companion.
#   rdpa compare example:load-programs nprr1311 +nprr1006+nprr1238+nprr1315-companion
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 5000
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 5000, offer: [[0, 20], [8000, 100]]}
deployments:
  - {kind: tdsp_load_management, mw: 100}
  - {kind: vecl, mw: 200}
  - {kind: contracted_demand_response, mw: 300}
  - {kind: contracted_sog, mw: 50}
