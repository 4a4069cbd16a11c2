# The offer cap of a unit contracted for a constraint moves LMPs and Base Points, and no adder.
# Synthetic. MOBILE is contracted to relieve a constraint. Under nprr1311 it is capped above VOLL, so SCED breaks the
# limit instead: its LMP is $70 and half of $5,200. Since contract-caps it is capped at its Market Notice's $2,500,
# where it runs 100 MW and sets its own LMP. The NPRR1315 companion would cut that cap to $2,000.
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
