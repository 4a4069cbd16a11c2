# NPRR1279 takes a contract fuel price out of a mitigated unit's offer cap.
# Synthetic. LOCAL must run at 100 MW to relieve a constraint. Its $900 offer is lowered to its cap, which sets its
# LMP. The cap is 16 MMBtu/MWh at its $12 contract price, plus $4 of O&M, or $196. With nprr1279 the fuel is priced
# at the $3 index plus the $0.50 fuel adder, and the cap is $60.
#   rdpa compare example:fuel-cost 2027-03-31 2027-04-01
format: 1
time: 2027-01-15T07:30:00-06:00
gtbd_mw: 3100
fuel: {fip: 3}
resources:
  - {name: GAS, hsl: 8000, lsl: 0, output: 3100, offer: [[0, 20], [8000, 100]]}
  - name: LOCAL
    hsl: 300
    lsl: 0
    output: 0
    offer: [[0, 900]]
    mitigated: true
    costs:
      commercial_operations_date: 1998-06-01
      heat_rate: [[0, 16]]
      om: 4
      wafp: 12
      wafp_basis: contract
constraints:
  - name: INTO_POCKET
    competitive: false
    limit_mw: 1000
    flow_mw: 1050
    max_shadow_price: 2800
    shift_factors: {LOCAL: -0.5}
