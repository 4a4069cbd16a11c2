# NPRR1093 and NPRR1148 change which Load Resources count, and how fast they phase in.
# Synthetic. GAS's offer rises $0.01 per MW. Fifteen minutes after deployment, nprr1081 counts all 900 MW, for an
# adder of $9. nprr1093 leaves out ECRS and counts half of the Non-Spin, for $4. nprr1148 counts ECRS again, for $7.
#   rdpa compare example:load-resources nprr1081 nprr1093 nprr1148
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 5000
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 5000, offer: [[0, 20], [8000, 100]]}
deployments:
  - {kind: load_resource, service: rrs, mw: 200, start: 2026-08-12T19:15:00-05:00}
  - {kind: load_resource, service: ecrs, mw: 300, start: 2026-08-12T19:15:00-05:00}
  - {kind: load_resource, service: nonspin, mw: 400, start: 2026-08-12T19:15:00-05:00}
