# NPRR1091 and NPRR1309 treat units started for Non-Spin and DRRS like RUC units.
# Synthetic. GAS's offer rises $0.01 per MW. In the pricing run GAS replaces the Non-Spin unit's 200 MW with
# nprr1091, which adds $2, and the DRRS unit's 300 MW with nprr1309, which adds $3.
#   rdpa compare example:offline-reserves nprr1311 grey-box
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 5500
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 5000, offer: [[0, 20], [8000, 100]]}
  - {name: PEAKER, deployed_for: nonspin, hsl: 250, lsl: 200, output: 200, offer: [[0, 150]]}
  - {name: STEAM, deployed_for: drrs, hsl: 600, lsl: 300, output: 300, offer: [[0, 120]]}
