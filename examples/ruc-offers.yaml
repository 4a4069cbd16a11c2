# When the pricing run needs a RUC unit, that unit's offer sets the adder.
# Synthetic. GAS is at 7,950 MW and $99.50, with only 50 MW left, so the pricing run needs SWITCHED, at its floor of
# $250. Under NPRR930 or NPRR1019, SWITCHED is offered at $4,500. As ERCOT is reported to operate, it is offered at
# the penalty price, and the price is capped at VOLL.
#   rdpa compare example:ruc-offers in-force +nprr930 +nprr1019 +as-operated
format: 1
time: 2026-09-01T19:30:00-05:00
gtbd_mw: 8050
inputs: {aan_moved_outage: true}
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 7950, offer: [[0, 20], [8000, 100]]}
  - {name: SWITCHED, status: ONRUC, hsl: 400, lsl: 100, output: 100, offer: [[0, 90]], inputs: {switched_by_ruc: true}}
