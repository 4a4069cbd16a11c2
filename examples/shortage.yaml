# In a shortage LMPs are capped, and since NPRR1323 only those above VOLL are reduced.
# Synthetic. SCED is 100 MW short, so lambda is $11,052.01 before its cap of $5,000. WIND's line is overloaded, so
# its LMP is $3,500 below lambda. Before NPRR1323 that LMP is 5,000 - 3,500 = $1,500. NPRR1323 reduces it only to
# VOLL.
#   rdpa compare example:shortage 2026-08-26 2026-08-27
format: 1
time: 2026-09-01T19:30:00-05:00
gtbd_mw: 8200
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 8000, offer: [[0, 20], [8000, 100]]}
  - {name: WIND, technology: wind, hsl: 100, lsl: 100, output: 100, offer: [[0, 0]]}
constraints:
  - {name: EXPORT, competitive: true, limit_mw: 950, flow_mw: 1000, max_shadow_price: 3500, shift_factors: {WIND: 1}}
