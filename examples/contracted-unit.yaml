# The NPRR1315 companion's offer cap moves LMPs and Base Points, and no adder.
# Synthetic. MOBILE is contracted to relieve a constraint, but is capped above VOLL, so SCED breaks the limit
# instead: its LMP is $70 and half of $2,800. The companion caps it at $1,000, where it runs 100 MW and sets
# its own LMP. GAS offers a flat $70, so lambda stays.
#   rdpa compare example:contracted-unit nprr1311 nprr1315-companion
format: 1
time: 2026-08-12T19:30:00-05:00
gtbd_mw: 5000
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 5000, offer: [[0, 70]]}
  - name: MOBILE
    hsl: 300
    lsl: 0
    output: 0
    offer: [[0, 2000]]
    mitigated: true
    contract: transmission
    contract_constraints: [INTO_POCKET]
    contract_moc: 1000
constraints:
  - name: INTO_POCKET
    competitive: false
    limit_mw: 1000
    flow_mw: 1050
    max_shadow_price: 2800
    shift_factors: {MOBILE: -0.5}
