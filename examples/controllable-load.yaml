# Under NPRR1188, the pricing run leaves a Controllable Load Resource on hold where it is.
# Synthetic. GAS's offer rises $0.01 per MW. The pricing run adds 500 MW of ERS to GTBD, but also curtails the 200
# MW of MINE, which bids only $40, so the adder is $3. With nprr1188, MINE stays on hold, and the adder is $5.
#   rdpa compare example:controllable-load nprr1311 nprr1188
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 4800
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 5000, offer: [[0, 20], [8000, 100]]}
  - {name: MINE, kind: clr, status: ONHOLD, hsl: 200, lsl: 0, output: 200, offer: [[0, 40]]}
deployments:
  - {kind: ers, mw: 500}
