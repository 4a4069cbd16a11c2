# Under RTC+B an Ancillary Service has an adder too, because the pricing run removes the RUC unit's RRS.
# Synthetic. Energy is as in the example two-units. The RUC unit's $4 offer of RRS is raised to the floor of $250,
# at which it provides all 200 MW. In the pricing run it offers none, and GAS provides them at $300, so the RRS
# adder is $50.
#   rdpa compare example:services nprr1148 rtc-b
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 5000
demand_curves:
  rrs: [[0, 5000], [200, 5000]]
resources:
  - name: GAS
    hsl: 8000
    lsl: 0
    output: 4500
    offer: [[0, 20], [8000, 100]]
    as_capability: {rrs: 500}
    as_offers: [{mw: 500, rrs: 300}]
  - name: OLD_STEAM
    status: ONRUC
    hsl: 800
    lsl: 500
    output: 500
    offer: [[0, 90]]
    as_capability: {rrs: 250}
    as_offers: [{mw: 250, rrs: 4}]
