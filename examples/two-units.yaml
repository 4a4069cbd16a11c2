# In the simplest case, RUC keeps one unit on line, which displaces the other and lowers the price.
# Synthetic. GAS's offer starts at $20 and rises $0.01 per MW. It runs at 4,500 MW, so lambda is $65. Without the
# RUC unit's 500 MW minimum it would run at 5,000 MW, for $70. The adder is $5.
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 5000
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 4500, offer: [[0, 20], [8000, 100]]}
  - {name: OLD_STEAM, status: ONRUC, hsl: 800, lsl: 500, output: 500, offer: [[0, 90]]}
