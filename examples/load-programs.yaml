# Four kinds of Load cut that NPRR1006, 1238 and the 1315 companion would count.
# Synthetic. GAS offers a cent more for each MW, so each 100 MW that count add $1: $1 with nprr1006, $2 with
# nprr1238, and $3.50 with nprr1315-companion.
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
