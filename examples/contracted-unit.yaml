# The offer cap of a unit contracted for a constraint changes LMPs and Base Points, but no adder.
# Synthetic. MOBILE is contracted to relieve a constraint. Under nprr1311 its cap is above VOLL, so SCED violates
# the limit instead of dispatching it, and its LMP is 70 + 0.5 x 5,200. Under contract-caps its cap is the Market
# Notice's $2,500, so it runs at 100 MW and sets its own LMP. The NPRR1315 companion would lower that cap to $2,000.
#   rdpa compare example:contracted-unit nprr1311 contract-caps nprr1315-companion
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 5000
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 5000, offer: [[0, 70]]}
  - name: MOBILE
    hsl: 300
    lsl: 0
    output: 0
    offer: [[0, 5000]]
    mitigated: true
    contract: transmission
    contract_constraints: [INTO_POCKET]
    contract_moc: 2500
constraints:
  - name: INTO_POCKET
    competitive: false
    limit_mw: 1000
    flow_mw: 1050
    max_shadow_price: 5200
    shift_factors: {MOBILE: -0.5}
